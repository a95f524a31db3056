import { takeEntries } from "../../../batch/take.js";
import { type BytesVector, type Vector, vectorLength } from "../../../batch/vector.js";
import type { SqlType } from "../../../types/sql-type.js";
import type { Whole } from "../../../types/value.js";
import { floorUnits, MICROS_PER_SECOND, microsPast } from "../../../values/datetime/index.js";
import { ByteDictionary, CodeList } from "../../columnar/byte-dictionary.js";
import { ByteOutput } from "../../columnar/byte-output.js";
import { bytesIn, numbersIn, withoutNulls } from "../../columnar/forms.js";
import { itemsOf, membersOf } from "../../columnar/nested.js";
import { asBytes } from "../../columnar/vectors.js";
import { ColumnEncoding, Encoding, EPOCH_SECONDS, Stream } from "../definitions.js";
import type { Members } from "../protobuf.js";
import { appendBitRuns, appendByteRuns, appendIntegerRuns } from "./runs.js";
import { ColumnStatistics } from "./statistics.js";

export function childTypes(type: SqlType): readonly SqlType[] {
  if (type.kind === "struct") return type.fields.map((member) => member.type);
  if (type.kind === "map") return [type.key, type.value];
  return type.kind === "array" ? [type.element] : [];
}

/** These have no runs of integers, so their encoding has only one version. */
const FIRST_VERSION_KINDS = new Set(["boolean", "byte", "float", "double", "struct"]);
/** How many strings are seen before a dictionary is judged. */
const DICTIONARY_TRIAL = 8192;

const lengthsOf = (offsets: Int32Array): Int32Array => offsets.subarray(1).map((end, i) => end - offsets[i]);

/** The last three bits count the zeros that are left off, less one. */
function nanosCode(micros: number): number {
  if (micros === 0) return 0;
  let zeros = 3;
  for (; micros % 10 === 0; zeros++) micros /= 10;
  return 8 * micros + zeros - 1;
}

/** One column of one stripe. */
export class ColumnWriter {
  readonly statistics: ColumnStatistics;
  private readonly children: readonly ColumnWriter[];
  private readonly streams = new Map<number, ByteOutput>();
  /** A byte for each bit, since a stream of bits cannot be written in pieces. */
  private readonly present = new ByteOutput();
  private readonly flags = new ByteOutput();
  private readonly codes = new CodeList();
  private dictionary?: ByteDictionary;

  constructor(private readonly type: SqlType) {
    this.statistics = new ColumnStatistics(type);
    this.children = childTypes(type).map((child) => new ColumnWriter(child));
    if (type.kind === "string") this.dictionary = new ByteDictionary();
  }

  /** This column and those inside it, in the order of their numbers. */
  all(): ColumnWriter[] {
    return [this, ...this.children.flatMap((child) => child.all())];
  }

  get heldBytes(): number {
    const pending =
      this.present.length + this.flags.length + 4 * this.codes.length + (this.dictionary?.byteLength ?? 0);
    return [...this.streams.values()].reduce((bytes, { length }) => bytes + length, pending);
  }

  private stream(kind: number): ByteOutput {
    return this.streams.get(kind) ?? this.streams.set(kind, new ByteOutput()).get(kind)!;
  }

  /** For a struct: rows that are not null, by member. */
  addMembers(members: readonly Vector[], count: number): void {
    this.statistics.values += count;
    members.forEach((member, i) => this.children[i].add(member));
  }

  private add(vector: Vector): void {
    const { type, present, statistics } = this;
    const { dense, nulls } = withoutNulls(vector);
    const at = present.extend(vectorLength(vector));
    present.bytes.fill(1, at, present.length);
    if (nulls) for (let i = 0; i < nulls.length; i++) present.bytes[at + i] ^= nulls[i];
    statistics.hasNull ||= nulls !== null;
    if (type.kind === "struct") return this.addMembers(membersOf(dense, type), vectorLength(dense));
    statistics.values += vectorLength(dense);
    if (type.kind === "array" || type.kind === "map") {
      const { offsets, parts } = itemsOf(dense, type);
      appendIntegerRuns(this.stream(Stream.length), lengthsOf(offsets), false);
      parts.forEach((part, i) => this.children[i].add(part.vector));
    } else if (this.dictionary) {
      this.codes.append(this.dictionary.codesOfBytes(dense, type));
      if (this.codes.length >= DICTIONARY_TRIAL) this.judgeDictionary(this.dictionary);
    } else if (type.kind === "string" || type.kind === "binary") this.addBytes(bytesIn(dense, type), Stream.data);
    else this.addNumbers(numbersIn(dense, type));
  }

