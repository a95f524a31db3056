// The numbers that the ORC specification gives to things.
export const MAGIC = "ORC";

// prettier-ignore
export const Kind = {
  boolean: 0, byte: 1, short: 2, int: 3, long: 4, float: 5, double: 6, string: 7, binary: 8, timestamp: 9, array: 10,
  map: 11, struct: 12, union: 13, decimal: 14, date: 15, varchar: 16, char: 17, instant: 18, geometry: 19, geography: 20,
} as const;
export const Stream = { present: 0, data: 1, length: 2, dictionary: 3, secondary: 5 } as const;
export const Encoding = { direct: 0, dictionary: 1, directV2: 2, dictionaryV2: 3 } as const;
/** By their numbers. */
export const CODECS = ["none", "deflate", "snappy", "lzo", "lz4", "zstd", "brotli"] as const;
export const PROLEPTIC_CALENDAR = 2;
/** Timestamps count from 2015, in the writer's zone. */
export const EPOCH_SECONDS = 1_420_070_400;
/** Where Spark notes a type that ORC stores as a plain integer. */
export const SPARK_TYPE_KEY = "spark.sql.catalyst.type";

// The members of messages.
export const PostScript = {
  footerLength: 1,
  codec: 2,
  blockSize: 3,
  version: 4,
  metadataLength: 5,
  writerVersion: 6,
  magic: 8000,
} as const;
// prettier-ignore
export const FileFooter = {
  headerLength: 1, contentLength: 2, stripes: 3, types: 4, rows: 6, statistics: 7, rowIndexStride: 8, writer: 9, encryption: 10,
  calendar: 11, software: 12,
} as const;
export const StripeInfo = { offset: 1, indexLength: 2, dataLength: 3, footerLength: 4, rows: 5 } as const;
export const StripeFooter = { streams: 1, encodings: 2, timeZone: 3 } as const;
export const StreamInfo = { kind: 1, column: 2, length: 3 } as const;
export const ColumnEncoding = { kind: 1, dictionarySize: 2 } as const;
export const TypeInfo = { kind: 1, children: 2, names: 3, precision: 5, scale: 6, attributes: 7 } as const;
// prettier-ignore
export const Statistics = {
  values: 1, integers: 2, doubles: 3, strings: 4, booleans: 5, decimals: 6, dates: 7, timestamps: 9, hasNull: 10,
} as const;
/** Of the statistics for each kind of value. */
export const Range = { min: 1, max: 2, sum: 3, utcMin: 3, utcMax: 4 } as const;

/** The widths of packed integers, by their codes. */
export const BIT_WIDTHS = [...Array.from({ length: 24 }, (_, code) => code + 1), 26, 28, 30, 32, 40, 48, 56, 64];
export const Run = { repeat: 0, direct: 1, patched: 2, delta: 3 } as const;
export const MAX_RUN = 512;
export const MIN_REPEAT = 3;
