import { type Field, type SqlType, structType, typeName } from "../../../types/sql-type.js";
import { textOption } from "../../../values/options.js";
import { chooseCodec, type Compress, loadCompressor, type WrittenCodec } from "../../columnar/codecs/index.js";
import { nullableFields } from "../../columnar/evolve.js";
import {
  CountingSink,
  GROUP_LIMITS,
  type GroupLimits,
  type GroupWriter,
  inGroups,
  sizeOption,
} from "../../columnar/groups.js";
import { checkWrittenSize } from "../../columnar/limits.js";
import { checkWritable } from "../../columnar/spark-schema.js";
import type { Batch } from "../../../batch/vector.js";
import type { ByteSink, FileWriter, FileWriteRequest } from "../../format.js";
import { pack, WRITTEN_BLOCK_BYTES } from "../blocks.js";
import {
  CODECS,
  FileFooter,
  Kind,
  MAGIC,
  PostScript,
  PROLEPTIC_CALENDAR,
  SPARK_TYPE_KEY,
  StreamInfo,
  StripeFooter,
  StripeInfo,
  TypeInfo,
} from "../definitions.js";
import { type Members, writeMessage } from "../protobuf.js";
import { STORED_AS } from "../schema.js";
import { childTypes, ColumnWriter } from "./column.js";
import type { ColumnStatistics } from "./statistics.js";

export interface OrcWriteSpec {
  readonly fields: readonly Field[];
  readonly codec: Exclude<WrittenCodec, "gzip">;
  readonly limits: GroupLimits;
}

/** With the extensions that Spark gives them. */
const WRITTEN_CODECS = {
  none: ["none", ""],
  uncompressed: ["none", ""],
  snappy: ["snappy", ".snappy"],
  zlib: ["deflate", ".zlib"],
  lz4: ["lz4", ".lz4"],
  zstd: ["zstd", ".zstd"],
  brotli: ["brotli", ".brotli"],
} as const;

/** Version 0.12, packed. */
const FILE_VERSION = Uint8Array.of(0, 12);
/** Tells readers that the statistics have none of the older writers' faults. */
const WRITER_VERSION = 9;

export function planWrite({ fields, options, settings }: FileWriteRequest): { extension: string; spec: OrcWriteSpec } {
  checkWritable("ORC", fields, ["null", "calendarInterval"]);
  const name = textOption(options, "compression", "orc.compress") ?? settings.get("spark.sql.orc.compression.codec");
  const [codec, extension] = chooseCodec("ORC", name ?? "zstd", WRITTEN_CODECS);
  const limits = {
    rows: sizeOption(options, "orc.stripe.row.count") ?? GROUP_LIMITS.rows,
    bytes: sizeOption(options, "orc.stripe.size") ?? GROUP_LIMITS.bytes,
  };
  return { extension: `${extension}.orc`, spec: { fields: nullableFields(fields), codec, limits } };
}

/** Adds the type and those inside it to the list, and gives its number. */
function listTypes(type: SqlType, list: Members[]): number {
  const id = list.push({}) - 1;
  const storedAs = STORED_AS[type.kind];
  list[id] = {
    [TypeInfo.kind]: storedAs ?? Kind[type.kind as keyof typeof Kind],
    [TypeInfo.children]: childTypes(type).map((child) => listTypes(child, list)),
    ...(type.kind === "struct" && { [TypeInfo.names]: type.fields.map(({ name }) => name) }),
    ...(type.kind === "decimal" && { [TypeInfo.precision]: type.precision, [TypeInfo.scale]: type.scale }),
    ...(storedAs !== undefined && { [TypeInfo.attributes]: { 1: SPARK_TYPE_KEY, 2: typeName(type) } }),
  };
  return id;
}

class StripeWriter implements GroupWriter {
  private readonly type: SqlType;
  private columns: readonly ColumnWriter[];
  private readonly totals: readonly ColumnStatistics[];
  private readonly stripes: Members[] = [];
  private readonly stripeStatistics: Uint8Array[] = [];

  constructor(
    private readonly spec: OrcWriteSpec,
    private readonly compress: Compress,
    private readonly sink: CountingSink,
  ) {
    this.type = structType(spec.fields);
    this.columns = new ColumnWriter(this.type).all();
    this.totals = new ColumnWriter(this.type).all().map(({ statistics }) => statistics);
    sink.write(Buffer.from(MAGIC));
  }

  /** Gives the length as stored. */
  private put(bytes: Uint8Array): number {
    checkWrittenSize(bytes.length);
    const stored = this.spec.codec === "none" ? bytes : pack(bytes, this.compress);
    this.sink.write(stored);
    return stored.length;
  }

  add({ columns, length }: Batch): void {
    this.columns[0].addMembers(columns, length);
  }

  heldBytes(): number {
    return this.columns.reduce((bytes, column) => bytes + column.heldBytes, 0);
  }

  endGroup(rows: number): void {
    const offset = this.sink.position;
    const finished = this.columns.map((column) => column.finish());
    const streams = finished.flatMap((column, id) =>
      [...column.streams].map(([kind, stream]) => ({
        [StreamInfo.kind]: kind,
        [StreamInfo.column]: id,
        [StreamInfo.length]: this.put(stream.written()),
      })),
    );
    const dataLength = this.sink.position - offset;
    const footer = writeMessage({
      [StripeFooter.streams]: streams,
      [StripeFooter.encodings]: finished.map(({ encoding }) => encoding),
      [StripeFooter.timeZone]: "GMT",
    });
    this.stripes.push({
      [StripeInfo.offset]: offset,
      [StripeInfo.indexLength]: 0,
      [StripeInfo.dataLength]: dataLength,
      [StripeInfo.footerLength]: this.put(footer),
      [StripeInfo.rows]: rows,
    });
    this.stripeStatistics.push(writeMessage({ 1: this.columns.map(({ statistics }) => statistics.members()) }));
    this.columns.forEach(({ statistics }, id) => this.totals[id].merge(statistics));
    this.columns = new ColumnWriter(this.type).all();
  }

  endFile(): void {
    const types: Members[] = [];
    listTypes(this.type, types);
    const footer = writeMessage({
      [FileFooter.headerLength]: MAGIC.length,
      [FileFooter.contentLength]: this.sink.position,
      [FileFooter.stripes]: this.stripes,
      [FileFooter.types]: types,
      [FileFooter.rows]: this.totals[0].values,
      [FileFooter.statistics]: this.totals.map((statistics) => statistics.members()),
      [FileFooter.rowIndexStride]: 0,
      [FileFooter.calendar]: PROLEPTIC_CALENDAR,
      [FileFooter.software]: "flintset",
    });
    const metadataLength = this.put(writeMessage({ 1: this.stripeStatistics }));
    const postScript = writeMessage({
      [PostScript.footerLength]: this.put(footer),
      [PostScript.codec]: CODECS.indexOf(this.spec.codec),
      [PostScript.blockSize]: WRITTEN_BLOCK_BYTES,
      [PostScript.version]: FILE_VERSION,
      [PostScript.metadataLength]: metadataLength,
      [PostScript.writerVersion]: WRITER_VERSION,
      [PostScript.magic]: MAGIC,
    });
    this.sink.write(Uint8Array.of(...postScript, postScript.length));
  }
}

export async function createWriter(spec: OrcWriteSpec, sink: ByteSink): Promise<FileWriter> {
  return inGroups(new StripeWriter(spec, await loadCompressor(spec.codec), new CountingSink(sink)), spec.limits);
}
