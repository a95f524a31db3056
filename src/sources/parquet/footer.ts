import { viewOf } from "../../batch/take.js";
import { booleanOption, choiceOption } from "../../values/options.js";
import type { Bounds } from "../columnar/bounds.js";
import type { OldCalendar } from "../columnar/calendar.js";
import { checkedSize, MAX_BLOCK_BYTES } from "../columnar/limits.js";
import { footerCache, latin1, type OpenFile, utf8 } from "../columnar/open-file.js";
import { fieldsFromJson } from "../columnar/spark-schema.js";
import type { Footer, RowGroup } from "../columnar/table.js";
import type { OpenRequest } from "../format.js";
import type { TypeChoices } from "./leaf-types.js";
import type { Chunk } from "./pages.js";
import type { RowGroupPart } from "./read.js";
import { leavesOf, readSchema } from "./schema.js";
import { boundsOf } from "./statistics.js";
import { CODECS, type ColumnChunk, type FileMetaData, readStruct, type RowGroupMetaData } from "./thrift.js";

export const MAGIC = "PAR1";
export const WRITER_NAME = "flintset";
export const SPARK_SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";
export const SPARK_VERSION_KEY = "org.apache.spark.version";

interface StoredFooter {
  readonly metadata: FileMetaData;
  readonly notes: ReadonlyMap<string, string>;
  readonly footerBytes: number;
  /** The footer as it was last understood, and the choices that went into that. */
  understood?: { readonly key: string; readonly footer: Footer<RowGroupPart> };
}

function parseFooter(file: OpenFile): StoredFooter {
  const tail = file.size < 12 ? new Uint8Array(8) : file.read(file.size - 8, 8);
  const magic = latin1(tail.subarray(4));
  if (magic === "PARE") throw new Error("it is encrypted, which is not supported.");
  if (magic !== MAGIC) throw new Error(`it is not a Parquet file, or is cut short: it does not end with ${MAGIC}.`);
  const footerBytes = checkedSize(
    viewOf(tail).getUint32(0, true),
    Math.min(file.size - 12, MAX_BLOCK_BYTES),
    "the footer's size",
  );
  const metadata = readStruct<FileMetaData>(file.read(file.size - 8 - footerBytes, footerBytes)).struct;
  if (!Array.isArray(metadata.field_2) || !Array.isArray(metadata.field_4))
    throw new Error("its footer lacks the schema or the row groups.");
  const notes = new Map(
    metadata.field_5?.map(({ field_1: key, field_2: value }) => [utf8(key), value ? utf8(value) : ""]),
  );
  return { metadata, notes, footerBytes };
}

const cachedFooter = footerCache(parseFooter);

function choicesFor(notes: StoredFooter["notes"], { options, settings }: OpenRequest): TypeChoices {
  const isSet = (key: string, byDefault: boolean): boolean =>
    (settings.get(key)?.toLowerCase() ?? String(byDefault)) === "true";
  const version = notes.get(SPARK_VERSION_KEY);
  const zone = notes.get("org.apache.spark.timeZone") ?? settings.timeZone;

  /** Spark's own files tell their calendar. For others it is the user's word. */
  function calendarOf(option: string, firstModern: string, legacyKey: string): OldCalendar | undefined {
    if (version !== undefined)
      return version < firstModern || notes.has(legacyKey) ? { zone, refuse: false } : undefined;
    const mode =
      choiceOption(options, option, ["CORRECTED", "LEGACY", "EXCEPTION"]) ??
      settings.get(`spark.sql.parquet.${option}InRead`)?.toUpperCase();
    return mode === "LEGACY" || mode === "EXCEPTION" ? { zone, refuse: mode === "EXCEPTION" } : undefined;
  }

  return {
    binaryAsString: isSet("spark.sql.parquet.binaryAsString", false),
    nanosAsLong: isSet("spark.sql.legacy.parquet.nanosAsLong", false),
    infersNtz: isSet("spark.sql.parquet.inferTimestampNTZ.enabled", true),
    calendar: calendarOf("datetimeRebaseMode", "3.0.0", "org.apache.spark.legacyDateTime"),
    int96Calendar: calendarOf("int96RebaseMode", "3.1.0", "org.apache.spark.legacyINT96"),
  };
}

