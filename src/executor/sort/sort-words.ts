import { bytesOf } from "../../batch/build.js";
import { compact, flatten } from "../../batch/concat.js";
import { nullsOf } from "../../batch/nulls.js";
import { valuesOf } from "../../batch/read.js";
import { rowNumbers } from "../../batch/take.js";
import type { BytesVector, NumberVector, Vector } from "../../batch/vector.js";
import type { Direction } from "../../plan/expression.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { nullsFirst } from "../../values/ordering.js";

/** A part of a sort key, as unsigned words whose order is the rows' order. */
export interface Level {
  /** Puts word `depth` of each of `rows` in the range into `words`. */
  fill(words: Uint32Array, rows: Int32Array, from: number, to: number, depth: number): void;
  /** Whether rows that share this word have another at this level. */
  continues(word: number): boolean;
  /** The first depth from this one on at which the rows in the range may differ. */
  skipShared?(rows: Int32Array, from: number, to: number, depth: number): number;
}

function fixedLevel(byRow: Uint32Array | Int32Array, flip: number): Level {
  const source = new Int32Array(byRow.buffer, byRow.byteOffset, byRow.length);
  return {
    fill(words, rows, from, to) {
      for (let i = from; i < to; i++) words[i] = source[rows[i]] ^ flip;
    },
    continues: () => false,
  };
}

/** Three bytes a word, then how many of them there are, or 4 if more follow. */
function bytesLevel({ bytes, offsets, nulls }: BytesVector, codes: Int32Array | null, flip: number): Level {
  return {
    fill(words, rows, from, to, depth) {
      for (let i = from; i < to; i++) {
        const entry = codes === null ? rows[i] : codes[rows[i]];
        const at = offsets[entry] + depth * 3;
        const left = nulls !== null && nulls[entry] !== 0 ? 0 : offsets[entry + 1] - at;
        const head =
          (left > 0 ? bytes[at] << 24 : 0) | (left > 1 ? bytes[at + 1] << 16 : 0) | (left > 2 ? bytes[at + 2] << 8 : 0);
        words[i] = (head | Math.min(left, 4)) ^ flip;
      }
    },
    continues: (word) => ((word ^ flip) & 0xff) === 4,
    skipShared(rows, from, to, depth) {
      const first = offsets[codes === null ? rows[from] : codes[rows[from]]];
      let shared = Infinity;
      for (let i = from; i < to && shared >= depth * 3 + 3; i++) {
        const entry = codes === null ? rows[i] : codes[rows[i]];
        const start = offsets[entry];
        // One byte is left, since a word says whether more follow.
        const most = Math.min(shared, offsets[entry + 1] - start - 1);
        for (shared = depth * 3; shared < most && bytes[start + shared] === bytes[first + shared];) shared++;
      }
      return Math.floor(shared / 3);
    },
  };
}

function numberLevels({ data, nulls }: NumberVector, flip: number): Level[] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < data.length && high - low !== Infinity; i++) {
    if (nulls !== null && nulls[i] !== 0) continue;
    low = Math.min(low, data[i]);
    high = Number.isSafeInteger(data[i]) ? Math.max(high, data[i]) : Infinity;
    if (high === Infinity) low = 0;
  }
  const upper = new Uint32Array(data.length);
  if (high - low < 2 ** 32) {
    for (let i = 0; i < data.length; i++) if (nulls === null || nulls[i] === 0) upper[i] = data[i] - low;
    return [fixedLevel(upper, flip)];
  }
  const lower = new Uint32Array(data.length);
  const double = new Float64Array(1);
  const halves = new Int32Array(double.buffer);
  for (let i = 0; i < data.length; i++) {
    if (nulls !== null && nulls[i] !== 0) continue;
    double[0] = data[i] + 0;
    const sign = halves[1] >> 31;
    const isNaN = data[i] !== data[i];
    upper[i] = isNaN ? -1 : halves[1] ^ (sign | 0x80000000);
    lower[i] = isNaN ? -1 : halves[0] ^ sign;
  }
  return [fixedLevel(upper, flip), fixedLevel(lower, flip)];
}

/** For values that only a comparison can order. */
function rankLevel(values: readonly Value[], type: SqlType, flip: number): Level {
  const compare = nullsFirst(type);
  const order = Array.from(rowNumbers(values.length)).sort((a, b) => compare(values[a], values[b]));
  const ranks = new Uint32Array(values.length);
  for (let i = 1; i < order.length; i++) {
    ranks[order[i]] = ranks[order[i - 1]] + Number(compare(values[order[i - 1]], values[order[i]]) !== 0);
  }
  return fixedLevel(ranks, flip);
}

function valueLevels(column: Vector, type: SqlType, flip: number): Level[] {
  if (type.kind === "string" || type.kind === "binary") {
    const vector = compact(column, type);
    const [entries, codes] = vector.kind === "dictionary" ? [vector.entries, vector.codes] : [vector, null];
    return [bytesLevel(entries.kind === "bytes" ? entries : bytesOf(entries.data as string[]), codes, flip)];
  }
  const vector = flatten(column, type);
  return vector.kind === "numbers" ? numberLevels(vector, flip) : [rankLevel(valuesOf(vector, type), type, flip)];
}

export function levelsOf(vector: Vector, type: SqlType, direction: Direction): Level[] {
  const levels = valueLevels(vector, type, direction.descending ? -1 : 0);
  const nulls = nullsOf(vector);
  return nulls ? [fixedLevel(new Int32Array(nulls), direction.nullsFirst ? 1 : 0), ...levels] : levels;
}
