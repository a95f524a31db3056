import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { DataFrame } from "flintset";

export const fixture = (name: string): string =>
  fileURLToPath(new URL(`../fixtures/columnar/${name}`, import.meta.url));

export const everyTypeSql = (rows: number): string =>
  readFileSync(fixture("every-type.sql"), "utf8").replaceAll("ROWS", String(rows));

/** Rows as Spark's text for each value, with binary values in hex. */
export interface Texts {
  readonly schema: string;
  readonly rows: readonly (readonly unknown[])[];
}

export async function textsOf(frame: DataFrame): Promise<Texts> {
  const schema = await frame.schema();
  const casts = schema.fields.map(
    ({ name, dataType }) => `${dataType.simpleString() === "binary" ? "HEX" : "STRING"}(${name})`,
  );
  const rows = await frame.selectExpr(...casts).collect();
  return { schema: schema.simpleString(), rows: rows.map((row) => casts.map((_, i) => row.get(i))) };
}

/** The values of some columns, from rows that have all of `names`. */
export function pick({ rows }: Texts, names: readonly string[], wanted: readonly string[]): unknown[][] {
  return rows.map((row) => wanted.map((name) => row[names.indexOf(name)]));
}
