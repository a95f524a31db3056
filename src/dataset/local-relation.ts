import { batchSize } from "../batch/size.js";
import { type Batch, BATCH_ROWS } from "../batch/vector.js";
import { declaredType } from "../columns/declared-codecs.js";
import { type Codec, columnsOf, spreadsToColumns } from "../encoders/codec.js";
import { batchEncoder } from "../encoders/compile.js";
import { newAttribute } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import type { LocalSplit, Relation } from "../plan/relation.js";
import type { Field } from "../types/sql-type.js";

const SPLIT_ROWS = 8 * BATCH_ROWS;
const BYTES_A_VALUE = 12;
/** A guess at the length of a stream: enough that a join holds the other side in memory. */
const STREAM_ROWS = 1_000_000;

const streams = new WeakSet<Relation>();

/** Whether reading the relation runs a user's iterator, which may not give the same rows twice. */
export const isStream = (relation: Relation): boolean => streams.has(relation);

/** The codec's columns, with types that remember how they decode. */
function declaredColumns(codec: Codec): Field[] {
  const codecs = spreadsToColumns(codec) ? codec.fields.map((field) => field.codec) : [codec];
  return columnsOf(codec).map((field, index) => ({ ...field, type: declaredType(codecs[index]) }));
}

function scanOf(relation: Relation): Plan {
  const output = relation.fields.map(newAttribute);
  return { kind: "scan", inputs: [], output, relation, columns: output.map((_, index) => index), filters: [] };
}

/** Only the columns that a query needs are encoded, as it reads them. */
export function scanArray(values: readonly unknown[], codec: Codec): Plan {
  return scanOf({
    description: `array of ${values.length} ${values.length === 1 ? "row" : "rows"}`,
    fields: declaredColumns(codec),
    estimatedRows: values.length,
    splits({ columns, limit = Infinity }) {
      const encode = batchEncoder(codec, columns);
      const length = Math.min(values.length, limit);
      const split = (start: number, end: number): LocalSplit => ({
        rows: end - start,
        bytes: (end - start) * columns.length * BYTES_A_VALUE,
        *read(): Generator<Batch> {
          for (let from = start; from < end; from += BATCH_ROWS)
            yield encode(values, from, Math.min(from + BATCH_ROWS, end));
        },
      });
      const starts = Array.from({ length: Math.ceil(length / SPLIT_ROWS) }, (_, index) => index * SPLIT_ROWS);
      return Promise.resolve(starts.map((start) => split(start, Math.min(start + SPLIT_ROWS, length))));
    },
  });
}

export function scanBatches(description: string, fields: readonly Field[], batches: readonly Batch[]): Plan {
  const split = (batch: Batch): LocalSplit => ({ rows: batch.length, bytes: batchSize(batch), read: () => [batch] });
  return scanOf({
    description,
    fields,
    estimatedRows: batches.reduce((rows, { length }) => rows + length, 0),
    splits: ({ columns }) =>
      Promise.resolve(
        batches.map((batch) => split({ ...batch, columns: columns.map((column) => batch.columns[column]) })),
      ),
  });
}

export function scanStream(
  description: string,
  open: (signal: AbortSignal) => AsyncIterable<readonly unknown[]>,
  codec: Codec,
): Plan {
  const relation: Relation = {
    description,
    fields: declaredColumns(codec),
    estimatedRows: STREAM_ROWS,
    splits({ columns }) {
      const encode = batchEncoder(codec, columns);
      async function* read(signal: AbortSignal): AsyncGenerator<Batch> {
        for await (const values of open(signal)) yield encode(values, 0, values.length);
      }
      return Promise.resolve([{ rows: STREAM_ROWS, bytes: STREAM_ROWS * columns.length * BYTES_A_VALUE, read }]);
    },
  };
  streams.add(relation);
  return scanOf(relation);
}
