import * as types from "../types/sql-type.js";
import type { DayTimeType, DayTimeUnit, Field, SqlType, YearMonthType } from "../types/sql-type.js";
import type { Cursor } from "./cursor.js";
import { parsePlainNumber, parseString } from "./literals.js";
import { parseIdentifier, seesName } from "./names.js";

const SIMPLE_TYPES: Readonly<Record<string, SqlType>> = {
  VOID: types.NULL,
  BOOLEAN: types.BOOLEAN,
  TINYINT: types.BYTE,
  BYTE: types.BYTE,
  SMALLINT: types.SHORT,
  SHORT: types.SHORT,
  INT: types.INT,
  INTEGER: types.INT,
  BIGINT: types.LONG,
  LONG: types.LONG,
  FLOAT: types.FLOAT,
  REAL: types.FLOAT,
  DOUBLE: types.DOUBLE,
  STRING: types.STRING,
  BINARY: types.BINARY,
  DATE: types.DATE,
  TIMESTAMP: types.TIMESTAMP,
  TIMESTAMP_LTZ: types.TIMESTAMP,
  TIMESTAMP_NTZ: types.TIMESTAMP_NTZ,
};

const DAY_TIME_UNITS: readonly DayTimeUnit[] = ["day", "hour", "minute", "second"];

/** `DAY` or `DAY TO SECOND`, if a unit comes next. */
export function parseIntervalQualifier(cursor: Cursor): YearMonthType | DayTimeType | undefined {
  const at = cursor.position;
  const units = ["YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND"];
  const from = cursor.acceptOneOf(...units);
  if (from === undefined) return undefined;
  const to = cursor.accept("TO") ? cursor.expectOneOf(...units) : undefined;
  const [first, last] = [units.indexOf(from), units.indexOf(to ?? from)];
  if (to !== undefined && (first >= last || first < 2 !== last < 2)) {
    const condition = "INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION";
    throw cursor.error(condition, `There is no interval from ${from} to ${to}.`, at);
  }
  if (first >= 2) return { kind: "dayTime", start: DAY_TIME_UNITS[first - 2], end: DAY_TIME_UNITS[last - 2] };
  return { kind: "yearMonth", start: first === 0 ? "year" : "month", end: last === 0 ? "year" : "month" };
}

function parseDecimalType(cursor: Cursor): SqlType {
  const at = cursor.position;
  if (!cursor.accept("(")) return types.decimalType(10, 0);
  const precision = parsePlainNumber(cursor);
  const scale = cursor.accept(",") ? parsePlainNumber(cursor) : 0;
  cursor.expect(")");
  if (precision > types.MAX_PRECISION) {
    const reason = `A decimal holds at most ${types.MAX_PRECISION} digits, not ${precision}.`;
    throw cursor.error("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", reason, at);
  }
  if (scale > precision) {
    throw cursor.error(
      "DECIMAL_SCALE_EXCEEDS_PRECISION",
      `The scale ${scale} is greater than the precision ${precision}.`,
      at,
    );
  }
  return types.decimalType(precision, scale);
}

function parseNestedType(cursor: Cursor, name: "ARRAY" | "MAP" | "STRUCT"): SqlType {
  if (name === "STRUCT" && cursor.accept("<>")) return types.structType([]);
  if (!cursor.accept("<")) {
    const example = { ARRAY: "ARRAY<INT>", MAP: "MAP<STRING, INT>", STRUCT: "STRUCT<a: INT>" }[name];
    throw cursor.error(`INCOMPLETE_TYPE_DEFINITION.${name}`, `${name} needs the types inside it, as in ${example}.`);
  }
  let type: SqlType;
  if (name === "ARRAY") type = types.arrayType(parseType(cursor));
  else if (name === "STRUCT") type = types.structType(seesName(cursor) ? cursor.list(parseField) : []);
  else {
    const key = parseType(cursor);
    cursor.expect(",");
    type = types.mapType(key, parseType(cursor));
  }
  cursor.expectClosingAngle();
  return type;
}

export function parseType(cursor: Cursor): SqlType {
  const at = cursor.position;
  if (!seesName(cursor)) throw cursor.expected("a type");
  const name = cursor.next().text.toUpperCase();
  switch (name) {
    case "ARRAY":
    case "MAP":
    case "STRUCT":
      return cursor.nested(() => parseNestedType(cursor, name));
    case "DECIMAL":
    case "DEC":
    case "NUMERIC":
      return parseDecimalType(cursor);
    case "INTERVAL":
      return parseIntervalQualifier(cursor) ?? types.CALENDAR_INTERVAL;
    case "CHAR":
    case "CHARACTER":
    case "VARCHAR":
      if (!cursor.sees("(")) throw cursor.error("DATATYPE_MISSING_SIZE", `${name} needs a length: ${name}(10).`, at);
      return { kind: "string", bound: { length: cursor.parenthesized(parsePlainNumber), padded: name !== "VARCHAR" } };
  }
  if (name === "TIMESTAMP" && cursor.accept("WITHOUT", "TIME", "ZONE")) return types.TIMESTAMP_NTZ;
  if (name === "TIMESTAMP") cursor.accept("WITH", "LOCAL", "TIME", "ZONE");
  if (cursor.sees("COLLATE")) throw cursor.unsupported("COLLATE");
  if (Object.hasOwn(SIMPLE_TYPES, name) && !cursor.sees("(")) return SIMPLE_TYPES[name];
  const written = JSON.stringify(cursor.sees("(") ? `${name}(…)` : name);
  throw cursor.error("UNSUPPORTED_DATATYPE", `The data type ${written} is not supported.`, at);
}

/** `name [:] type [NOT NULL] [COMMENT '…']`. */
export function parseField(cursor: Cursor): Field {
  const name = parseIdentifier(cursor);
  cursor.accept(":");
  const type = parseType(cursor);
  const nullable = !cursor.accept("NOT", "NULL");
  if (cursor.accept("COMMENT")) parseString(cursor);
  return { name, type, nullable };
}
