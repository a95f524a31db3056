import { crc32 } from "node:zlib";
import { takeEntries } from "../../../batch/take.js";
import { type BytesVector, type Vector, vectorLength } from "../../../batch/vector.js";
import { isFloating } from "../../../types/sql-type.js";
import { ByteDictionary, CodeList } from "../../columnar/byte-dictionary.js";
import { ByteOutput } from "../../columnar/byte-output.js";
import type { Compress } from "../../columnar/codecs/index.js";
import { BytesExtremes, NumberExtremes } from "../../columnar/extremes.js";
import { bytesIn, numbersIn } from "../../columnar/forms.js";
import type { CountingSink } from "../../columnar/groups.js";
import { checkWrittenSize } from "../../columnar/limits.js";
import { packBits } from "../../columnar/vectors.js";
import { bitWidth } from "../levels.js";
import { type ColumnMetaData, Encoding, type PageHeader, PageType, Physical, type Statistics } from "../thrift.js";
import { appendPlain, appendRuns, storedNumbers, writeStruct } from "./encode.js";
import type { WrittenLeaf } from "./schema.js";
import type { Shredded } from "./shred.js";

export interface ChunkOptions {
  readonly codec: number;
  readonly compress: Compress;
  readonly usesDictionary: boolean;
}

const PAGE_BYTES = 1 << 20;
const PAGE_VALUES = 1 << 14;
const MAX_DICTIONARY_BYTES = 1 << 20;
/** So that a code never needs more bits than `appendRuns` packs. */
const MAX_CODED_AT_ONCE = 1 << 23;

function appendLevels(output: ByteOutput, levels: ByteOutput, highest: number): void {
  if (highest > 0) {
    const at = output.extend(4);
    appendRuns(output, new Int32Array(levels.written()), bitWidth(highest));
    output.view.setInt32(at, output.length - at - 4, true);
  }
  levels.length = 0;
}

/** One leaf of one row group. It codes values by a dictionary until that stops paying, and is plain from then on. */
export class ChunkWriter {
  private readonly pages: Uint8Array[] = [];
  private readonly repetitions = new ByteOutput();
  private readonly definitions = new ByteOutput();
  private readonly plain = new ByteOutput();
  private readonly codes = new CodeList();
  private readonly numberExtremes = new NumberExtremes();
  private readonly bytesExtremes = new BytesExtremes();
  private readonly encodings = new Set<number>([Encoding.runs]);
  private dictionary?: ByteDictionary;
  private dictionaryPage?: Uint8Array;
  private entries = 0;
  private nulls = 0;
  private storedBytes = 0;
  private unpackedBytes = 0;

  constructor(
    private readonly leaf: WrittenLeaf,
    private readonly options: ChunkOptions,
  ) {
    if (options.usesDictionary && leaf.physical !== Physical.boolean) this.dictionary = new ByteDictionary();
  }

  get heldBytes(): number {
    const pending = this.definitions.length + this.plain.length + 4 * this.codes.length;
    return this.storedBytes + pending + (this.dictionary?.byteLength ?? 0);
  }

  /** Whole rows. */
  add({ repetitions, definitions, values }: Shredded): void {
    const count = vectorLength(values);
    if (count > MAX_CODED_AT_ONCE) this.endDictionary();
    this.repetitions.append(repetitions);
    this.definitions.append(definitions);
    this.entries += definitions.length;
    this.nulls += definitions.length - count;
    if (count > 0) this.addValues(values);
    if ((this.dictionary?.byteLength ?? 0) > MAX_DICTIONARY_BYTES) this.endDictionary();
    else if (this.definitions.length >= PAGE_VALUES || this.plain.length >= PAGE_BYTES) this.endPage();
  }

  private addValues(values: Vector): void {
    const { leaf, dictionary } = this;
    if (leaf.physical === Physical.bytes) {
      if (dictionary) return this.codes.append(dictionary.codesOfBytes(values, leaf.type));
      const stored = bytesIn(values, leaf.type);
      this.bytesExtremes.add(stored);
      return appendPlain(this.plain, stored, leaf);
    }
    const data = numbersIn(values, leaf.type);
    this.numberExtremes.add(data);
    if (dictionary) this.codes.append(dictionary.codesOf(storedNumbers(data, leaf)));
    else appendPlain(this.plain, storedNumbers(data, leaf), leaf);
  }

