// Nested values, from the repetition and definition levels of their leaves.
import { valueReader } from "../../batch/read.js";
import type { Value } from "../../types/value.js";
import type { PageReader } from "./pages.js";
import { leavesOf, type ListShape, type Shape } from "./schema.js";

export const tooFewValues = (): Error => new Error("a column has fewer values than its row group has rows.");

/** Stands at one entry of a leaf. */
class LeafCursor {
  repetition = 0;
  /** -1 after the last entry. */
  definition = -1;
  private repetitions: Uint8Array = new Uint8Array(0);
  private definitions: Uint8Array = new Uint8Array(0);
  private at = -1;
  private valueAt: (index: number) => Value = () => null;
  private valuesTaken = 0;

  constructor(private readonly pages: PageReader) {
    this.advance();
  }

  /** Gives the entry's value, and moves on. */
  take(): Value {
    if (this.definition < 0) throw tooFewValues();
    const value = this.definition === this.pages.leaf.defined ? this.valueAt(this.valuesTaken++) : null;
    this.advance();
    return value;
  }

  private advance(): void {
    const isInPage = ++this.at < this.definitions.length || this.turnPage();
    this.repetition = isInPage ? this.repetitions[this.at] : 0;
    this.definition = isInPage ? this.definitions[this.at] : -1;
  }

  private turnPage(): boolean {
    const page = this.pages.next();
    if (!page) return false;
    const { defined, repeated, type } = this.pages.leaf;
    const keep = (levels: Int32Array | null, highest: number): Uint8Array =>
      levels ? new Uint8Array(levels) : new Uint8Array(page.count).fill(highest);
    this.repetitions = keep(page.repetitions, repeated);
    this.definitions = keep(page.definitions, defined);
    this.valueAt = valueReader(page.values, type);
    this.at = this.valuesTaken = 0;
    return true;
  }
}

type Assemble = () => Value;

function itemsAssembler(
  { kind, repeated }: ListShape,
  first: LeafCursor,
  [element, value]: readonly Assemble[],
): Assemble {
  if (kind === "list") {
    return () => {
      const items = [element()];
      while (first.repetition === repeated) items.push(element());
      return items;
    };
  }
  return () => {
    const [keys, values]: Value[][] = [[], []];
    do {
      keys.push(element());
      values.push(value ? value() : null);
    } while (first.repetition === repeated);
    if (keys.includes(null)) throw new Error("a map has a null key.");
    return { keys, values };
  };
}

function assemblerOf(shape: Shape, cursors: ReadonlyMap<number, LeafCursor>): Assemble {
  const below = leavesOf(shape).map(({ index }) => cursors.get(index)!);
  const [first] = below;
  if (shape.kind === "leaf") return () => first.take();
  const children = shape.children.map((child) => assemblerOf(child, cursors));
  const filled =
    shape.kind === "struct" ? () => children.map((child) => child()) : itemsAssembler(shape, first, children);
  const filledFrom = shape.kind === "struct" ? shape.defined : shape.defined + 1;
  const empty = shape.kind === "map" ? { keys: [], values: [] } : [];
  return () => {
    const level = first.definition;
    if (level >= filledFrom) return filled();
    // A null or an empty list has one entry in each leaf below it.
    for (const cursor of below) cursor.take();
    return level < shape.defined ? null : empty;
  };
}

/** Gives a row's value at each call. */
export function rowAssembler(shape: Shape, leaves: readonly PageReader[]): Assemble {
  return assemblerOf(shape, new Map(leaves.map((pages) => [pages.leaf.index, new LeafCursor(pages)])));
}
