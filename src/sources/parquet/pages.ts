import { type NumberVector, type Vector, vectorLength } from "../../batch/vector.js";
import { takeEntries } from "../../batch/take.js";
import { ByteInput } from "../columnar/byte-input.js";
import type { CodecName, Decompress } from "../columnar/codecs/index.js";
import { checkedSize, MAX_BLOCK_BYTES, MAX_BLOCK_VALUES } from "../columnar/limits.js";
import type { OpenFile } from "../columnar/open-file.js";
import { clearScratch, scratchBytes } from "../columnar/scratch.js";
import { badCode, checkCodes, type FlatVector, newDoubles, newInts, numbers } from "../columnar/vectors.js";
import { readRuns, toPlain } from "./encodings.js";
import { countLevel, type Levels, readLevels, readLevelsV1 } from "./levels.js";
import { readPlain } from "./plain.js";
import type { Leaf } from "./schema.js";
import {
  type DataPageHeader,
  type DataPageHeaderV2,
  Encoding,
  type PageHeader,
  PageType,
  readStruct,
} from "./thrift.js";

/** Where a column's pages for one row group lie. */
export interface Chunk {
  readonly offset: number;
  readonly length: number;
  readonly codec: CodecName;
  /** Nulls and empty lists count. */
  readonly values: number;
}

export interface Page {
  readonly count: number;
  readonly repetitions: Levels;
  readonly definitions: Levels;
  /** Only those that are not null. */
  readonly values: Vector;
}

export interface PageSource {
  readonly file: OpenFile;
  readonly decompress: Decompress;
  /** Given if pages are to be checked against their checksums. */
  readonly crc32?: (bytes: Uint8Array) => number;
}

/** Small pages are read many at a time. Larger ones go straight to where they are decompressed. */
const READ_AHEAD_BYTES = 1 << 13;
const MAX_HEADER_BYTES = 1 << 24;

// One loop for each array class, as in take.ts.
function lookUpDoubles(entries: Float64Array, codes: Int32Array): Float64Array {
  const data = newDoubles(codes.length);
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    if (code >>> 0 >= entries.length) throw badCode();
    data[i] = entries[code];
  }
  return data;
}

function lookUpInts(entries: Int32Array, codes: Int32Array): Int32Array {
  const data = newInts(codes.length);
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    if (code >>> 0 >= entries.length) throw badCode();
    data[i] = entries[code];
  }
  return data;
}

function lookUpNumbers({ data }: NumberVector, codes: Int32Array): Vector {
  if (data instanceof Float64Array) return numbers(lookUpDoubles(data, codes));
  return numbers(
    data instanceof Int32Array ? lookUpInts(data, codes) : new Uint8Array(lookUpInts(new Int32Array(data), codes)),
  );
}

/** Reads a column chunk a page at a time. */
export class PageReader {
  private position: number;
  private valuesLeft: number;
  /** What has been read from `position` on. */
  private ahead: Uint8Array = new Uint8Array(0);
  private dictionary?: FlatVector;

  constructor(
    private readonly source: PageSource,
    private readonly chunk: Chunk,
    readonly leaf: Leaf,
  ) {
    this.position = chunk.offset;
    this.valuesLeft = chunk.values;
  }

  /** The next page that has anything in it. Its levels are good until any reader on this thread is called again. */
  next(): Page | undefined {
    while (this.valuesLeft > 0) {
      clearScratch();
      const header = this.readHeader();
      const size = checkedSize(header.field_2, MAX_BLOCK_BYTES, "a page's size");
      const body = this.readBody(header);
      let page: Page | undefined;
      if (header.field_1 === PageType.dictionary) {
        const count = checkedSize(header.field_7?.field_1, MAX_BLOCK_VALUES, "a dictionary's size");
        this.dictionary = readPlain(this.unpack(body, size), count, this.leaf);
      } else if (header.field_1 === PageType.data && header.field_5)
        page = this.readV1(header.field_5, this.unpack(body, size));
      else if (header.field_1 === PageType.dataV2 && header.field_8) page = this.readV2(header.field_8, body, size);
      if (page?.count) return page;
    }
    return undefined;
  }