function chunkOf(column: ColumnChunk | undefined): Chunk {
  if (column?.field_8) throw new Error("a column is encrypted, which is not supported.");
  if (column?.field_1?.length) throw new Error("it only points to data in other files. Read those.");
  if (!column?.field_3) throw new Error("a row group lacks a column.");
  const { field_4: codec, field_5: values, field_7: length, field_9: data, field_11: dictionary } = column.field_3;
  if (!CODECS[codec]) throw new Error(`it uses the unknown compression numbered ${codec}.`);
  // Some writers put 0 for a page that is not there.
  const offset = dictionary && (dictionary < data || !data) ? dictionary : data;
  return { offset: Number(offset), length: Number(length), codec: CODECS[codec], values: Number(values) };
}

function understand(
  { metadata, notes }: StoredFooter,
  choices: TypeChoices,
  verifiesChecksums: boolean,
): Footer<RowGroupPart> {
  const { fields, shapes } = readSchema(metadata.field_2, choices);
  const mindsNaN = metadata.field_6 instanceof Uint8Array && utf8(metadata.field_6).startsWith(WRITER_NAME);

  function groupOf({ field_1: chunks, field_3: declaredRows }: RowGroupMetaData): RowGroup<RowGroupPart> {
    const rows = checkedSize(declaredRows, Number.MAX_SAFE_INTEGER, "a row group's number of rows");
    // A count of rows reads no page, so this is all that stands between a damaged number and the answer.
    if (chunks.some(({ field_3: column }) => column && column.field_5 < rows))
      throw new Error("a row group has more rows than its columns have values.");
    const known: Bounds[] = [];
    return {
      rows,
      bounds(column) {
        const leaf = shapes[column];
        const chunk = leaf.kind === "leaf" ? chunks[leaf.index]?.field_3 : undefined;
        if (leaf.kind !== "leaf" || !chunk) return {};
        const isTypeOrder = !metadata.field_7 || metadata.field_7[leaf.index]?.field_1 !== undefined;
        return (known[column] ??= boundsOf(chunk, leaf, { isTypeOrder, mindsNaN }));
      },
      plan(wanted) {
        const columns = wanted.map((column) => ({
          shape: shapes[column],
          chunks: leavesOf(shapes[column]).map(({ index }) => chunkOf(chunks[index])),
        }));
        const bytes = columns.flatMap((column) => column.chunks).reduce((sum, { length }) => sum + length, 0);
        return { part: { columns, verifiesChecksums }, bytes };
      },
    };
  }

  return {
    fields,
    declaredFields: fieldsFromJson(notes.get(SPARK_SCHEMA_KEY)),
    groups: metadata.field_4!.map(groupOf),
  };
}

async function understoodFooter(path: string, version: string, request: OpenRequest): Promise<Footer<RowGroupPart>> {
  const stored = await cachedFooter(path, version);
  const choices = choicesFor(stored.notes, request);
  const verifiesChecksums = booleanOption(request.options, "parquet.page.verify-checksum.enabled") ?? false;
  const key = JSON.stringify([choices, verifiesChecksums]);
  if (stored.understood?.key !== key)
    stored.understood = { key, footer: understand(stored, choices, verifiesChecksums) };
  return stored.understood.footer;
}

/** Thrift does not hold a member to its type, so damage can put anything anywhere. */
export function readFooter(path: string, version: string, request: OpenRequest): Promise<Footer<RowGroupPart>> {
  return understoodFooter(path, version, request).catch((cause: unknown) => {
    throw cause instanceof TypeError ? new Error("its footer is damaged.", { cause }) : cause;
  });
}
