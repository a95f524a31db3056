// The less common encodings are rewritten as PLAIN, so that each type is decoded in one place.
import { copyBytes, viewOf } from "../../batch/take.js";
import { ByteInput, endedEarly } from "../columnar/byte-input.js";
import { checkedSize, MAX_BLOCK_BYTES } from "../columnar/limits.js";
import { prepareCall } from "../columnar/scratch.js";
import { packBits, setLong } from "../columnar/vectors.js";
import type { LeafType } from "./leaf-types.js";
import { Encoding, Physical } from "./thrift.js";

/** Runs of repeated and of bit-packed numbers. The result lies in scratch memory. */
export function readRuns(bytes: Uint8Array, width: number, count: number): Int32Array {
  const { kernels, from, end, output } = prepareCall(bytes, 4 * count);
  const start = output.byteOffset;
  if (kernels.runs(from, end, checkedSize(width, 32, "a bit width"), start, start + 4 * count) < 0) throw endedEarly();
  return new Int32Array(output.buffer, start, count);
}

/** Up to 32 bits, lowest first. Bits past the end are 0. */
function bitsAt(bytes: Uint8Array, bit: number, width: number): number {
  if (width <= 0) return 0;
  const at = bit >>> 3;
  const shift = bit & 7;
  const word = (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> shift;
  return (shift + width > 32 ? word | (bytes[at + 4] << (32 - shift)) : word) & (-1 >>> (32 - width));
}

/** DELTA_BINARY_PACKED, as `words` 32-bit words for each number. Sums are carried by halves, and wrap as the writer's did. */
function readDeltas(input: ByteInput, count: number, words: 1 | 2): Int32Array {
  const [blockSize, miniblocks, total] = [input.varint(), input.varint(), input.varint()];
  const perMiniblock = blockSize / miniblocks;
  if (total < count || perMiniblock % 8 !== 0 || perMiniblock === 0)
    throw new Error("a header of delta-encoded values is damaged.");
  const output = new Int32Array(count * words);
  const halves = new Int32Array(2);
  const halvesView = new DataView(halves.buffer);
  setLong(halvesView, 0, input.signedVarint());
  let [low, high] = halves;
  output.set(halves.subarray(0, words));
  for (let done = 1; done < total;) {
    setLong(halvesView, 0, input.signedVarint());
    const [leastLow, leastHigh] = halves;
    for (const width of input.take(miniblocks)) {
      if (done >= total) break;
      const size = (perMiniblock * checkedSize(width, 64, "a bit width")) / 8;
      const length = Math.min(perMiniblock, count - done);
      // Some writers do not pad the last miniblock.
      const packed = input.take(Math.max(Math.min(size, input.remaining), Math.ceil((length * width) / 8)));
      for (let i = 0, bit = 0; i < length; i++, bit += width) {
        const sum = (low >>> 0) + (leastLow >>> 0) + (bitsAt(packed, bit, Math.min(width, 32)) >>> 0);
        output[(done + i) * words] = low = sum | 0;
        if (words === 2)
          output[2 * (done + i) + 1] = high =
            (high + leastHigh + bitsAt(packed, bit + 32, width - 32) + ((sum / 2 ** 32) | 0)) | 0;
      }
      done += perMiniblock;
    }
  }
  return output;
}

/** Each value is a prefix of the one before it, if there are prefixes, and then bytes of its own. */
function joinByteArrays(
  input: ByteInput,
  count: number,
  { physical, width }: LeafType,
  prefixes?: Int32Array,
): Uint8Array {
  const lengths = readDeltas(input, count, 1);
  const header = physical === Physical.bytes ? 4 : 0;
  let [size, own] = [0, 0];
  for (let i = 0, previous = 0; i < count; i++) {
    const prefix = prefixes?.[i] ?? 0;
    const isSound = prefix >= 0 && prefix <= previous && lengths[i] >= 0;
    previous = prefix + lengths[i];
    if (!isSound || (header === 0 && previous !== width))
      throw new Error("the lengths of delta-encoded values are damaged.");
    size += header + previous;
    own += lengths[i];
  }
  const source = viewOf(input.take(own));
  const output = new Uint8Array(checkedSize(size, MAX_BLOCK_BYTES, "the size of a page's values"));
  const target = viewOf(output);
  for (let i = 0, from = 0, at = 0, previous = 0; i < count; i++) {
    const prefix = prefixes?.[i] ?? 0;
    if (header > 0) target.setInt32(at, prefix + lengths[i], true);
    copyBytes(target, previous, previous + prefix, target, (at += header));
    copyBytes(source, from, (from += lengths[i]), target, at + prefix);
    previous = at;
    at += prefix + lengths[i];
  }
  return output;
}

function joinStreams(input: ByteInput, count: number, width: number): Uint8Array {
  const streams = input.take(count * width);
  const output = new Uint8Array(streams.length);
  for (let byte = 0; byte < width; byte++) {
    for (let i = 0; i < count; i++) output[i * width + byte] = streams[byte * count + i];
  }
  return output;
}

export function toPlain(bytes: Uint8Array, encoding: number, count: number, leaf: LeafType): Uint8Array {
  if (encoding === Encoding.plain || count === 0) return bytes;
  const { physical, width } = leaf;
  const input = new ByteInput(bytes);
  const isBytes = physical === Physical.bytes || physical === Physical.fixed;
  if (encoding === Encoding.runs && physical === Physical.boolean)
    return packBits(readRuns(input.take(input.uint32()), 1, count));
  if (encoding === Encoding.delta && (physical === Physical.int32 || physical === Physical.int64)) {
    return new Uint8Array(readDeltas(input, count, physical === Physical.int32 ? 1 : 2).buffer);
  }
  if (encoding === Encoding.deltaLength && isBytes) return joinByteArrays(input, count, leaf);
  if (encoding === Encoding.deltaBytes && isBytes)
    return joinByteArrays(input, count, leaf, readDeltas(input, count, 1));
  if (encoding === Encoding.streamSplit && width > 0) return joinStreams(input, count, width);
  throw new Error(`it uses the encoding numbered ${encoding}, which is not supported for its type.`);
}