  private advance(length: number): void {
    this.position += length;
    this.ahead = this.ahead.subarray(length);
  }

  /** A header does not tell its length. Old writers gave chunks too short a length, so only the file's end is a bound. */
  private readHeader(): PageHeader {
    const { file } = this.source;
    const inChunk = this.chunk.offset + this.chunk.length - this.position;
    for (
      let wanted = Math.min(READ_AHEAD_BYTES, Math.max(inChunk, 64));
      ;
      wanted = 4 * Math.max(wanted, this.ahead.length)
    ) {
      try {
        if (this.ahead.length > 0) {
          const { struct, length } = readStruct<PageHeader>(this.ahead);
          this.advance(length);
          return struct;
        }
      } catch (error) {
        if (
          !(error instanceof RangeError) ||
          this.ahead.length >= Math.min(MAX_HEADER_BYTES, file.size - this.position)
        )
          throw error;
      }
      this.ahead = file.read(this.position, Math.max(1, Math.min(wanted, file.size - this.position)));
    }
  }

  private readBody({ field_3: declared, field_4: checksum }: PageHeader): Uint8Array {
    const { file, crc32 } = this.source;
    const length = checkedSize(declared, MAX_BLOCK_BYTES, "a page's stored size");
    const body =
      length <= this.ahead.length ? this.ahead.subarray(0, length) : file.read(this.position, length, scratchBytes);
    if (crc32 && checksum !== undefined && (crc32(body) | 0) !== checksum)
      throw new Error(`the page at byte ${this.position} fails its checksum.`);
    this.advance(length);
    return body;
  }

  private unpack(bytes: Uint8Array, size: number): Uint8Array {
    return bytes.length === 0 ? bytes : this.source.decompress(bytes, size);
  }

  private claim(declared: number): number {
    const count = checkedSize(declared, Math.min(this.valuesLeft, MAX_BLOCK_VALUES), "a page's number of values");
    this.valuesLeft -= count;
    return count;
  }

  private readV1(header: DataPageHeader, bytes: Uint8Array): Page {
    const count = this.claim(header.field_1);
    const input = new ByteInput(bytes);
    const repetitions = readLevelsV1(input, header.field_4, this.leaf.repeated, count);
    const definitions = readLevelsV1(input, header.field_3, this.leaf.defined, count);
    return this.pageOf(count, repetitions, definitions, input.take(input.remaining), header.field_2);
  }

  private readV2(header: DataPageHeaderV2, body: Uint8Array, size: number): Page {
    const count = this.claim(header.field_1);
    const input = new ByteInput(body);
    const repetitions = readLevels(input.take(header.field_6), this.leaf.repeated, count);
    const definitions = readLevels(input.take(header.field_5), this.leaf.defined, count);
    const stored = body.subarray(input.at);
    const bytes =
      header.field_7 === false ? stored : this.unpack(stored, checkedSize(size - input.at, size, "a page's size"));
    return this.pageOf(count, repetitions, definitions, bytes, header.field_4);
  }

  private pageOf(count: number, repetitions: Levels, definitions: Levels, bytes: Uint8Array, encoding: number): Page {
    const present = definitions ? countLevel(definitions, this.leaf.defined) : count;
    const isCoded = (encoding === Encoding.dictionary || encoding === Encoding.plainDictionary) && present > 0;
    const values = isCoded
      ? this.lookUp(bytes, present)
      : readPlain(toPlain(bytes, encoding, present, this.leaf), present, this.leaf);
    return { count, repetitions, definitions: present === count ? null : definitions, values };
  }

  private lookUp(bytes: Uint8Array, count: number): Vector {
    const entries = this.dictionary;
    if (!entries) throw badCode();
    const codes = readRuns(bytes.subarray(1), bytes[0], count);
    if (entries.kind === "numbers") return lookUpNumbers(entries, codes);
    checkCodes(codes, vectorLength(entries));
    return entries.kind === "values"
      ? takeEntries(entries, codes)
      : { kind: "dictionary", codes: codes.slice(), entries };
  }
}
