// Parquet's metadata, as the library decodes it: members go by their numbers in parquet.thrift. Nothing is converted,
// since the library's own conversion rounds decimal and timestamp statistics.
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { viewOf } from "../../batch/take.js";
import { ByteInput, endedEarly } from "../columnar/byte-input.js";
import { checkNesting } from "../columnar/limits.js";

export const Physical = { boolean: 0, int32: 1, int64: 2, int96: 3, float: 4, double: 5, bytes: 6, fixed: 7 } as const;
export const Repetition = { required: 0, optional: 1, repeated: 2 } as const;
export const PageType = { data: 0, dictionary: 2, dataV2: 3 } as const;
// prettier-ignore
export const Encoding = {
  plain: 0, plainDictionary: 2, runs: 3, bitPacked: 4, delta: 5, deltaLength: 6, deltaBytes: 7, dictionary: 8, streamSplit: 9,
} as const;
// prettier-ignore
export const Converted = {
  utf8: 0, map: 1, mapKeyValue: 2, list: 3, enum: 4, decimal: 5, date: 6, timeMillis: 7, timeMicros: 8, timestampMillis: 9,
  timestampMicros: 10, uint8: 11, uint16: 12, uint32: 13, uint64: 14, int8: 15, int16: 16, json: 19, interval: 21,
} as const;
/** By their numbers. */
export const CODECS = ["none", "snappy", "gzip", "hadoopLzo", "brotli", "hadoopLz4", "zstd", "lz4"] as const;

type Empty = Record<string, never>;

export interface TimeType {
  /** isAdjustedToUTC */ field_1: boolean;
  /** MILLIS, MICROS or NANOS */ field_2: { field_1?: Empty; field_2?: Empty; field_3?: Empty };
}

export interface LogicalType {
  /** STRING */ field_1?: Empty;
  /** MAP */ field_2?: Empty;
  /** LIST */ field_3?: Empty;
  /** ENUM */ field_4?: Empty;
  /** DECIMAL: scale, precision */ field_5?: { field_1: number; field_2: number };
  /** DATE */ field_6?: Empty;
  /** TIME */ field_7?: TimeType;
  /** TIMESTAMP */ field_8?: TimeType;
  /** INTEGER: bitWidth, isSigned */ field_10?: { field_1: number; field_2: boolean };
  /** UNKNOWN */ field_11?: Empty;
  /** JSON */ field_12?: Empty;
  /** UUID */ field_14?: Empty;
  /** FLOAT16 */ field_15?: Empty;
}

export interface SchemaElement {
  /** type */ field_1?: number;
  /** type_length */ field_2?: number;
  /** repetition_type */ field_3?: number;
  /** name */ field_4: Uint8Array;
  /** num_children */ field_5?: number;
  /** converted_type */ field_6?: number;
  /** scale */ field_7?: number;
  /** precision */ field_8?: number;
  /** logicalType */ field_10?: LogicalType;
}

export interface Statistics {
  /** max, in signed order */ field_1?: Uint8Array;
  /** min, in signed order */ field_2?: Uint8Array;
  /** null_count */ field_3?: bigint;
  /** distinct_count */ field_4?: bigint;
  /** max_value */ field_5?: Uint8Array;
  /** min_value */ field_6?: Uint8Array;
}

export interface ColumnMetaData {
  /** type */ field_1: number;
  /** encodings */ field_2: number[];
  /** path_in_schema */ field_3: Uint8Array[];
  /** codec */ field_4: number;
  /** num_values */ field_5: bigint;
  /** total_uncompressed_size */ field_6: bigint;
  /** total_compressed_size */ field_7: bigint;
  /** data_page_offset */ field_9: bigint;
  /** dictionary_page_offset */ field_11?: bigint;
  /** statistics */ field_12?: Statistics;
}

export interface ColumnChunk {
  /** file_path */ field_1?: Uint8Array;
  /** file_offset */ field_2: bigint;
  /** meta_data */ field_3?: ColumnMetaData;
  /** crypto_metadata */ field_8?: unknown;
}

export interface RowGroupMetaData {
  /** columns */ field_1: ColumnChunk[];
  /** total_byte_size */ field_2: bigint;
  /** num_rows */ field_3: bigint;
}

export interface FileMetaData {
  /** version */ field_1: number;
  /** schema */ field_2: SchemaElement[];
  /** num_rows */ field_3: bigint;
  /** row_groups */ field_4?: RowGroupMetaData[];
  /** key_value_metadata */ field_5?: { field_1: Uint8Array; field_2?: Uint8Array }[];
  /** created_by */ field_6?: Uint8Array;
  /** column_orders: TYPE_ORDER */ field_7?: { field_1?: Empty }[];
}

export interface DataPageHeader {
  /** num_values */ field_1: number;
  /** encoding */ field_2: number;
  /** definition_level_encoding */ field_3: number;
  /** repetition_level_encoding */ field_4: number;
}

export interface DataPageHeaderV2 {
  /** num_values */ field_1: number;
  /** encoding */ field_4: number;
  /** definition_levels_byte_length */ field_5: number;
  /** repetition_levels_byte_length */ field_6: number;
  /** is_compressed */ field_7?: boolean;
}

export interface PageHeader {
  /** type */ field_1: number;
  /** uncompressed_page_size */ field_2: number;
  /** compressed_page_size */ field_3: number;
  /** crc */ field_4?: number;
  /** data_page_header */ field_5?: DataPageHeader;
  /** dictionary_page_header: num_values, encoding */ field_7?: { field_1: number; field_2: number };
  /** data_page_header_v2 */ field_8?: DataPageHeaderV2;
}

const Wire = { true: 1, false: 2, byte: 3, i64: 6, double: 7, binary: 8, list: 9, struct: 12 } as const;

/** The library allocates a list at the length that it declares, so each is first seen to be there in full. */
function skip(input: ByteInput, wire: number, depth: number): void {
  checkNesting(depth);
  if (wire === Wire.struct) {
    for (let head = input.byte(); (head & 15) !== 0; head = input.byte()) {
      if (head < 16) input.varint();
      if ((head & 15) > Wire.false) skip(input, head & 15, depth + 1);
    }
  } else if (wire === Wire.list) {
    const head = input.byte();
    for (let left = head >> 4 === 15 ? input.varint() : head >> 4; left > 0; left--) skip(input, head & 15, depth + 1);
  } else if (wire === Wire.binary || wire === Wire.double) {
    const length = wire === Wire.double ? 8 : input.varint();
    if ((input.at += length) > input.bytes.length) throw endedEarly();
  } else if (wire >= Wire.true && wire <= Wire.byte) input.byte();
  else if (wire > Wire.byte && wire <= Wire.i64) input.varint();
  else throw new Error("its metadata is damaged.");
}

/** The struct that the bytes begin with, and its length. It throws a `RangeError` if they end before it does. */
export function readStruct<T>(bytes: Uint8Array): { readonly struct: T; readonly length: number } {
  skip(new ByteInput(bytes), Wire.struct, 0);
  const reader = { view: viewOf(bytes), offset: 0 };
  return { struct: deserializeTCompactProtocol(reader) as T, length: reader.offset };
}
