// The reading half of a format whose files have a footer that gives a schema and groups of rows.
import { constantVector } from "../../batch/build.js";
import { BATCH_ROWS, type Batch } from "../../batch/vector.js";
import type { ScanFilter, ScanRequest } from "../../plan/relation.js";
import { type Field, sameType, type SqlType } from "../../types/sql-type.js";
import { booleanOption } from "../../values/options.js";
import { reading } from "../files/errors.js";
import type { Batches, DataFile, FileFormat, FileSplit, FileTable, OpenRequest } from "../format.js";
import { type Bounds, combineBounds, mayPass } from "./bounds.js";
import { columnConverter, type Evolution, fieldFinder, mergeFields, nullableFields } from "./evolve.js";
import { OpenFile, versionOf } from "./open-file.js";

/** A row group, stripe or record batch. Columns are by position in the file. */
export interface RowGroup<Part> {
  readonly rows: number;
  bounds(column: number): Bounds;
  /** What any thread needs to read these columns, as plain data, and about how many bytes they hold. */
  plan(columns: readonly number[]): { readonly part: Part; readonly bytes: number };
}

export interface Footer<Part> {
  readonly fields: readonly Field[];
  /** The types that the writer meant, where it noted them and they say more than the format can. */
  readonly declaredFields?: readonly Field[];
  /** Whether the names mean nothing, so that columns are matched by position. */
  readonly isPositional?: boolean;
  readonly groups: readonly RowGroup<Part>[];
}

export interface ColumnarReader<Part> extends Pick<Evolution, "castsFreely" | "mismatch"> {
  /** As in the names of settings. */
  readonly name: string;
  footer(path: string, version: string, request: OpenRequest): Promise<Footer<Part>>;
  /** Loads what it needs, and gives batches of the first `rows` rows. There is at least one column. */
  read(file: OpenFile, part: Part, rows: number): Promise<Batches>;
}

export interface ColumnarSpec<Part> {
  readonly path: string;
  readonly version: string;
  readonly rows: number;
  /** Absent if the file has none of the columns. */
  readonly part?: Part;
  /** Each with its place among the part's columns and its type there, if the file has it. */
  readonly columns: readonly {
    readonly field: Field;
    readonly stored?: { readonly at: number; readonly type: SqlType };
  }[];
  readonly rules: Evolution;
}

/** Past this many files, estimates are scaled up from the first ones. */
const SAMPLED_FILES = 64;
const ONLY_NULLS: Bounds = { hasValues: false };

const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);

/** A file's footer, as it bears on the table's fields. */
class FileView<Part> {
  private readonly positions: readonly number[];

  constructor(
    readonly footer: Footer<Part>,
    private readonly fields: readonly Field[],
    private readonly rules: Evolution,
  ) {
    const find = fieldFinder(footer.fields, rules.caseSensitive);
    const byName = fields.map(({ name }) => find(name));
    const isPositional = footer.isPositional && !byName.some((position) => position >= 0);
    this.positions = isPositional ? fields.map((_, i) => (i < footer.fields.length ? i : -1)) : byName;
  }

  bounds(group: RowGroup<Part>, column: number): Bounds {
    const position = this.positions[column];
    if (position < 0) return ONLY_NULLS;
    return sameType(this.footer.fields[position].type, this.fields[column].type) ? group.bounds(position) : {};
  }

  splits(
    path: string,
    version: string,
    { columns: wanted, filters, limit = Infinity }: ScanRequest,
  ): FileSplit<ColumnarSpec<Part>>[] {
    const { footer, fields, positions, rules } = this;
    const read = wanted.map((column) => positions[column]).filter((position) => position >= 0);
    const columns = wanted.map((column) => {
      const position = positions[column];
      return {
        field: fields[column],
        stored: position < 0 ? undefined : { at: read.indexOf(position), type: footer.fields[position].type },
      };
    });
    const splits: FileSplit<ColumnarSpec<Part>>[] = [];
    for (const group of footer.groups) {
      const rows = Math.min(group.rows, limit);
      const passes = (filter: ScanFilter): boolean =>
        mayPass(filter, fields[filter.column].type, this.bounds(group, filter.column));
      if (rows === 0 || !filters.every(passes)) continue;
      const { part, bytes } = read.length > 0 ? group.plan(read) : { part: undefined, bytes: 0 };
      splits.push({
        rows,
        bytes: Math.ceil((bytes * rows) / group.rows),
        spec: { path, version, rows, part, columns, rules },
      });
      limit -= rows;
    }
    return splits;
  }
}

