import { ByteInput } from "../columnar/byte-input.js";
import { readRuns } from "./encodings.js";
import { Encoding } from "./thrift.js";

export const bitWidth = (most: number): number => 32 - Math.clz32(most);

/** A page's levels, in scratch memory. Null where all of them are the highest, as they are in most pages. */
export type Levels = Int32Array | null;

export function readLevels(bytes: Uint8Array, highest: number, count: number): Levels {
  if (highest === 0 || count === 0) return null;
  const input = new ByteInput(bytes);
  const header = input.varint();
  return header % 2 === 0 && header / 2 >= count && input.byte() === highest
    ? null
    : readRuns(bytes, bitWidth(highest), count);
}

/** The levels that a first-version page begins with. The oldest writers packed them highest bit first, with no runs. */
export function readLevelsV1(input: ByteInput, encoding: number, highest: number, count: number): Levels {
  if (highest === 0) return null;
  if (encoding === Encoding.runs) return readLevels(input.take(input.uint32()), highest, count);
  if (encoding !== Encoding.bitPacked) throw new Error(`its levels use the unknown encoding ${encoding}.`);
  const width = bitWidth(highest);
  const bytes = input.take(Math.ceil((count * width) / 8));
  const levels = new Int32Array(count);
  for (let bit = 0; bit < count * width; bit++) {
    const i = Math.floor(bit / width);
    levels[i] = (levels[i] << 1) | ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1);
  }
  return levels;
}

export function countLevel(levels: Int32Array, level: number): number {
  let count = 0;
  for (let i = 0; i < levels.length; i++) count += Number(levels[i] === level);
  return count;
}
