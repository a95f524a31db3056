import type { FieldPacket } from "mysql2";
import {
  BINARY,
  BOOLEAN,
  BYTE,
  DATE,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  isDatetime,
  LONG,
  SHORT,
  type SqlType,
  STRING,
  TIMESTAMP,
  typeSql,
} from "../../../types/sql-type.js";
import type { Value } from "../../../types/value.js";
import { daysFromCivil, parseDate, parseTimestampNtz } from "../../../values/datetime/index.js";
import { fractionToMicros, timeOfDay } from "../../../values/datetime/micros.js";
import { parseScaled, rescale } from "../../../values/decimal.js";
import { booleanOption, type Options, textOption } from "../../../values/options.js";
import { decimalOf, misfit, plainParser } from "../cells.js";
import type { Cell, Column } from "../dialect.js";

/** The protocol's numbers for types. */
// prettier-ignore
const CODE = {
  oldDecimal: 0, tiny: 1, short: 2, long: 3, float: 4, double: 5, null: 6, timestamp: 7, longLong: 8, int24: 9, date: 10,
  time: 11, dateTime: 12, year: 13, bit: 16, vector: 242, json: 245, decimal: 246, geometry: 255,
} as const;
const UNSIGNED_FLAG = 32;
const BINARY_CHARSET = 63;
/** The `decimals` of a FLOAT or a DOUBLE that declares none. One that does is compared only to that many places. */
const UNFIXED_DECIMALS = 31;

export function columnOf(packet: FieldPacket, properties: Options): Column {
  const { name, decimals, columnLength: length = 0 } = packet;
  const isUnsigned = ((packet.flags as number) & UNSIGNED_FLAG) !== 0;
  const column = (type: SqlType, form: Column["form"] = "plain"): Column => ({ name, type, form });
  const floating = decimals < UNFIXED_DECIMALS ? "opaque" : "plain";
  switch (packet.columnType) {
    case CODE.tiny:
      if (length === 1 && !isUnsigned && booleanOption(properties, "tinyInt1isBit") !== false) return column(BOOLEAN);
      return column(isUnsigned ? SHORT : BYTE);
    case CODE.short:
      return column(isUnsigned ? INT : SHORT);
    case CODE.int24:
      return column(INT);
    case CODE.long:
      return column(isUnsigned ? LONG : INT);
    case CODE.longLong:
      return column(isUnsigned ? decimalType(20, 0) : LONG);
    case CODE.float:
      return column(isUnsigned ? DOUBLE : FLOAT, floating);
    case CODE.double:
      return column(DOUBLE, floating);
    case CODE.oldDecimal:
    case CODE.decimal:
      // The length has room for a point and a sign.
      return column(decimalOf(Math.max(length - Number(decimals > 0) - Number(!isUnsigned), decimals, 1), decimals));
    case CODE.date:
      return column(DATE);
    case CODE.dateTime:
      return column(TIMESTAMP, "wallClock");
    case CODE.timestamp:
      return column(TIMESTAMP, "instant");
    case CODE.time:
      return column(TIMESTAMP, "time");
    case CODE.year:
      return column(booleanOption(properties, "yearIsDateType") === false ? INT : DATE, "year");
    case CODE.bit:
      return length === 1 ? column(BOOLEAN, "bit") : column(BINARY, "bytes");
    case CODE.json:
      return column(STRING, "json");
    case CODE.null:
      return column(STRING, "opaque");
    case CODE.vector:
    case CODE.geometry:
      return column(BINARY, "bytes");
    default:
      return packet.characterSet === BINARY_CHARSET ? column(BINARY) : column(STRING, "text");
  }
}

export const quote = (name: string): string => `\`${name.replaceAll("`", "``")}\``;

/** The zero date is 0. UNIX_TIMESTAMP gives a column's stored value, whatever the session's zone. */
export const epochSeconds = ({ name }: Column): string => `COALESCE(UNIX_TIMESTAMP(${quote(name)}), 0)`;

/** The server converts whatever the driver would turn into a Date or an object. */
export function selection(column: Column): string {
  const name = quote(column.name);
  if (column.form === "instant") return `IF(${name} IS NULL, NULL, ${epochSeconds(column)})`;
  if (column.form === "bit" || column.form === "year") return `${name} + 0`;
  if (column.form === "bytes") return `CAST(${name} AS BINARY)`;
  return column.form === "json" || isDatetime(column.type) ? `CAST(${name} AS CHAR)` : name;
}

function parseTime(cell: Cell): Value {
  const [, sign, hours, minutes, seconds, fraction] = /^(-?)(\d+):(\d+):(\d+)(?:\.(\d+))?$/.exec(cell as string)!;
  const micros = timeOfDay(Number(hours), Number(minutes), Number(seconds), fractionToMicros(fraction));
  return sign ? 0 - micros : micros;
}

function parseSeconds(cell: Cell): Value {
  const { unscaled, scale } = parseScaled(String(cell))!;
  return unscaled === 0 ? null : rescale(unscaled, scale, 6);
}

function parseYear(cell: Cell): Value {
  return Number(cell) === 0 ? null : daysFromCivil(Number(cell), 1, 1);
}

/** MySQL can hold dates that the calendar lacks, such as 0000-00-00. */
function dateParser({ type, form }: Column, properties: Options): (cell: Cell) => Value {
  const behaviour = textOption(properties, "zeroDateTimeBehavior")?.replaceAll("_", "").toLowerCase();
  const parseText = (type.kind === "date" ? parseDate : parseTimestampNtz) as (cell: Cell) => Value;
  const parse = form === "instant" ? parseSeconds : form === "year" ? parseYear : parseText;
  return (cell) => {
    const value = parse(cell);
    if (value !== null || behaviour === "converttonull") return value;
    const shown = parse === parseText ? cell : "0000-00-00";
    throw misfit(shown, type, "Add zeroDateTimeBehavior=CONVERT_TO_NULL to the URL to read it as NULL.");
  };
}

export function parser(column: Column, properties: Options): (cell: Cell) => Value {
  if (column.form === "time") return parseTime;
  if (isDatetime(column.type)) return dateParser(column, properties);
  if (column.type.kind === "boolean") return (cell) => Number(cell) !== 0;
  return column.type.kind === "binary" ? (cell) => new Uint8Array(cell as Uint8Array) : plainParser(column);
}

/** Text is compared with a number as a double, unless it is cast. */
export function marker(_position: number, type?: SqlType): string {
  if (type?.kind === "long") return "CAST(? AS SIGNED)";
  if (type?.kind === "decimal") return `CAST(? AS ${typeSql(type)})`;
  if (type?.kind === "date") return "CAST(? AS DATE)";
  return type && isDatetime(type) ? "CAST(? AS DATETIME(6))" : "?";
}

const COLUMN_TYPES: Partial<Record<SqlType["kind"], string>> = {
  boolean: "BIT(1)",
  byte: "TINYINT",
  short: "SMALLINT",
  int: "INTEGER",
  long: "BIGINT",
  float: "FLOAT",
  double: "DOUBLE",
  string: "LONGTEXT",
  binary: "LONGBLOB",
  date: "DATE",
  // Older servers set a TIMESTAMP NOT NULL to the present time whenever its row changes.
  timestamp: "TIMESTAMP(6) NULL",
  timestampNtz: "DATETIME(6)",
};

export function columnType(type: SqlType): string | undefined {
  return type.kind === "decimal" || (type.kind === "string" && type.bound) ? typeSql(type) : COLUMN_TYPES[type.kind];
}
