import { inspect } from "node:util";
import { Dataset } from "../../dataset/dataset.js";
import { RDD } from "../../dataset/rdd/rdd.js";
import { printable } from "../../dataset/table-text.js";
import { printTable } from "../results.js";
import { hasColors, print, printableLines } from "../terminal.js";

const PREVIEW_ROWS = 10;
export const CELL_WIDTH = 40;

/** Data in strings is escaped by `inspect`, but not that in an error's message. */
function inspected(value: unknown): string {
  const plain = inspect(value, { depth: 4 });
  const safe = printableLines(plain);
  return safe === plain && hasColors(process.stdout) ? inspect(value, { depth: 4, colors: true }) : safe;
}

/** Prints the value of an entry. A Dataset is shown as its schema and first rows. */
export async function display(value: unknown): Promise<void> {
  if (value instanceof Dataset) {
    const columns = (await value.dtypes()).map(([name, type]) => `${name}: ${type}`);
    await print(`${value.query.typed ? "Dataset" : "DataFrame"}[${printable(columns.join(", "))}]\n`);
    if (columns.length > 0) await printTable(value.query, PREVIEW_ROWS, CELL_WIDTH);
  } else if (value instanceof RDD) {
    const first: unknown[] = await value.take(PREVIEW_ROWS + 1);
    const more = first.length > PREVIEW_ROWS ? `\nonly showing the first ${PREVIEW_ROWS} elements` : "";
    await print(`RDD ${inspected(first.slice(0, PREVIEW_ROWS))}${more}\n`);
  } else if (value !== undefined) {
    await print(`${inspected(value)}\n`);
  }
}
