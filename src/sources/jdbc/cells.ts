// Values on their way between a driver and the engine.
import { SparkError } from "../../types/errors.js";
import { type FixedPointType, isFloating, type SqlType, STRING, TIMESTAMP_NTZ, typeSql } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { caster } from "../../values/cast.js";
import { asBuffer } from "../../values/cast-text.js";
import {
  checkZone,
  civilFromDays,
  joinMicros,
  MICROS_PER_DAY,
  formatDate,
  formatTimestampNtz,
  fromLocalMicros,
  toLocalMicros,
} from "../../values/datetime/index.js";
import { fitsPrecision, parseScaled, rescale } from "../../values/decimal.js";
import { decimalToText, digitsToWhole } from "../../values/number-text.js";
import { badOption, textOption } from "../../values/options.js";
import type { Cell, CellRow, Column, Dialect } from "./dialect.js";
import type { Address } from "./url.js";

/** About as many bytes as are fetched or sent at a time. */
export const CHUNK_BYTES = 1 << 20;

const cellBytes = (cell: Cell): number =>
  Array.isArray(cell) ? rowBytes(cell) : typeof cell === "number" || cell === null ? 8 : cell.length + 8;

export const rowBytes = (row: CellRow): number => row.reduce<number>((sum, cell) => sum + cellBytes(cell), 0);

/** The zone whose clocks a column with no zone of its own shows. */
export function clockZone({ properties }: Address, sessionZone: string): string {
  const given = textOption(properties, "connectionTimeZone", "serverTimezone") ?? "LOCAL";
  if (/^server$/i.test(given)) throw badOption("connectionTimeZone", given, "the zone itself, such as Europe/Paris");
  if (/^local$/i.test(given)) return sessionZone;
  checkZone(given);
  return given;
}

export function misfit(
  cell: Cell,
  type: SqlType,
  advice = "Read it as STRING with the option customSchema.",
): SparkError {
  const condition = type.kind === "decimal" ? "NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION" : "CAST_INVALID_INPUT";
  return new SparkError(
    condition,
    `${JSON.stringify(String(cell).slice(0, 100))} does not fit ${typeSql(type)}. ${advice}`,
  );
}

function decimalParser(type: FixedPointType, mayRound: boolean): (cell: Cell) => Value {
  return (cell) => {
    const exact = parseScaled(String(cell));
    if (exact) {
      const unscaled = rescale(exact.unscaled, exact.scale, type.scale);
      const isKept =
        mayRound || exact.scale <= type.scale || rescale(unscaled, type.scale, exact.scale) === exact.unscaled;
      if (isKept && fitsPrecision(unscaled, type.precision)) return unscaled;
    }
    throw misfit(cell, type, "Name a DECIMAL to round it to, or DOUBLE or STRING, in the option customSchema.");
  };
}

/** For numbers and text, which every driver spells alike. */
export function plainParser({ type, form }: Column): (cell: Cell) => Value {
  switch (type.kind) {
    case "string":
      return String;
    case "long":
      return (cell) => (typeof cell === "number" ? cell : digitsToWhole(cell as string));
    case "float":
      return (cell) => Math.fround(Number(cell));
    case "decimal":
      return decimalParser(type, form === "computed");
    default:
      return Number;
  }
}

/** Spark's widest decimal keeps 18 places of one that has more than 38 digits, unless its whole part needs fewer. */
export function decimalOf(precision: number, scale: number): FixedPointType {
  if (precision <= 38) return { kind: "decimal", precision, scale };
  return { kind: "decimal", precision: 38, scale: Math.min(scale, Math.max(18, 38 - (precision - scale))) };
}

function inZone(parse: (cell: Cell) => Value, type: SqlType, zone: string): (cell: Cell) => Value {
  const place = (value: Value): Value =>
    Array.isArray(value) ? value.map(place) : value === null ? null : fromLocalMicros(value as Whole, zone);
  while (type.kind === "array") type = type.element;
  return type.kind === "timestamp" ? (cell) => place(parse(cell)) : parse;
}

/** Reads a column's cells that are not null, as the type that the user sees. */
export function cellReader(
  column: Column,
  dialect: Dialect,
  address: Address,
  timeZone: string,
): (cell: Cell) => Value {
  const { type, form, castTo } = column;
  const mode = { ansi: true, timeZone };
  if (
    type.kind === "decimal" &&
    castTo &&
    (castTo.kind === "decimal" || castTo.kind === "string" || isFloating(castTo))
  ) {
    const cast = caster(STRING, castTo, mode);
    return (cell) => cast(String(cell));
  }
  const parse = dialect.parser(column, address.properties);
  const isOnClock = form === "wallClock" || form === "time";
  const keepsClock = isOnClock && castTo !== undefined && type.kind === "timestamp";
  const read = isOnClock && !keepsClock ? inZone(parse, type, clockZone(address, timeZone)) : parse;
  if (!castTo) return read;
  const cast = caster(keepsClock ? TIMESTAMP_NTZ : type, castTo, mode);
  return (cell) => cast(read(cell));
}

/** Makes parameters for a column, from values of a type. Numbers that a double cannot hold go as text. */
export function cellWriter(type: SqlType, column: Column, dialect: Dialect, zone: string): (value: Value) => Cell {
  const write = nonNullWriter(type, column, dialect, zone) as (value: Value) => Cell;
  return (value) => (value === null ? null : write(value));
}

function nonNullWriter(type: SqlType, column: Column, dialect: Dialect, zone: string): (value: never) => Cell {
  const isInstant = column.form === "instant";
  const timeText = (micros: Whole): string => {
    const text = formatTimestampNtz(micros);
    return column.form === "time" ? text.split(" ")[1] : dialect.timeText(text, isInstant);
  };
  switch (type.kind) {
    case "boolean":
      return Number;
    case "long":
      // MySQL takes text for a BIT column as its bytes.
      return column.form === "bit" || column.form === "bytes" ? Number : String;
    case "decimal":
      return (value: Whole) => decimalToText(value, type.scale);
    case "float":
    case "double":
      return (value: number) => {
        if (dialect.holdsNaN) return Object.is(value, -0) ? "-0" : String(value);
        if (Number.isFinite(value)) return value;
        const reason = `The column ${dialect.quote(column.name)} cannot hold ${value}. Replace such values first.`;
        throw new SparkError("CAST_OVERFLOW_IN_TABLE_INSERT", reason, { place: { field: column.name } });
      };
    case "binary":
      return asBuffer;
    case "date":
      if (isInstant) return (days: number) => timeText(fromLocalMicros(joinMicros(days, MICROS_PER_DAY), zone));
      return (days: number) =>
        column.form === "year" ? civilFromDays(days).year : dialect.timeText(formatDate(days), false);
    case "timestamp":
      return (micros: Whole) => timeText(isInstant ? micros : toLocalMicros(micros, zone));
    case "timestampNtz":
      return (local: Whole) => timeText(isInstant ? fromLocalMicros(local, zone) : local);
    case "array": {
      const element = cellWriter(type.element, column, dialect, zone);
      return (items: Value[]) => items.map(element);
    }
    default:
      return (value: Cell) => value;
  }
}
