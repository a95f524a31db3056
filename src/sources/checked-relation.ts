import { constantVector } from "../batch/build.js";
import { rowNumbers, sliceRows, takeRows } from "../batch/take.js";
import type { Batch } from "../batch/vector.js";
import { columnsOf, conformsWhole, type StructCodec } from "../encoders/codec.js";
import { conformKeepsValues } from "../encoders/compile.js";
import type { PortableSplit, Relation, ScanRequest, SourceRequest, Split } from "../plan/relation.js";
import type { Settings } from "../types/settings.js";
import { type Field, field, NULL } from "../types/sql-type.js";
import { type ParseMode, parseModeOption } from "../values/options.js";
import { type Conformance, createConformer, matchFields, structCodecOf } from "./conform.js";
import { recordError } from "./files/errors.js";
import type { Fault, SourceBatch } from "./format.js";

/** The format of a split that checks the rows of another. */
export const CHECKED = "checked";

export interface RowCheck {
  readonly mode: ParseMode;
  readonly source: string;
  readonly conformance?: Conformance;
  /** The columns to give, among those that were checked. */
  readonly output: readonly number[];
}

export interface CheckedSpec {
  readonly split: PortableSplit;
  readonly check: RowCheck;
}

const allOf = (items: readonly unknown[]): number[] => items.map((_, index) => index);

/** Applies a codec to a relation's rows, and the option `mode` to those that are bad. */
export function checkedRelation(inner: Relation, request: SourceRequest, settings: Settings): Relation {
  const codec = request.codec && structCodecOf(request.codec);
  const mode = parseModeOption(request.options) ?? (codec ? "FAILFAST" : "PERMISSIVE");
  if (!codec && mode === "PERMISSIVE") return inner;
  const fields = codec ? columnsOf(codec) : inner.fields;
  const sources = codec
    ? matchFields(codec, inner, settings)
    : inner.fields.map((member, column) => ({ ...member, column }));

  /** The inner column that holds a field's very values, if one does. */
  function sameColumn(column: number): number | undefined {
    if (!codec) return column;
    return !conformsWhole(codec) && conformKeepsValues(codec.fields[column].codec, sources[column].type)
      ? sources[column].column
      : undefined;
  }

  async function splits(scan: ScanRequest): Promise<Split[]> {
    const isWhole = codec !== undefined && conformsWhole(codec);
    // Which rows are dropped must not depend on the columns that a query happens to use.
    const checked = isWhole || mode === "DROPMALFORMED" ? allOf(fields) : scan.columns;
    const inputs = isWhole ? sources : checked.map((column) => sources[column]);
    const check: RowCheck = {
      mode,
      source: inner.description,
      conformance: codec && conformanceOf(codec, checked, inputs, settings.timeZone),
      output: scan.columns.map((column) => checked.indexOf(column)),
    };
    const parts = await inner.splits({
      columns: inputs.flatMap(({ column }) => column ?? []),
      filters: scan.filters.flatMap((filter) => {
        const column = sameColumn(filter.column);
        return column === undefined ? [] : [{ ...filter, column }];
      }),
      limit: mode === "DROPMALFORMED" ? undefined : scan.limit,
      threads: scan.threads,
    });
    return parts.map((split): Split => {
      const size = { rows: split.rows, bytes: split.bytes };
      if ("read" in split) return { ...size, read: (signal) => checkRows(split.read(signal), check) };
      return { ...size, format: CHECKED, spec: { split, check } satisfies CheckedSpec };
    });
  }

  const { description, estimatedRows, fixedPartitions } = inner;
  const statistics: Relation["statistics"] = (column) => {
    const same = sameColumn(column);
    return (same !== undefined && inner.statistics?.(same)) || {};
  };
  return { description, fields, estimatedRows, fixedPartitions, statistics, splits };
}

function conformanceOf(
  codec: StructCodec,
  columns: readonly number[],
  sources: readonly (Field & { column?: number })[],
  timeZone: string,
): Conformance {
  return {
    // Only the fields that are read travel, so that another's refinement cannot keep the scan off the workers.
    whole: conformsWhole(codec) ? codec : undefined,
    fields: columns.map((column) => codec.fields[column]),
    inputs: sources.map(({ name, type }) => field(name, type)),
    absent: sources.flatMap(({ column }, index) => (column === undefined ? [index] : [])),
    timeZone,
  };
}

export async function* checkRows(
  batches: AsyncIterable<SourceBatch> | Iterable<SourceBatch>,
  { mode, source, conformance, output }: RowCheck,
): AsyncGenerator<Batch> {
  const conform = conformance && createConformer(conformance, mode === "PERMISSIVE");
  for await (const batch of batches) {
    const faults = new Map<number, Fault>(mode === "PERMISSIVE" ? [] : batch.faults);
    let columns = batch.columns.slice();
    for (const index of conformance?.absent ?? []) columns.splice(index, 0, constantVector(null, NULL, batch.length));
    if (conform) columns = conform({ length: batch.length, columns }, faults, mode !== "DROPMALFORMED");
    const checked = { length: batch.length, columns: output.map((column) => columns[column]) };
    if (faults.size === 0) yield checked;
    else if (mode === "DROPMALFORMED") {
      const good = rowNumbers(batch.length).filter((row) => !faults.has(row));
      if (good.length > 0) yield takeRows(checked, good);
    } else {
      const row = [...faults.keys()].reduce((a, b) => Math.min(a, b));
      const fault = (mode === "PERMISSIVE" && batch.faults?.get(row)) || faults.get(row)!;
      const error = (await batch.errorAt?.(row, fault)) ?? recordError(fault, { file: source });
      // A query that stops before the bad record does not fail.
      if (row > 0) yield sliceRows(checked, 0, row);
      throw error;
    }
  }
}