  private judgeDictionary(dictionary: ByteDictionary): void {
    if (dictionary.size < 0.8 * this.codes.length) return;
    this.addBytes(takeEntries(dictionary.entries(), this.codes.drain()) as BytesVector, Stream.data);
    this.dictionary = undefined;
  }

  private addBytes(vector: BytesVector, stream: number): void {
    const { bytes, offsets } = vector;
    this.statistics.addStrings(vector);
    this.stream(stream).append(bytes.subarray(offsets[0], offsets.at(-1)));
    appendIntegerRuns(this.stream(Stream.length), lengthsOf(offsets), false);
  }

  private addNumbers(data: ArrayLike<Whole>): void {
    const [{ type }, output, small] = [this, this.stream(Stream.data), data as ArrayLike<number>];
    this.statistics.addNumbers(data);
    switch (type.kind) {
      case "boolean":
        return this.flags.append(new Uint8Array(small));
      case "byte":
        return appendByteRuns(output, new Uint8Array(small));
      case "float":
        return output.append(asBytes(new Float32Array(small)));
      case "double":
        return output.append(asBytes(new Float64Array(small)));
      case "timestamp":
        return this.addTimestamps(data);
      case "decimal":
        for (let i = 0; i < data.length; i++) output.signedVarint(data[i]);
        return appendIntegerRuns(this.stream(Stream.secondary), new Int32Array(data.length).fill(type.scale), true);
      default:
        return appendIntegerRuns(output, data, true);
    }
  }

  private addTimestamps(data: ArrayLike<Whole>): void {
    const [seconds, nanos] = [new Float64Array(data.length), new Float64Array(data.length)];
    for (let i = 0; i < data.length; i++) {
      const second = floorUnits(data[i], MICROS_PER_SECOND);
      const micros = microsPast(data[i], MICROS_PER_SECOND);
      // Readers take a second off a negative time that has milliseconds. That leaves no way to spell the last second
      // of 1969 but with a negative fraction, as the C++ library does.
      const isRoundedUp = second < 0 && micros >= 1000;
      seconds[i] = second + Number(isRoundedUp) - EPOCH_SECONDS;
      nanos[i] = nanosCode(isRoundedUp && second === -1 ? micros - MICROS_PER_SECOND : micros);
    }
    appendIntegerRuns(this.stream(Stream.data), seconds, true);
    appendIntegerRuns(this.stream(Stream.secondary), nanos, false);
  }

  finish(): { readonly streams: ReadonlyMap<number, ByteOutput>; readonly encoding: Members } {
    if (this.statistics.hasNull) appendBitRuns(this.stream(Stream.present), this.present.written());
    if (this.type.kind === "boolean") appendBitRuns(this.stream(Stream.data), this.flags.written());
    if (this.dictionary) this.judgeDictionary(this.dictionary);
    const { dictionary, streams } = this;
    if (!dictionary) {
      return {
        streams,
        encoding: {
          [ColumnEncoding.kind]: FIRST_VERSION_KINDS.has(this.type.kind) ? Encoding.direct : Encoding.directV2,
        },
      };
    }
    this.addBytes(dictionary.entries(), Stream.dictionary);
    appendIntegerRuns(this.stream(Stream.data), this.codes.drain(), false);
    return {
      streams,
      encoding: { [ColumnEncoding.kind]: Encoding.dictionaryV2, [ColumnEncoding.dictionarySize]: dictionary.size },
    };
  }
}
