import library from "@bokuweb/zstd-wasm";
import { ByteInput } from "../byte-input.js";
import { checkedSize } from "../limits.js";
import { damaged } from "./decompress.js";
import type { Compress, Decompress } from "./index.js";

const MAGIC = 0xfd2fb528;
/** Four bytes can stand for a block of 128 KiB. */
const MAX_RATIO = 1 << 15;
const LEVEL = 3;

/** Moves past a frame (RFC 8878, 3.1.1), and gives the size that it declares, or 0. */
function skipFrame(input: ByteInput): number {
  if (input.uint32() !== MAGIC) throw damaged("zstd");
  const flags = input.byte();
  const isOneSegment = (flags >> 5) & 1;
  input.take(1 - isOneSegment + [0, 1, 2, 4][flags & 3]);
  const digits = input.take([isOneSegment, 2, 4, 8][flags >> 6]);
  for (let isLast = 0; !isLast;) {
    const header = input.byte() | (input.byte() << 8) | (input.byte() << 16);
    const isOneByteRepeated = (header & 6) === 2;
    input.take(isOneByteRepeated ? 1 : header >> 3);
    isLast = header & 1;
  }
  input.take(flags & 4);
  return digits.reduceRight((size, byte) => size * 256 + byte, 0) + (digits.length === 2 ? 256 : 0);
}

/** The library takes one frame, and allocates whatever that declares. */
function decompress(bytes: Uint8Array, limit: number): Uint8Array {
  const input = new ByteInput(bytes);
  const frames: Uint8Array[] = [];
  for (let room = Math.min(limit, bytes.length * MAX_RATIO); input.remaining > 0; room -= frames.at(-1)!.length) {
    const start = input.at;
    checkedSize(skipFrame(input), room, "a zstd frame's size");
    try {
      frames.push(library.decompress(bytes.subarray(start, input.at), { defaultHeapSize: room }));
    } catch {
      throw damaged("zstd");
    }
  }
  return frames.length === 1 ? frames[0] : Buffer.concat(frames);
}

let ready: Promise<void> | undefined;

export async function loadZstd(): Promise<{ decompress: Decompress; compress: Compress }> {
  await (ready ??= library.init());
  return { decompress, compress: (input) => library.compress(input, LEVEL) };
}
