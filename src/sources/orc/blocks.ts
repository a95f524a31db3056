// Where a file is compressed, its streams and metadata are blocks that each follow three bytes of length.
import { ByteInput } from "../columnar/byte-input.js";
import { ByteOutput } from "../columnar/byte-output.js";
import { type CodecName, type Compress, loadDecompressor } from "../columnar/codecs/index.js";
import { checkedSize, MAX_BLOCK_BYTES } from "../columnar/limits.js";
import { clearScratch } from "../columnar/scratch.js";

export interface Compression {
  readonly codec: CodecName;
  /** The most that a block unpacks to. */
  readonly blockSize: number;
}

export type Unpack = (bytes: Uint8Array) => Uint8Array;

export async function loadUnpacker({ codec, blockSize }: Compression): Promise<Unpack> {
  if (codec === "none") return (bytes) => bytes;
  const decompress = await loadDecompressor(codec);
  return (bytes) => {
    const [input, output] = [new ByteInput(bytes), new ByteOutput()];
    while (input.remaining > 0) {
      const header = input.byte() | (input.byte() << 8) | (input.byte() << 16);
      const block = input.take(header >> 1);
      clearScratch();
      const unpacked = header & 1 ? block : decompress(block, blockSize);
      checkedSize(output.length + unpacked.length, MAX_BLOCK_BYTES, "a stream's size");
      output.append(unpacked);
    }
    return output.written();
  };
}

export const WRITTEN_BLOCK_BYTES = 1 << 18;

export function pack(bytes: Uint8Array, compress: Compress): Uint8Array {
  const output = new ByteOutput();
  for (let from = 0; from < bytes.length; from += WRITTEN_BLOCK_BYTES) {
    const block = bytes.subarray(from, from + WRITTEN_BLOCK_BYTES);
    const packed = compress(block);
    const stored = packed.length < block.length ? packed : block;
    const header = 2 * stored.length + Number(stored === block);
    output.append(Uint8Array.of(header, header >> 8, header >> 16));
    output.append(stored);
  }
  return output.written();
}
