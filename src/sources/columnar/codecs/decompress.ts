import { viewOf } from "../../../batch/take.js";
import { ByteInput } from "../byte-input.js";
import { checkedSize } from "../limits.js";
import { prepareCall } from "../scratch.js";

export const damaged = (codec: string): Error => new Error(`a block of ${codec} data is damaged.`);

// No byte of input can stand for more output than this, whatever size is declared.
const SNAPPY_MAX_RATIO = 22;
const LZ4_MAX_RATIO = 255;

export function decompressSnappy(bytes: Uint8Array, limit: number): Uint8Array {
  const input = new ByteInput(bytes);
  const size = checkedSize(input.varint(), Math.min(limit, bytes.length * SNAPPY_MAX_RATIO), "a snappy block's size");
  const { kernels, from, end, output } = prepareCall(bytes, size);
  if (kernels.snappy(from + input.at, end, output.byteOffset, output.byteOffset + size) !== size)
    throw damaged("snappy");
  return output;
}

export function decompressLz4(bytes: Uint8Array, limit: number): Uint8Array {
  const { kernels, from, end, output } = prepareCall(bytes, Math.min(limit, bytes.length * LZ4_MAX_RATIO));
  const size = kernels.lz4(from, end, output.byteOffset, output.byteOffset, output.byteOffset + output.length);
  if (size < 0) throw damaged("LZ4");
  return output.subarray(0, size);
}

/** Hadoop's framing: a block's unpacked size, then pieces that each follow their packed size. Undefined if it is not that. */
export function decompressHadoopBlocks(
  bytes: Uint8Array,
  limit: number,
  decompress: (piece: Uint8Array, limit: number) => Uint8Array,
): Uint8Array | undefined {
  const view = viewOf(bytes);
  const pieces: Uint8Array[] = [];
  for (let at = 0; at < bytes.length;) {
    let missing = at + 4 <= bytes.length ? view.getUint32(at) : Infinity;
    if ((limit -= missing) < 0) return undefined;
    for (at += 4; missing > 0; missing -= pieces.at(-1)!.length) {
      const end = at + 4 <= bytes.length ? at + 4 + view.getUint32(at) : Infinity;
      if (end > bytes.length) return undefined;
      pieces.push(decompress(bytes.subarray(at + 4, (at = end)), missing));
    }
  }
  return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
}

const LZ4_FRAME_MAGIC = 0x184d2204;
export const isLz4Frame = (bytes: Uint8Array): boolean =>
  bytes.length > 4 && viewOf(bytes).getUint32(0, true) === LZ4_FRAME_MAGIC;

export function decompressLz4Frame(bytes: Uint8Array, limit: number): Uint8Array {
  if (!isLz4Frame(bytes)) throw damaged("LZ4");
  const input = new ByteInput(bytes);
  const flags = input.take(6)[4];
  const [hasBlockChecksums, hasSize, hasDictionary] = [flags & 16, flags & 8, flags & 1];
  input.take((hasSize ? 8 : 0) + (hasDictionary ? 4 : 0) + 1);
  const { kernels, from, output } = prepareCall(bytes, Math.min(limit, bytes.length * LZ4_MAX_RATIO));
  const start = output.byteOffset;
  let size = 0;
  for (let header = input.uint32(); header !== 0; header = input.uint32()) {
    const blockStart = from + input.at;
    const block = input.take(header & 0x7fffffff);
    if (header >>> 31) output.set(block, (size += block.length) - block.length);
    else size = kernels.lz4(blockStart, blockStart + block.length, start, start + size, start + output.length);
    if (size < 0) throw damaged("LZ4");
    if (hasBlockChecksums) input.take(4);
  }
  return output.subarray(0, size);
}

/** Parquet's first LZ4 codec was never pinned down, so writers used three framings for it. */
export function decompressHadoopLz4(bytes: Uint8Array, limit: number): Uint8Array {
  if (isLz4Frame(bytes)) return decompressLz4Frame(bytes, limit);
  return decompressHadoopBlocks(bytes, limit, decompressLz4) ?? decompressLz4(bytes, limit);
}