/** The table's fields, and the footers that were read on the way, from which estimates are made. */
async function survey<Part>(
  reader: ColumnarReader<Part>,
  request: OpenRequest,
): Promise<{ fields: readonly Field[]; sample: Map<DataFile, Footer<Part>> }> {
  const { files, options, settings, schema } = request;
  const merges =
    !schema &&
    (booleanOption(options, "mergeSchema") ??
      settings.get(`spark.sql.${reader.name}.mergeSchema`)?.toLowerCase() === "true");
  const skipsCorrupt = booleanOption(options, "ignoreCorruptFiles");
  const sample = new Map<DataFile, Footer<Part>>();
  let fields = schema;
  for (const [index, file] of files.entries()) {
    const isNeeded = merges || !fields?.length;
    if (!isNeeded && index >= SAMPLED_FILES) break;
    await reading(file.path, async () => {
      // A damaged file that the schema does not depend on fails only a query that reads it.
      const footer = await reader.footer(file.path, versionOf(file.path), request).catch((error: unknown) => {
        if (isNeeded && !schema && !(skipsCorrupt && (fields || index < files.length - 1))) throw error;
      });
      if (!footer) return;
      if (sample.size < SAMPLED_FILES) sample.set(file, footer);
      if (isNeeded && !schema)
        fields = mergeFields(
          fields ?? [],
          nullableFields(footer.declaredFields ?? footer.fields),
          settings.caseSensitive,
        );
    });
  }
  return { fields: nullableFields(fields ?? []), sample };
}

async function openTable<Part>(
  reader: ColumnarReader<Part>,
  request: OpenRequest,
): Promise<FileTable<ColumnarSpec<Part>>> {
  const { files, settings } = request;
  const { fields, sample } = await survey(reader, request);
  const rules = {
    caseSensitive: settings.caseSensitive,
    timeZone: settings.timeZone,
    castsFreely: reader.castsFreely,
    mismatch: reader.mismatch,
  };
  const views = [...sample.values()].map((footer) => new FileView(footer, fields, rules));
  const sampledRows = sum(views.flatMap(({ footer }) => footer.groups.map(({ rows }) => rows)));
  const sampledBytes = sum([...sample.keys()].map(({ size }) => size));
  const statistics: Bounds[] = [];
  const boundsOf = (column: number): Bounds[] =>
    views.flatMap((view) => view.footer.groups.map((group) => view.bounds(group, column)));
  return {
    fields,
    estimatedRows: Math.round(sampledRows * (sum(files.map(({ size }) => size)) / (sampledBytes || 1))),
    statistics: (column) =>
      (statistics[column] ??= sample.size < files.length ? {} : combineBounds(boundsOf(column), fields[column].type)),
    async splits({ path }, scan) {
      const version = versionOf(path);
      return new FileView(await reader.footer(path, version, request), fields, rules).splits(path, version, scan);
    },
  };
}

/** The lengths of the batches that so many rows make. */
export function* batchLengths(rows: number): Generator<number> {
  for (; rows > 0; rows -= BATCH_ROWS) yield Math.min(rows, BATCH_ROWS);
}

function* withoutColumns(rows: number): Generator<Batch> {
  for (const length of batchLengths(rows)) yield { length, columns: [] };
}

async function* readSplit<Part>(
  reader: ColumnarReader<Part>,
  { path, version, rows, part, columns, rules }: ColumnarSpec<Part>,
): AsyncGenerator<Batch> {
  const makers = columns.map(({ field, stored }) => {
    if (!stored) return (batch: Batch) => constantVector(null, field.type, batch.length);
    const convert = columnConverter(stored.type, field, rules);
    return (batch: Batch) => convert(batch.columns[stored.at]);
  });
  const file = new OpenFile(path);
  try {
    if (versionOf(path) !== version) throw new Error("it was changed while it was being read.");
    for await (const batch of part === undefined ? withoutColumns(rows) : await reader.read(file, part, rows)) {
      yield { length: batch.length, columns: makers.map((make) => make(batch)) };
    }
  } finally {
    file.close();
  }
}

export function columnarReading<Part>(
  reader: ColumnarReader<Part>,
): Pick<FileFormat<ColumnarSpec<Part>>, "kind" | "open" | "read"> {
  return { kind: "file", open: (request) => openTable(reader, request), read: (spec) => readSplit(reader, spec) };
}
