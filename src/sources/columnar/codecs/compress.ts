// Snappy and LZ4 differ only in how they spell literals and matches, so one search serves both.
import { copyBytes, viewOf } from "../../../batch/take.js";
import { ByteOutput } from "../byte-output.js";

const HASH_BITS = 14;
const MAX_DISTANCE = 0xffff;
// LZ4 wants a block to end in literals.
const LAST_MATCH_START = 12;
const LAST_MATCH_END = 5;

const lastSeen = new Int32Array(1 << HASH_BITS);

/** Spells the literals from `from` to `to`, and then a match, unless its length is 0. */
type Emit = (output: ByteOutput, input: DataView, from: number, to: number, distance: number, length: number) => void;

function compress(bytes: Uint8Array, output: ByteOutput, emit: Emit): Uint8Array {
  const input = viewOf(bytes);
  const [lastStart, lastEnd] = [bytes.length - LAST_MATCH_START, bytes.length - LAST_MATCH_END];
  output.reserve(bytes.length + Math.ceil(bytes.length / 6) + 32);
  lastSeen.fill(0);
  let pending = 0;
  // Steps lengthen while nothing matches, so data that does not compress costs little.
  for (let at = 1, misses = 32; at < lastStart;) {
    const word = input.getInt32(at, true);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const distance = at - lastSeen[slot];
    lastSeen[slot] = at;
    if (distance > MAX_DISTANCE || input.getInt32(at - distance, true) !== word) {
      at += misses++ >> 5;
      continue;
    }
    let end = at + 4;
    while (end + 4 <= lastEnd && input.getInt32(end, true) === input.getInt32(end - distance, true)) end += 4;
    while (end < lastEnd && bytes[end] === bytes[end - distance]) end++;
    emit(output, input, pending, at, distance, end - at);
    pending = at = end;
    misses = 32;
  }
  emit(output, input, pending, bytes.length, 0, 0);
  return output.written();
}

function copyLiterals(output: ByteOutput, input: DataView, from: number, to: number): void {
  copyBytes(input, from, to, output.view, output.length);
  output.length += to - from;
}

const emitSnappy: Emit = (output, input, from, to, distance, length) => {
  const { bytes } = output;
  if (to > from) {
    const count = to - from - 1;
    const extraBytes = count < 60 ? 0 : (39 - Math.clz32(count)) >> 3;
    bytes[output.length++] = (extraBytes === 0 ? count : 59 + extraBytes) << 2;
    for (let i = 0; i < extraBytes; i++) bytes[output.length++] = count >> (8 * i);
    copyLiterals(output, input, from, to);
  }
  if (length >= 4 && length < 12 && distance < 2048) {
    bytes[output.length++] = 1 | ((length - 4) << 2) | ((distance >> 8) << 5);
    bytes[output.length++] = distance;
    return;
  }
  for (; length > 0; length -= 64) {
    bytes[output.length++] = 2 | ((Math.min(length, 64) - 1) << 2);
    bytes[output.length++] = distance;
    bytes[output.length++] = distance >> 8;
  }
};

function lengthenCount(output: ByteOutput, count: number): void {
  for (count -= 15; count >= 0; count -= 255) output.byte(Math.min(count, 255));
}

const emitLz4: Emit = (output, input, from, to, distance, length) => {
  output.byte((Math.min(to - from, 15) << 4) | (length === 0 ? 0 : Math.min(length - 4, 15)));
  lengthenCount(output, to - from);
  copyLiterals(output, input, from, to);
  if (length === 0) return;
  output.byte(distance);
  output.byte(distance >> 8);
  lengthenCount(output, length - 4);
};

export function compressSnappy(bytes: Uint8Array): Uint8Array {
  const output = new ByteOutput();
  output.varint(bytes.length);
  return compress(bytes, output, emitSnappy);
}

export const compressLz4 = (bytes: Uint8Array): Uint8Array => compress(bytes, new ByteOutput(), emitLz4);

/** The magic number, then flags for independent blocks of up to 4 MiB with no checksums, and the hash of those flags. */
const LZ4_FRAME_START = Uint8Array.of(0x04, 0x22, 0x4d, 0x18, 0x60, 0x70, 0x73);
const LZ4_BLOCK_BYTES = 1 << 22;
const LZ4_STORED = 2 ** 31;

export function compressLz4Frame(bytes: Uint8Array): Uint8Array {
  const output = new ByteOutput();
  output.append(LZ4_FRAME_START);
  for (let from = 0; from < bytes.length; from += LZ4_BLOCK_BYTES) {
    const block = bytes.subarray(from, from + LZ4_BLOCK_BYTES);
    const packed = compressLz4(block);
    const isSmaller = packed.length < block.length;
    output.uint32(isSmaller ? packed.length : LZ4_STORED + block.length);
    output.append(isSmaller ? packed : block);
  }
  output.uint32(0);
  return output.written();
}
