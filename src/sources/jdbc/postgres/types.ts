import {
  arrayType,
  BINARY,
  BOOLEAN,
  DATE,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  isDatetime,
  isIntegral,
  LONG,
  SHORT,
  type SqlType,
  STRING,
  TIMESTAMP,
  typeSql,
} from "../../../types/sql-type.js";
import type { Value } from "../../../types/value.js";
import { MICROS_PER_DAY, parseDate, parseTimestamp } from "../../../values/datetime/index.js";
import { decimalOf, misfit, plainParser } from "../cells.js";
import type { Cell, Column, Form } from "../dialect.js";

/** By the names in `pg_type`. Any other type is read as its text. */
const TYPES = new Map<string, readonly [SqlType, Form]>(
  Object.entries({
    bool: [BOOLEAN, "plain"],
    int2: [SHORT, "plain"],
    int4: [INT, "plain"],
    int8: [LONG, "plain"],
    oid: [LONG, "opaque"],
    float4: [FLOAT, "plain"],
    float8: [DOUBLE, "plain"],
    text: [STRING, "text"],
    varchar: [STRING, "text"],
    bpchar: [STRING, "text"],
    uuid: [STRING, "uuid"],
    bytea: [BINARY, "plain"],
    date: [DATE, "plain"],
    timestamp: [TIMESTAMP, "wallClock"],
    timestamptz: [TIMESTAMP, "instant"],
    time: [TIMESTAMP, "time"],
  } as const),
);

export interface Described {
  readonly name: string;
  /** The type, or that of an array's elements. */
  readonly typeName: string;
  readonly modifier: number;
  readonly dimensions: number;
  readonly isStored: boolean;
}

function numericType({ modifier, isStored }: Described): readonly [SqlType, Form] {
  if (modifier < 0) return [decimalType(38, 18), isStored ? "plain" : "computed"];
  // After a header of 4, the precision is in the upper 16 bits and a signed scale in the lower 11.
  const [precision, scale] = [(modifier - 4) >> 16, ((modifier - 4) << 21) >> 21];
  return [scale < 0 ? decimalOf(precision - scale, 0) : decimalOf(Math.max(precision, scale), scale), "plain"];
}

export function columnOf(described: Described): Column {
  const { name, typeName, modifier, dimensions } = described;
  const isFlag = typeName === "bit" && modifier === 1;
  const [element, form] =
    typeName === "numeric"
      ? numericType(described)
      : isFlag
        ? ([BOOLEAN, "bit"] as const)
        : (TYPES.get(typeName) ?? [STRING, "opaque"]);
  let type: SqlType = element;
  for (let level = 0; level < dimensions; level++) type = arrayType(type);
  return { name, type, form: dimensions > 0 && (form === "text" || form === "uuid") ? "opaque" : form };
}

/** Spark reads the infinities as the ends of the years 1 to 9999. */
const INFINITIES = new Map([
  ["infinity", "9999-12-31 23:59:59.999"],
  ["-infinity", "0001-01-01 00:00:00"],
]);

/** The year before 1 is 1 BC to PostgreSQL, and 0 to Spark. */
function isoText(text: string): string {
  if (!text.endsWith("BC")) return INFINITIES.get(text) ?? text;
  return text.slice(0, -3).replace(/^\d+/, (year) => `-${String(Number(year) - 1).padStart(4, "0")}`);
}

export function timeText(text: string, isInstant: boolean): string {
  const zoned = isInstant ? `${text}+00` : text;
  const year = parseInt(text, 10);
  if (year > 0) return year > 9999 ? zoned.slice(1) : zoned;
  return `${zoned.replace(/^-?\d+/, String(1 - year).padStart(4, "0"))} BC`;
}

function timeParser({ type, form }: Column): (cell: Cell) => Value {
  return (cell) => {
    if (form === "time" && cell === "24:00:00") return MICROS_PER_DAY;
    const text = form === "time" ? `1970-01-01 ${cell}` : isoText(cell as string);
    const value = type.kind === "date" ? parseDate(text) : parseTimestamp(text, "UTC");
    if (value === null) throw misfit(cell, type, "Cast it to text in a query.");
    return value;
  };
}

/** A brace, a quoted element or a bare one. */
const ARRAY_TOKEN = /[{}]|"((?:[^"\\]+|\\.)*)"|[^{},"]+/gs;

/** An array's text as nested lists. Its bounds, as in `[0:1]={a,b}`, are left out. */
function splitArray(text: string): Cell[] {
  const open: Cell[][] = [[]];
  for (const [token, quoted] of text.slice(text.indexOf("{")).matchAll(ARRAY_TOKEN)) {
    const item = token === "}" ? open.pop()! : (quoted?.replace(/\\(.)/gs, "$1") ?? (token === "NULL" ? null : token));
    if (token === "{") open.push([]);
    else open.at(-1)!.push(item);
  }
  return open[0][0] as Cell[];
}

function nestedParser(column: Column): (cell: Cell) => Value {
  const { type } = column;
  if (type.kind !== "array") return parser(column);
  const element = nestedParser({ ...column, type: type.element });
  const holdsArrays = type.element.kind === "array";
  return (cell) =>
    (cell as Cell[]).map((item) => {
      if (item === null) return null;
      if (Array.isArray(item) === holdsArrays) return element(item);
      throw misfit(cell, type, "It has other dimensions than its column declares. Cast it to text in a query.");
    });
}

export function parser(column: Column): (cell: Cell) => Value {
  if (isDatetime(column.type)) return timeParser(column);
  switch (column.type.kind) {
    case "boolean":
      return (cell) => cell === "t" || cell === "1";
    case "binary":
      return (cell) => new Uint8Array(Buffer.from((cell as string).slice(2), "hex"));
    case "array": {
      const parse = nestedParser(column);
      return (cell) => parse(splitArray(cell as string));
    }
    default:
      return plainParser(column);
  }
}

/** A parameter takes its column's type, which may be too narrow for the edge of a partition. */
export const marker = (position: number, type?: SqlType): string =>
  type && isIntegral(type) ? `$${position}::int8` : `$${position}`;

const COLUMN_TYPES: Partial<Record<SqlType["kind"], string>> = {
  boolean: "BOOLEAN",
  byte: "SMALLINT",
  short: "SMALLINT",
  int: "INTEGER",
  long: "BIGINT",
  float: "FLOAT4",
  double: "FLOAT8",
  string: "TEXT",
  binary: "BYTEA",
  date: "DATE",
  timestamp: "TIMESTAMP WITH TIME ZONE",
  timestampNtz: "TIMESTAMP",
};

export function columnType(type: SqlType): string | undefined {
  if (type.kind === "array") return columnType(type.element)?.concat("[]");
  return type.kind === "decimal" || (type.kind === "string" && type.bound) ? typeSql(type) : COLUMN_TYPES[type.kind];
}
