import { batchOfRows } from "../../src/batch/build.js";
import type { FileFormat } from "../../src/sources/format.js";
import { loadFormat } from "../../src/sources/registry.js";
import { parseSchema } from "../../src/sql/index.js";
import type { Value } from "../../src/types/value.js";
import { fileOf } from "./support.js";

export const FORMATS = ["parquet", "orc", "arrow"] as const;
export const GROUP_ROWS: Record<string, string> = {
  parquet: "parquet.block.row.count.limit",
  orc: "orc.stripe.row.count",
};

const settings = { ansi: true, timeZone: "UTC", caseSensitive: false, threads: 1, get: () => undefined };

export async function planOf(name: string, schema: string, options: Record<string, string> = {}) {
  const format = (await loadFormat(name)) as FileFormat;
  const fields = parseSchema(schema);
  return {
    format,
    types: fields.map(({ type }) => type),
    ...format.planWrite({ fields, options, settings, typed: false }),
  };
}

/** A file of engine values. */
export async function bytesFor(
  name: string,
  schema: string,
  rows: readonly Value[][],
  options?: Record<string, string>,
  batchRows = 8192,
): Promise<Buffer> {
  const { format, types, spec } = await planOf(name, schema, options);
  const pieces: Buffer[] = [];
  const writer = await format.createWriter(spec, { write: (bytes) => void pieces.push(Buffer.from(bytes)) });
  for (let from = 0; from < rows.length; from += batchRows)
    await writer.write(batchOfRows(rows.slice(from, from + batchRows), types));
  await writer.finish();
  return Buffer.concat(pieces);
}

export const written = async (...args: Parameters<typeof bytesFor>): Promise<string> =>
  fileOf(await bytesFor(...args), `data.${args[0]}`);

export const rowsBy = (count: number, row: (i: number) => Value[]): Value[][] =>
  Array.from({ length: count }, (_, i) => row(i));
