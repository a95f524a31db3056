// A WHERE clause. The plan tests filters again, so a condition may let too many rows through, but never too few.
import type { ScanFilter } from "../../plan/relation.js";
import { decimalType, isDatetime, isFloating, type SqlType, TIMESTAMP_NTZ } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { checkZone, daysFromCivil, joinMicros, MICROS_PER_DAY, microsToDays } from "../../values/datetime/index.js";
import { cellWriter } from "./cells.js";
import type { Cell, Column, Dialect } from "./dialect.js";

export type Comparison = "=" | "<" | "<=" | ">" | ">=";

const LONGEST_LIST = 500;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
/** Inside what every database holds, and clear of the dates that stand for PostgreSQL's infinities. */
const [FIRST_DAY, LAST_DAY] = [daysFromCivil(2, 1, 1), daysFromCivil(9998, 12, 31)];

/** Whether the database can take the value, and will compare the column's values with it as they are read. */
export function isComparable({ type, form }: Column, value: Value): boolean {
  if (form === "text") return !/\0|\p{Surrogate}/u.test(value as string);
  if (form === "uuid") return UUID.test(value as string);
  if (form !== "plain" && form !== "wallClock" && form !== "instant") return false;
  if (type.kind === "array" || type.kind === "binary") return false;
  if (isFloating(type)) return Number.isFinite(value);
  if (form === "plain" && type.kind !== "date") return true;
  const days = type.kind === "date" ? (value as number) : microsToDays(value as Whole, "UTC");
  return days >= FIRST_DAY && days <= LAST_DAY;
}

/** Collects conditions, and the parameters that they bind. */
export class Conditions {
  readonly parameters: Cell[] = [];
  private readonly tests: string[] = [];

  constructor(
    private readonly dialect: Dialect,
    private readonly zone: string,
  ) {}

  get sql(): string {
    return this.tests.length === 0 ? "" : ` WHERE ${this.tests.map((test) => `(${test})`).join(" AND ")}`;
  }

  /** Exactly the rows from one value up to another. The range with no start has the nulls too. */
  addRange(column: Column, from: Value, upTo: Value): void {
    if (from !== null) this.tests.push(this.compare(column, ">=", from));
    if (upTo === null) return;
    const orNull = from === null ? ` OR ${this.dialect.quote(column.name)} IS NULL` : "";
    this.tests.push(this.compare(column, "<", upTo) + orNull);
  }

  addFilter(column: Column, filter: ScanFilter): void {
    const test = column.castTo ? undefined : this.testOf(column, filter);
    if (test !== undefined) this.tests.push(test);
  }

  private testOf(column: Column, filter: ScanFilter): string | undefined {
    const name = this.dialect.quote(column.name);
    const isText = column.form === "text" || column.form === "uuid";
    if (filter.op === "in") {
      const { values } = filter;
      if (values.length === 0 || values.length > LONGEST_LIST) return undefined;
      if (column.type.kind === "timestamp" || !values.every((value) => isComparable(column, value))) return undefined;
      if (column.type.kind === "boolean") return undefined;
      return `${name} IN (${values.map((value) => this.bind(column, value)).join(", ")})`;
    }
    if (!("value" in filter)) {
      // MySQL's zero dates can be read as null, and a PostgreSQL row of nulls is null only to the server.
      if (filter.op === "isNotNull") return column.form === "opaque" ? undefined : `${name} IS NOT NULL`;
      return this.dialect.epochSeconds && isDatetime(column.type) ? undefined : `${name} IS NULL`;
    }
    const { op, value } = filter;
    if (!isComparable(column, value)) return undefined;
    if (op === "startsWith") {
      const pattern = `${(value as string).replace(/[!%_]/g, "!$&")}%`;
      return column.form === "text" ? `${name} LIKE ${this.bind(column, pattern)} ESCAPE '!'` : undefined;
    }
    // To MySQL, a TINYINT(1) that holds 2 is true but does not equal TRUE.
    if (column.type.kind === "boolean") return op === "=" ? `${value ? "" : "NOT "}${name}` : undefined;
    if (isText && op !== "=") return undefined;
    const shifts = column.form === "wallClock" && column.type.kind === "timestamp";
    return shifts && checkZone(this.zone).fixedOffset === undefined
      ? this.nearly(column, op, value as Whole)
      : this.compare(column, op, value);
  }

  private compare(column: Column, op: Comparison, value: Value): string {
    const seconds = column.form === "instant" && this.dialect.epochSeconds?.(column);
    if (!seconds) return `${this.dialect.quote(column.name)} ${op} ${this.bind(column, value)}`;
    // The first test is there for an index to use.
    return `${this.nearly(column, op, value as Whole)} AND ${seconds} ${op} ${this.bind(column, value, decimalType(20, 6))}`;
  }

  /** Where clocks are put back or forward, they do not order instants. A day's margin is more than any offset. */
  private nearly(column: Column, op: Comparison, micros: Whole): string {
    const clock: Column = { name: column.name, type: TIMESTAMP_NTZ, form: "wallClock" };
    const tests: string[] = [];
    if (!op.startsWith("<")) tests.push(this.compare(clock, ">", joinMicros(-1, MICROS_PER_DAY, micros)));
    if (!op.startsWith(">")) tests.push(this.compare(clock, "<", joinMicros(1, MICROS_PER_DAY, micros)));
    return tests.join(" AND ");
  }

  private bind(column: Column, value: Value, type: SqlType = column.type): string {
    this.parameters.push(cellWriter(type, column, this.dialect, this.zone)(value));
    return this.dialect.marker(this.parameters.length, type);
  }
}
