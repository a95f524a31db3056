import { vectorOf } from "../../batch/build.js";
import { valuesOf } from "../../batch/read.js";
import { type NullMask, numberArrayOf, type Vector } from "../../batch/vector.js";
import type { Value } from "../../types/value.js";
import { type Cells, MISSING } from "./cells.js";
import { type NumberLoop, numberLoop, type UsualSpelling } from "./number-loops.js";
import { StringDictionary } from "./string-dictionary.js";
import type { TextWindow } from "./window.js";

/** How one column's cells become values. */
export interface ColumnReading extends UsualSpelling {
  /** The kinds of cell that are null when they are empty. */
  readonly nullWhenEmpty: number;
  /** Bytes that stand for null, and so must be left to `convert`. */
  readonly nullText?: Uint8Array;
  /** Reads any other cell. It notes a cell that it cannot read, and gives null. */
  convert(window: TextWindow, cell: number, row: number): Value;
}

/** A dictionary is given up once it has this many entries, and most cells so far were new to it. */
const FEW_ENTRIES = 1024;
const MOST_ENTRIES = 1 << 15;

/** Decodes one column of each batch of a split. */
export class ColumnDecoder {
  private dictionary: StringDictionary | undefined = new StringDictionary();
  private loop: NumberLoop | undefined;
  private rowsSeen = 0;
  private readonly first: number;

  constructor(
    private readonly cells: Cells,
    column: number,
    private readonly reading: ColumnReading,
  ) {
    this.first = column * cells.stride;
  }

  decode(window: TextWindow): Vector {
    const { type, nullText } = this.reading;
    if (nullText?.length) this.markNulls(window, nullText);
    if (type.kind === "string") return this.decodeCodes(window) ?? this.decodeBytes(window);
    if (numberArrayOf(type)) return this.decodeNumbers(window);
    return vectorOf(
      Array.from({ length: this.cells.rows }, (_, row) => this.convert(window, row)),
      type,
    );
  }

  private markNulls({ bytes }: TextWindow, text: Uint8Array): void {
    const { starts, ends, kinds, rows } = this.cells;
    for (let cell = this.first; cell < this.first + rows; cell++) {
      if (ends[cell] - starts[cell] !== text.length || !((this.reading.directKinds >> kinds[cell]) & 1)) continue;
      let same = 0;
      while (same < text.length && bytes[starts[cell] + same] === text[same]) same++;
      if (same === text.length) kinds[cell] = MISSING;
    }
  }

  private convert(window: TextWindow, row: number): Value {
    const { starts, ends, kinds } = this.cells;
    const cell = this.first + row;
    if (kinds[cell] === MISSING) return null;
    if (starts[cell] === ends[cell] && (this.reading.nullWhenEmpty >> kinds[cell]) & 1) return null;
    return this.reading.convert(window, cell, row);
  }

  private decodeNumbers(window: TextWindow): Vector {
    const { cells, first, reading } = this;
    const { rows } = cells;
    const readUsual = (this.loop ??= numberLoop(reading));
    const data = new (numberArrayOf(reading.type)!)(rows);
    let nulls: NullMask = null;
    const large: [number, bigint][] = [];
    for (let row = 0; (row = readUsual(window.view, cells, first, data, row)) < rows; row++) {
      const value = this.convert(window, row);
      if (value === null) (nulls ??= new Uint8Array(rows))[row] = 1;
      else if (typeof value === "bigint") large.push([row, value]);
      else data[row] = value as number;
    }
    if (large.length === 0) return { kind: "numbers", data, nulls };
    const values = valuesOf({ kind: "numbers", data, nulls }, reading.type).slice();
    for (const [row, value] of large) values[row] = value;
    return { kind: "values", data: values };
  }

  private decodeCodes(window: TextWindow): Vector | undefined {
    const { dictionary, first } = this;
    if (!dictionary) return undefined;
    const { starts, ends, kinds, rows } = this.cells;
    const { directKinds } = this.reading;
    const codes = new Int32Array(rows);
    for (let row = 0; row < rows; row++) {
      const start = starts[first + row];
      const end = ends[first + row];
      const code =
        start < end && (directKinds >> kinds[first + row]) & 1
          ? dictionary.codeOfBytes(window, start, end)
          : dictionary.codeOfValue(this.convert(window, row) as string | null);
      if (code > FEW_ENTRIES && (code > MOST_ENTRIES || code > (this.rowsSeen + row) * 0.9)) {
        return (this.dictionary = undefined);
      }
      codes[row] = code;
    }
    this.rowsSeen += rows;
    // Entries that grow with every batch would be worked on again for each.
    if (this.rowsSeen > FEW_ENTRIES && dictionary.size > this.rowsSeen / 2) this.dictionary = undefined;
    return { kind: "dictionary", codes, entries: dictionary.entries() };
  }

  private decodeBytes(window: TextWindow): Vector {
    const { first } = this;
    const { starts, ends, kinds, rows } = this.cells;
    const { directKinds } = this.reading;
    const source = window.view;
    let room = 8;
    for (let cell = first; cell < first + rows; cell++) if (kinds[cell] !== MISSING) room += ends[cell] - starts[cell];
    let bytes = Buffer.allocUnsafeSlow(room);
    let target = new DataView(bytes.buffer);
    const offsets = new Int32Array(rows + 1);
    let nulls: NullMask = null;
    let used = 0;
    for (let row = 0; row < rows; row++) {
      const start = starts[first + row];
      const length = ends[first + row] - start;
      if (length > 0 && (directKinds >> kinds[first + row]) & 1) {
        // Up to three bytes too many are copied, which the next cell overwrites.
        for (let at = 0; at < length; at += 4) target.setInt32(used + at, source.getInt32(start + at, true), true);
        used += length;
      } else {
        const text = this.convert(window, row) as string | null;
        if (text === null) (nulls ??= new Uint8Array(rows))[row] = 1;
        else {
          room += Math.max(0, Buffer.byteLength(text) - length);
          if (room > bytes.length) {
            const larger = Buffer.allocUnsafeSlow(room * 2);
            bytes.copy(larger, 0, 0, used);
            target = new DataView((bytes = larger).buffer);
          }
          used += bytes.write(text, used);
        }
      }
      offsets[row + 1] = used;
    }
    return { kind: "bytes", bytes: bytes.subarray(0, used), offsets, nulls };
  }
}

export const isUtcZone = (zone: string): boolean => /^(?:(?:Etc\/)?(?:UTC|GMT)|Z|[+-]00:?00)$/.test(zone);
