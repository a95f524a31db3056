import { AssertionError } from "node:assert";
import { inspect } from "node:util";
import type { Dataset } from "../dataset/dataset.js";
import { Row } from "../types/row.js";
import { DEFAULT_TOLERANCE, isAlike, oneLine } from "./likeness.js";

/** How {@link assertDatasetEquals} compares. */
export interface ComparisonOptions {
  /** Whether the rows must be in the same order. The default is false. */
  readonly ordered?: boolean;
  /** The share of their size by which two numbers may differ. The default is 1e-9. */
  readonly tolerance?: number;
  /** Whether two Datasets must have the same column names and types. Nullability never counts. The default is true. */
  readonly checkSchema?: boolean;
}

const MAX_SHOWN = 20;

function listed(heading: string, lines: readonly string[]): string[] {
  const more = lines.length > MAX_SHOWN ? [`  … and ${lines.length - MAX_SHOWN} more`] : [];
  return lines.length === 0
    ? []
    : [`${heading} (${lines.length}):`, ...lines.slice(0, MAX_SHOWN).map((line) => `  ${line}`), ...more];
}

function orderedDifference(actual: readonly unknown[], expected: readonly unknown[], tolerance: number): string[] {
  const show = (rows: readonly unknown[], at: number): string => (at < rows.length ? oneLine(rows[at]) : "no row");
  const lines = [...(actual.length > expected.length ? actual : expected).keys()]
    .filter((at) => at >= actual.length || at >= expected.length || !isAlike(actual[at], expected[at], tolerance))
    .map((at) => `row ${at}: expected ${show(expected, at)}, but got ${show(actual, at)}`);
  return listed("Rows that differ", lines);
}

/** Most rows that are alike have the same key, which spares comparing each row with every other. */
function keyOf(row: unknown, byName: boolean): string {
  const value = row instanceof Row ? (byName ? row.toObject() : row.values) : row;
  return inspect(value, { depth: 8, sorted: true, breakLength: Infinity, compact: true });
}

function unorderedDifference(actual: readonly unknown[], expected: readonly unknown[], tolerance: number): string[] {
  const byName = expected.some((row) => !(row instanceof Row) && !Array.isArray(row));
  const waiting = new Map<string, unknown[]>();
  const take = (rows: unknown[] | undefined, row: unknown): boolean => {
    const at = rows?.findLastIndex((other) => isAlike(row, other, tolerance)) ?? -1;
    return at >= 0 && rows!.splice(at, 1).length > 0;
  };
  for (const row of expected) {
    const key = keyOf(row, byName);
    if (!waiting.has(key)) waiting.set(key, []);
    waiting.get(key)!.push(row);
  }
  // Only the rows that are not spelt alike are compared each with each.
  const unmatched = actual.filter((row) => !take(waiting.get(keyOf(row, byName)), row));
  const missing = [...waiting.values()].flat();
  const unexpected = unmatched.filter((row) => !take(missing, row));
  return [
    ...listed(
      "Missing rows",
      missing.map((row) => `- ${oneLine(row)}`),
    ),
    ...listed(
      "Unexpected rows",
      unexpected.map((row) => `+ ${oneLine(row)}`),
    ),
  ];
}

/**
 * Checks that a Dataset has the rows of another, or of an array, in any order. A DataFrame's rows may be given as
 * Rows, arrays or plain objects. Both sides are collected.
 *
 * @throws AssertionError that shows the two schemas, or the rows that are missing and those that were not expected.
 * @example
 * ```ts
 * import { assertDatasetEquals } from "flintset/testing";
 *
 * await assertDatasetEquals(spark.sql("SELECT id FROM range(2)"), [{ id: 1 }, { id: 0 }]);
 * ```
 */
export async function assertDatasetEquals<T>(
  actual: Dataset<T>,
  expected: NoInfer<
    Dataset<T> | readonly (T extends Row ? Row | readonly unknown[] | Readonly<Record<string, unknown>> : T)[]
  >,
  options: ComparisonOptions = {},
): Promise<void> {
  const { ordered = false, tolerance = DEFAULT_TOLERANCE, checkSchema = true } = options;
  if ("collect" in expected && checkSchema) {
    const [found, wanted] = [(await actual.schema()).simpleString(), (await expected.schema()).simpleString()];
    if (found !== wanted)
      throw new AssertionError({ message: `The schemas differ.\n  expected ${wanted}\n  but got  ${found}` });
  }
  const [found, wanted] = [await actual.collect(), "collect" in expected ? await expected.collect() : expected];
  const lines = (ordered ? orderedDifference : unorderedDifference)(found, wanted, tolerance);
  if (lines.length > 0)
    throw new AssertionError({
      message: [`The rows differ: expected ${wanted.length}, got ${found.length}.`, ...lines].join("\n"),
    });
}
