import { SparkError } from "../../types/errors.js";
import { isDatetime, isNumeric, LONG, TIMESTAMP_NTZ, typeSql } from "../../types/sql-type.js";
import { toWhole, type Whole } from "../../types/value.js";
import { parseDate, parseTimestamp, parseTimestampNtz } from "../../values/datetime/index.js";
import { parseWhole } from "../../values/number-text.js";
import { badOption, integerOption, type Options, textOption } from "../../values/options.js";
import { isComparable } from "./conditions.js";
import type { Column } from "./dialect.js";

const MOST_PARTITIONS = 100_000;

/** A read in ranges of a column. The first and the last are open, so the bounds leave no row out. */
export interface Partitioning {
  /** With the type of the edges. */
  readonly column: Column;
  readonly edges: readonly Whole[];
}

/** Spark's edges: equal strides, with what is left over shared between the two ends. */
export function edgesBetween(lower: bigint, upper: bigint, partitions: number): Whole[] {
  const range = upper - lower;
  const count = range < partitions ? range : BigInt(partitions);
  if (count <= 1n) return [];
  const [stride, start] = [range / count, lower + ((range % count) + 1n) / 2n];
  return Array.from({ length: Number(count) - 1 }, (_, index) => toWhole(start + stride * BigInt(index + 1)));
}

function boundOf(options: Options, name: string, column: Column, timeZone: string): bigint {
  const text = textOption(options, name)!;
  const { kind } = column.type;
  const parse = { date: parseDate, timestampNtz: parseTimestampNtz, long: parseWhole }[kind as string];
  const value = parse ? parse(text) : parseTimestamp(text, timeZone);
  const fits = value !== null && isComparable(column, value) && BigInt.asIntN(64, BigInt(value)) === BigInt(value);
  if (fits) return BigInt(value);
  throw badOption(name, text, kind === "long" ? "a whole number" : "a date or a time in the years 2 to 9998");
}

function edgeColumn({ name, type, form }: Column): Column {
  if (isNumeric(type)) return { name, type: LONG, form: "plain" };
  // Wall clocks are split as they stand, so that the edges are in order even where clocks are put back.
  if (isDatetime(type) && form === "wallClock") return { name, type: TIMESTAMP_NTZ, form };
  if (isDatetime(type) && (form === "plain" || form === "instant")) return { name, type, form };
  const actual = isDatetime(type) ? form.toUpperCase() : typeSql(type);
  throw badOption("partitionColumn", name, `a column of numbers, dates or timestamps, and not of ${actual}`);
}

export function partitioningOf(
  options: Options,
  find: (name: string) => Column,
  timeZone: string,
): Partitioning | undefined {
  const given = ["partitionColumn", "lowerBound", "upperBound"].map((name) => textOption(options, name));
  if (given.every((value) => value === undefined)) return undefined;
  const count = integerOption(options, "numPartitions");
  if (count === undefined || given.includes(undefined)) {
    throw new SparkError("INVALID_OPTIONS", "Give partitionColumn, lowerBound, upperBound and numPartitions together.");
  }
  if (count < 1 || count > MOST_PARTITIONS)
    throw badOption("numPartitions", String(count), `from 1 to ${MOST_PARTITIONS}`);
  const column = edgeColumn(find(given[0]!.replace(/^(["`])(.*)\1$/, "$2")));
  const [lower, upper] = ["lowerBound", "upperBound"].map((name) => boundOf(options, name, column, timeZone));
  if (lower > upper) throw badOption("lowerBound", given[1]!, "at most upperBound");
  return { column, edges: edgesBetween(lower, upper, count) };
}
