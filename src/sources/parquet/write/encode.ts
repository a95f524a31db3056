import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { serializeTCompactProtocol } from "hyparquet-writer/src/thrift.js";
import { copyBytes, viewOf } from "../../../batch/take.js";
import type { BytesVector } from "../../../batch/vector.js";
import type { Whole } from "../../../types/value.js";
import { floorUnits, MICROS_PER_DAY, microsPast } from "../../../values/datetime/index.js";
import type { ByteOutput } from "../../columnar/byte-output.js";
import { asBytes, fixedWidthBytes, setLong, writeLongs } from "../../columnar/vectors.js";
import { JULIAN_DAY_OF_1970 } from "../plain.js";
import { type FileMetaData, type PageHeader, Physical } from "../thrift.js";
import type { WrittenLeaf } from "./schema.js";

export function writeStruct(struct: PageHeader | FileMetaData): Uint8Array {
  const writer = new ByteWriter();
  serializeTCompactProtocol(writer, { ...struct });
  return new Uint8Array(writer.getBuffer());
}

function int96Bytes(data: ArrayLike<Whole>): Uint8Array {
  const view = new DataView(new ArrayBuffer(12 * data.length));
  for (let i = 0; i < data.length; i++) {
    setLong(view, 12 * i, 1000 * microsPast(data[i], MICROS_PER_DAY));
    view.setInt32(12 * i + 8, floorUnits(data[i], MICROS_PER_DAY) + JULIAN_DAY_OF_1970, true);
  }
  return asBytes(view);
}

function bigEndianBytes(data: ArrayLike<Whole>, width: number): Uint8Array {
  const [little, bytes] = [writeLongs(data, 16), new Uint8Array(width * data.length)];
  for (let i = 0; i < data.length; i++)
    for (let at = 0; at < width; at++) bytes[width * i + at] = little[16 * i + width - 1 - at];
  return bytes;
}

function numberBytes(data: ArrayLike<Whole>, { physical, width, inMillis }: WrittenLeaf): Uint8Array {
  const small = data as ArrayLike<number>;
  switch (physical) {
    case Physical.boolean:
      return new Uint8Array(small);
    case Physical.int32:
      return asBytes(data instanceof Int32Array ? data : new Int32Array(small));
    case Physical.float:
      return asBytes(new Float32Array(small));
    case Physical.double:
      return asBytes(data instanceof Float64Array ? data : new Float64Array(small));
    case Physical.int96:
      return int96Bytes(data);
    case Physical.fixed:
      return bigEndianBytes(data, width!);
    default:
      return writeLongs(
        inMillis ? Array.from(data, (micros) => (BigInt(micros) - BigInt(microsPast(micros, 1000))) / 1000n) : data,
      );
  }
}

/** One or more numbers as they are stored, but with a byte for each boolean. */
export function storedNumbers(data: ArrayLike<Whole>, leaf: WrittenLeaf): BytesVector {
  const bytes = numberBytes(data, leaf);
  return fixedWidthBytes(bytes, bytes.length / data.length, data.length);
}

export function appendPlain(output: ByteOutput, { bytes, offsets }: BytesVector, { physical }: WrittenLeaf): void {
  const count = offsets.length - 1;
  if (physical !== Physical.bytes) return output.append(bytes.subarray(offsets[0], offsets[count]));
  let at = output.extend(4 * count + offsets[count] - offsets[0]);
  const [source, target] = [viewOf(bytes), output.view];
  for (let i = 0; i < count; i++) {
    const length = offsets[i + 1] - offsets[i];
    target.setInt32(at, length, true);
    copyBytes(source, offsets[i], offsets[i + 1], target, at + 4);
    at += 4 + length;
  }
}

/** Numbers are packed eight at a time. */
const PACK = 8;

function appendPacked(output: ByteOutput, values: Int32Array, from: number, to: number, width: number): void {
  if (from >= to) return;
  const packs = Math.ceil((to - from) / PACK);
  output.varint(2 * packs + 1);
  let at = output.extend(packs * width);
  const { bytes } = output;
  for (let i = from, pending = 0, bits = 0; i < from + packs * PACK; i++) {
    if (i < to) pending |= values[i] << bits;
    for (bits += width; bits >= 8; bits -= 8, pending >>>= 8) bytes[at++] = pending;
  }
}

/** Runs of repeated and of bit-packed numbers, of up to 24 bits. */
export function appendRuns(output: ByteOutput, values: Int32Array, width: number): void {
  let unwritten = 0;
  for (let at = 0; at < values.length;) {
    const value = values[at];
    let end = at + 1;
    while (end < values.length && values[end] === value) end++;
    if (end - at < 2 * PACK && end < values.length) {
      at += PACK;
      continue;
    }
    appendPacked(output, values, unwritten, at, width);
    output.varint(2 * (end - at));
    for (let shift = 0; shift < width; shift += 8) output.byte(value >> shift);
    unwritten = at = end;
  }
  appendPacked(output, values, unwritten, values.length, width);
}
