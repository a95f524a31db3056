// A record batch lists its arrays and their buffers depth first. Buffers are read only when they are asked for.
import { type DataType, Type, UnionMode } from "@uwdata/flechette";
import { viewOf } from "../../batch/take.js";
import type { Vector } from "../../batch/vector.js";
import { concat } from "../../batch/concat.js";
import { decompressLz4Frame } from "../columnar/codecs/decompress.js";
import { type Decompress, loadDecompressor } from "../columnar/codecs/index.js";
import { checkedSize, MAX_BLOCK_BYTES, MAX_BLOCK_VALUES } from "../columnar/limits.js";
import { clearScratch } from "../columnar/scratch.js";
import { type ArrowArray, decodeArray } from "./decode.js";
import { damagedMetadata, type FlatTable } from "./flatbuffer.js";
import { type Message, MessageKind, type Ranges, Version } from "./messages.js";
import { fromArrowType } from "./schema.js";

export const Compression = { lz4: 0, zstd: 1 } as const;

const childTypes = (type: DataType): DataType[] => ("children" in type ? type.children.map((child) => child.type) : []);

function bufferCount(type: DataType, version: number): number {
  switch (type.typeId) {
    case Type.Null:
    case Type.RunEndEncoded:
      return 0;
    case Type.Struct:
    case Type.FixedSizeList:
      return 1;
    case Type.Union:
      return (type.mode === UnionMode.Dense ? 2 : 1) + (version < Version.v5 ? 1 : 0);
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Binary:
    case Type.LargeBinary:
    case Type.ListView:
    case Type.LargeListView:
      return 3;
    default:
      return 2;
  }
}

function recordsOf({ kind, header }: Message): FlatTable {
  const records = kind === MessageKind.dictionary ? header.table(1) : header;
  if (!records) throw damagedMetadata();
  return records;
}

/** A count of rows reads no array, so the number is held against the first array's. */
export function rowCount(message: Message): number {
  const records = recordsOf(message);
  const [rows, [first]] = [records.number(0, 8), records.items(1, 16)];
  if (first !== undefined && records.numberAt(first, 8) !== rows) throw damagedMetadata();
  return checkedSize(rows, MAX_BLOCK_VALUES, "a record batch's number of rows");
}

function unpack(bytes: Uint8Array, decompress: Decompress): Uint8Array {
  if (bytes.length < 8) throw damagedMetadata();
  const declared = viewOf(bytes).getBigInt64(0, true);
  if (declared === -1n) return bytes.subarray(8);
  const size = checkedSize(declared, MAX_BLOCK_BYTES, "a compressed buffer's size");
  clearScratch();
  return size === 0 ? new Uint8Array() : new Uint8Array(decompress(bytes.subarray(8), size));
}

async function arraysIn(source: Ranges, message: Message, types: readonly DataType[]): Promise<ArrowArray[]> {
  const records = recordsOf(message);
  const compression = records.table(3)?.number(0, 1);
  const decompress = compression === Compression.zstd ? await loadDecompressor("zstd") : decompressLz4Frame;
  const [nodes, regions, extraCounts] = [records.items(1, 16), records.items(2, 16), records.items(4, 8)].map((items) =>
    items.reverse(),
  );
  const next = (items: number[]): number => items.pop() ?? -Infinity;

  function readBuffer(region: number): Uint8Array {
    const offset = checkedSize(records.numberAt(region, 8), message.bodyLength, "a buffer's place");
    const length = checkedSize(records.numberAt(region + 8, 8), message.bodyLength - offset, "a buffer's size");
    const bytes = source.read(message.bodyOffset + offset, length);
    return compression === undefined || length === 0 ? bytes : unpack(bytes, decompress);
  }

  function nextArray(type: DataType): ArrowArray {
    const node = next(nodes);
    const isView = type.typeId === Type.Utf8View || type.typeId === Type.BinaryView;
    const count = bufferCount(type, message.version) + (isView ? records.numberAt(next(extraCounts), 8) : 0);
    const own = Array.from({ length: checkedSize(count, regions.length, "an array's number of buffers") }, () =>
      next(regions),
    );
    if (type.typeId === Type.Union && message.version < Version.v5) own.shift();
    return {
      type,
      length: checkedSize(records.numberAt(node, 8), MAX_BLOCK_VALUES, "an array's length"),
      hasNulls: records.numberAt(node + 8, 8) !== 0,
      buffer: (index) => readBuffer(own[index] ?? -Infinity),
      children: childTypes(type).map(nextArray),
    };
  }
  return types.map(nextArray);
}

/** Reads some columns of the messages of one stream, which must come in order. */
export class RecordReader {
  private readonly dictionaryTypes = new Map<number, DataType>();
  private readonly dictionaries = new Map<number, Vector>();

  constructor(
    private readonly source: Ranges,
    private readonly types: readonly DataType[],
    private readonly columns: readonly number[],
  ) {
    for (const column of columns) this.findDictionaries(types[column]);
  }

  private findDictionaries(type: DataType): void {
    if (type.typeId !== Type.Dictionary) return childTypes(type).forEach((child) => this.findDictionaries(child));
    this.dictionaryTypes.set(type.id, type.dictionary);
    this.findDictionaries(type.dictionary);
  }

  async addDictionary(message: Message): Promise<void> {
    const id = message.header.number(0, 8);
    const type = this.dictionaryTypes.get(id);
    if (!type) return;
    const entries = decodeArray((await arraysIn(this.source, message, [type]))[0], this.dictionaries);
    const earlier = message.header.number(2, 1) === 1 ? this.dictionaries.get(id) : undefined;
    this.dictionaries.set(id, earlier ? concat([earlier, entries], fromArrowType(type)) : entries);
  }

  async readColumns(message: Message): Promise<Vector[]> {
    const [rows, arrays] = [rowCount(message), await arraysIn(this.source, message, this.types)];
    if (arrays.some(({ length }) => length !== rows))
      throw new Error("a record batch has columns of different lengths.");
    return this.columns.map((column) => decodeArray(arrays[column], this.dictionaries));
  }
}
