import { type Field, structType } from "../../../types/sql-type.js";
import { booleanOption, choiceOption, lowerCaseKeys, textOption } from "../../../values/options.js";
import { ByteOutput } from "../../columnar/byte-output.js";
import { chooseCodec, loadCompressor, type WrittenCodec } from "../../columnar/codecs/index.js";
import { nullableFields } from "../../columnar/evolve.js";
import { CountingSink, GROUP_LIMITS, type GroupLimits, inGroups, sizeOption } from "../../columnar/groups.js";
import { checkWritable, typeToJson } from "../../columnar/spark-schema.js";
import type { ByteSink, FileWriter, FileWriteRequest } from "../../format.js";
import { MAGIC, SPARK_SCHEMA_KEY, SPARK_VERSION_KEY, WRITER_NAME } from "../footer.js";
import { CODECS, type RowGroupMetaData } from "../thrift.js";
import { ChunkWriter } from "./chunk.js";
import { writeStruct } from "./encode.js";
import { TIMESTAMP_FORMS, type TimestampForm, writeSchema, type WrittenSchema } from "./schema.js";
import { shred } from "./shred.js";

export interface ParquetWriteSpec {
  readonly fields: readonly Field[];
  readonly codec: Exclude<WrittenCodec, "deflate">;
  readonly timestamps: TimestampForm;
  readonly usesDictionary: boolean;
  readonly limits: GroupLimits;
}

/** With the extensions that Spark gives them. Parquet has withdrawn its first LZ4 codec, so `lz4` means the second. */
const WRITTEN_CODECS = {
  none: ["none", ""],
  uncompressed: ["none", ""],
  snappy: ["snappy", ".snappy"],
  gzip: ["gzip", ".gz"],
  brotli: ["brotli", ".br"],
  lz4: ["lz4", ".lz4raw"],
  lz4_raw: ["lz4", ".lz4raw"],
  zstd: ["zstd", ".zstd"],
} as const;

const TIMESTAMP_SETTING = "spark.sql.parquet.outputTimestampType";
/** Spark takes a file with no version in it to be in an unknown calendar. From this one on, it is today's. */
const CALENDAR_VERSION = "3.1.0";

export function planWrite({ fields, options, settings }: FileWriteRequest): {
  extension: string;
  spec: ParquetWriteSpec;
} {
  checkWritable("Parquet", fields, ["calendarInterval"]);
  const name =
    textOption(options, "compression", "parquet.compression") ?? settings.get("spark.sql.parquet.compression.codec");
  const [codec, extension] = chooseCodec("Parquet", name ?? "snappy", WRITTEN_CODECS);
  const form = lowerCaseKeys([[TIMESTAMP_SETTING, settings.get(TIMESTAMP_SETTING) ?? TIMESTAMP_FORMS[0]]]);
  const spec = {
    fields: nullableFields(fields),
    codec,
    timestamps: choiceOption(form, TIMESTAMP_SETTING, TIMESTAMP_FORMS)!,
    usesDictionary: booleanOption(options, "parquet.enable.dictionary") ?? true,
    limits: {
      rows: sizeOption(options, "parquet.block.row.count.limit") ?? GROUP_LIMITS.rows,
      bytes: sizeOption(options, "parquet.block.size") ?? GROUP_LIMITS.bytes,
    },
  };
  return { extension: `${extension}.parquet`, spec };
}

function footerOf(
  fields: readonly Field[],
  { elements, leaves }: WrittenSchema,
  groups: RowGroupMetaData[],
): Uint8Array {
  const notes = [
    [SPARK_VERSION_KEY, CALENDAR_VERSION],
    [SPARK_SCHEMA_KEY, typeToJson(structType(fields))],
  ];
  const footer = new ByteOutput();
  footer.append(
    writeStruct({
      field_1: 1,
      field_2: [...elements],
      field_3: groups.reduce((rows, group) => rows + group.field_3, 0n),
      field_4: groups,
      field_5: notes.map(([key, value]) => ({ field_1: Buffer.from(key), field_2: Buffer.from(value) })),
      // Parquet's Java library ignores the statistics of a writer whose name is not in this form.
      field_6: Buffer.from(`${WRITER_NAME} version 1`),
      field_7: leaves.flat().map(() => ({ field_1: {} })),
    }),
  );
  footer.uint32(footer.length);
  footer.append(Buffer.from(MAGIC));
  return footer.written();
}

export async function createWriter(spec: ParquetWriteSpec, target: ByteSink): Promise<FileWriter> {
  const { fields, codec, usesDictionary } = spec;
  const options = { codec: CODECS.indexOf(codec), compress: await loadCompressor(codec), usesDictionary };
  const schema = writeSchema(fields, spec.timestamps);
  const newChunks = (): ChunkWriter[][] =>
    schema.leaves.map((leaves) => leaves.map((leaf) => new ChunkWriter(leaf, options)));
  const [sink, groups] = [new CountingSink(target), new Array<RowGroupMetaData>()];
  let chunks = newChunks();
  sink.write(Buffer.from(MAGIC));
  return inGroups(
    {
      add({ columns }) {
        columns.forEach((vector, column) =>
          shred(vector, fields[column].type).forEach((leaf, i) => chunks[column][i].add(leaf)),
        );
      },
      heldBytes: () => chunks.flat().reduce((bytes, chunk) => bytes + chunk.heldBytes, 0),
      endGroup(rows) {
        const columns = chunks.flat().map((chunk) => ({ field_2: 0n, field_3: chunk.finish(sink) }));
        const bytes = columns.reduce((sum, column) => sum + column.field_3.field_6, 0n);
        groups.push({ field_1: columns, field_2: bytes, field_3: BigInt(rows) });
        chunks = newChunks();
      },
      endFile: () => sink.write(footerOf(fields, schema, groups)),
    },
    spec.limits,
  );
}
