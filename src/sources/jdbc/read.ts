import { vectorOf } from "../../batch/build.js";
import type { Batch, Vector } from "../../batch/vector.js";
import { SparkError } from "../../types/errors.js";
import { quoteName } from "../../types/sql-type.js";
import { cellReader } from "./cells.js";
import { Connection } from "./connection.js";
import type { Cell, CellRow, Column } from "./dialect.js";
import type { Address } from "./url.js";

export interface Select {
  readonly sql: string;
  readonly parameters: readonly Cell[];
}

export interface ReadSpec {
  readonly address: Address;
  readonly description: string;
  readonly columns: readonly Column[];
  readonly select: Select;
  /** The same without its filters on text, for a server that refuses them. */
  readonly withoutText?: Select;
  readonly fetchSize?: number;
  readonly timeZone: string;
}

export async function startReading(connection: Connection): Promise<void> {
  const first = connection.address.properties.sessioninitstatement;
  if (first) await connection.run(first);
  await connection.ask((client) => client.startReading());
}

function vectorReaders(connection: Connection, spec: ReadSpec): ((rows: readonly CellRow[]) => Vector)[] {
  return spec.columns.map((column, index) => {
    const read = cellReader(column, connection.dialect, spec.address, spec.timeZone);
    return (rows) => {
      try {
        return vectorOf(
          rows.map((row) => (row[index] === null ? null : read(row[index]))),
          column.castTo ?? column.type,
        );
      } catch (error) {
        if (!(error instanceof SparkError)) throw error;
        const reason = `${spec.description}, column ${quoteName(column.name)}: ${error.reason}`;
        throw new SparkError(error.condition, reason, { place: { field: column.name } });
      }
    };
  });
}

export async function* readRows(spec: ReadSpec, signal?: AbortSignal): AsyncGenerator<Batch> {
  const connection = await Connection.open(spec.address, signal);
  let hasGivenRows = false;
  try {
    await startReading(connection);
    const readers = vectorReaders(connection, spec);
    const { sql, parameters } = spec.select;
    const chunks = await connection.ask(async (client) => client.stream(sql, parameters, spec.fetchSize));
    for (;;) {
      const { done, value: rows } = await connection.ask(() => chunks.next());
      if (done) return;
      hasGivenRows = true;
      yield { length: rows.length, columns: readers.map((read) => read(rows)) };
    }
  } catch (error) {
    const isAboutText = error instanceof SparkError && connection.dialect.refusesText(error.cause);
    if (hasGivenRows || !isAboutText || !spec.withoutText) throw error;
  } finally {
    await connection.close();
  }
  yield* readRows({ ...spec, select: spec.withoutText, withoutText: undefined }, signal);
}
