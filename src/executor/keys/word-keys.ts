import { CodeWriter } from "../../codegen/code-writer.js";
import { mix, spread } from "./hash.js";
import { KeyGrid } from "./key-grid.js";
import { slotsFor } from "./slots.js";

/** A slot is its id + 1, or 0 if it is free, and then the key. So a look-up waits for memory only once. */
interface Loops {
  /** Fills in `ids`, and gives the new size. */
  probe(words: readonly Int32Array[], ids: Int32Array, slots: Int32Array, size: number, insert: boolean): number;
  move(from: Int32Array, slots: Int32Array): void;
}

/** A longer key is numbered in parts, which keeps slots within a cache line. */
const MAX_WIDTH = 7;
const MIN_GRID_ROWS = 1024;
const loopsByWidth: Loops[] = [];

function compileLoops(width: number): Loops {
  const each = (text: (word: number) => string, separator = "\n"): string =>
    Array.from({ length: width }, (_, word) => text(word)).join(separator);
  const stride = width + 1;
  const store = each((word) => `slots[at + ${word + 1}] = w${word};`);
  const compile = <F>(parameters: readonly string[], body: (findSlot: string) => string): F => {
    const writer = new CodeWriter();
    const hash = `${writer.constant(spread)}(${`${writer.constant(mix)}(`.repeat(width)}0${each((word) => `, w${word})`, "")})`;
    writer.line(`const mask = (slots.length / ${stride} - 1) | 0;`);
    writer.line(body(`let slot = ${hash} & mask, at = Math.imul(slot, ${stride});`));
    return writer.compile(parameters);
  };
  const step = `at = Math.imul((slot = (slot + 1) & mask), ${stride})`;
  return {
    probe: compile(
      ["words", "ids", "slots", "size", "insert"],
      (findSlot) => `${each((word) => `const column${word} = words[${word}];`)}
      for (let row = 0; row < ids.length; row++) {
        ${each((word) => `const w${word} = column${word}[row];`)}
        ${findSlot}
        let id;
        while ((id = slots[at]) !== 0 && (${each((word) => `slots[at + ${word + 1}] !== w${word}`, " || ")})) ${step};
        if (id === 0 && insert) { slots[at] = id = ++size; ${store} }
        ids[row] = id - 1;
      }
      return size;`,
    ),
    move: compile(
      ["from", "slots"],
      (findSlot) => `for (let old = 0; old < from.length; old += ${stride}) {
        if (from[old] === 0) continue;
        ${each((word) => `const w${word} = from[old + ${word + 1}];`)}
        ${findSlot}
        while (slots[at] !== 0) ${step};
        slots[at] = from[old]; ${store}
      }`,
    ),
  };
}

/** Numbers distinct keys of `width` 32-bit words, in the order in which they first come. */
export class WordKeys {
  size = 0;
  private slots = new Int32Array(0);
  private readonly width: number;
  /** The tables of a long key's parts, whose ids are then the words of this one. */
  private readonly parts: WordKeys[] = [];
  private readonly partWidth: number;
  /** Null once it has proved useless. */
  private grid: KeyGrid | null | undefined;

  /** Room for `expected` keys is made at once, since growing moves them all. */
  constructor(
    width: number,
    private readonly expected = 0,
  ) {
    this.partWidth = Math.max(MAX_WIDTH, Math.ceil(width / MAX_WIDTH));
    for (let first = 0; width > MAX_WIDTH && first < width; first += this.partWidth)
      this.parts.push(new WordKeys(Math.min(this.partWidth, width - first)));
    this.width = this.parts.length || width;
  }

  get memory(): number {
    return this.parts.reduce((sum, part) => sum + part.memory, this.slots.byteLength);
  }

  /** One word of each key, in no order. */
  wordsAt(word: number): Int32Array {
    const { slots, width } = this;
    const words = new Int32Array(this.size);
    for (let at = 0, count = 0; at < slots.length; at += width + 1)
      if (slots[at] !== 0) words[count++] = slots[at + 1 + word];
    return words;
  }

  /** `words` has an array for each word of the key. */
  ids(words: readonly Int32Array[], length: number, insert: boolean): Int32Array {
    const { width, parts, partWidth } = this;
    const ids = new Int32Array(length);
    if (this.grid?.find(words, ids)) return ids;
    const { probe, move } = (loopsByWidth[width] ??= compileLoops(width));
    const needed = slotsFor(Math.max(this.expected, this.size + (insert ? length : 0))) * (width + 1);
    if (needed > this.slots.length) move(this.slots, (this.slots = new Int32Array(needed)));
    const own = parts.map((part, index) =>
      part.ids(words.slice(index * partWidth, (index + 1) * partWidth), length, insert),
    );
    this.size = probe(parts.length > 0 ? own : words, ids, this.slots, this.size, insert);
    if (this.grid === undefined && length >= MIN_GRID_ROWS && parts.length === 0) this.grid = new KeyGrid(width);
    if (this.grid?.learn(words, ids) === false) this.grid = null;
    return ids;
  }
}