  private pageOf(type: number, body: Uint8Array, header: Pick<PageHeader, "field_5" | "field_7">): Uint8Array {
    checkWrittenSize(body.length);
    const packed = this.options.compress(body);
    const head = writeStruct({
      field_1: type,
      field_2: body.length,
      field_3: packed.length,
      field_4: crc32(packed) | 0,
      ...header,
    });
    this.storedBytes += head.length + packed.length;
    this.unpackedBytes += head.length + body.length;
    return Buffer.concat([head, packed]);
  }

  private dropDictionary(dictionary: ByteDictionary): void {
    if (this.leaf.physical === Physical.bytes) this.bytesExtremes.add(dictionary.entries());
    this.dictionary = undefined;
  }

  private endPage(): void {
    const { leaf, dictionary, plain } = this;
    const count = this.definitions.length;
    if (count === 0) return;
    if (dictionary && !this.encodings.has(Encoding.dictionary) && dictionary.size > 0.7 * this.codes.length) {
      appendPlain(plain, takeEntries(dictionary.entries(), this.codes.drain()) as BytesVector, leaf);
      this.dropDictionary(dictionary);
    }
    const body = new ByteOutput();
    appendLevels(body, this.repetitions, leaf.repeated);
    appendLevels(body, this.definitions, leaf.defined);
    const encoding = this.dictionary?.size ? Encoding.dictionary : Encoding.plain;
    if (this.dictionary?.size) {
      const width = Math.max(1, bitWidth(this.dictionary.size - 1));
      body.byte(width);
      appendRuns(body, this.codes.drain(), width);
    } else body.append(leaf.physical === Physical.boolean ? packBits(plain.written()) : plain.written());
    plain.length = 0;
    this.encodings.add(encoding);
    const field_5 = { field_1: count, field_2: encoding, field_3: Encoding.runs, field_4: Encoding.runs };
    this.pages.push(this.pageOf(PageType.data, body.written(), { field_5 }));
  }

  private endDictionary(): void {
    this.endPage();
    const { dictionary } = this;
    if (!dictionary) return;
    this.dropDictionary(dictionary);
    if (dictionary.size === 0) return;
    const body = new ByteOutput();
    appendPlain(body, dictionary.entries(), this.leaf);
    this.encodings.add(Encoding.plain);
    const field_7 = { field_1: dictionary.size, field_2: Encoding.plain };
    this.dictionaryPage = this.pageOf(PageType.dictionary, body.written(), { field_7 });
  }

  private bounds(): readonly Uint8Array[] | undefined {
    const { leaf } = this;
    if (leaf.physical === Physical.bytes) return this.bytesExtremes.bounds();
    if (leaf.physical === Physical.int96) return undefined;
    // A least float of zero is written as -0, and a greatest as +0.
    const zeros = [isFloating(leaf.type) ? -0 : 0, 0];
    return this.numberExtremes.bounds()?.map((value, i) => storedNumbers([value || zeros[i]], leaf).bytes);
  }

  finish(sink: CountingSink): ColumnMetaData {
    const dictionary = this.dictionary;
    this.endDictionary();
    const [min, max] = this.bounds() ?? [];
    const distinct = dictionary && BigInt(dictionary.size);
    const statistics: Statistics = { field_3: BigInt(this.nulls), field_4: distinct, field_5: max, field_6: min };
    const start = BigInt(sink.position);
    if (this.dictionaryPage) sink.write(this.dictionaryPage);
    const dataStart = BigInt(sink.position);
    for (const page of this.pages) sink.write(page);
    return {
      field_1: this.leaf.physical,
      field_2: [...this.encodings],
      field_3: [...this.leaf.path],
      field_4: this.options.codec,
      field_5: BigInt(this.entries),
      field_6: BigInt(this.unpackedBytes),
      field_7: BigInt(this.storedBytes),
      field_9: dataStart,
      field_11: this.dictionaryPage && start,
      field_12: statistics,
    };
  }
}
