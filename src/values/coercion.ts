// The type that Spark brings different types to, and the casts that it adds unasked.
import * as T from "../types/sql-type.js";
import type { Field, SqlType } from "../types/sql-type.js";
import { canStore, castMayGiveNull, isAnsiInterval, isAtomic, numericRank } from "./cast-rules.js";
import { asDecimalType, holdsDecimal, widerDecimal } from "./decimal-types.js";

type Widen = (a: SqlType, b: SqlType) => SqlType | undefined;

const UNITS: readonly string[] = ["year", "month", "day", "hour", "minute", "second"];

function widerInterval<I extends T.YearMonthType | T.DayTimeType>(a: I, b: I): I {
  const isBefore = (x: string, y: string): boolean => UNITS.indexOf(x) < UNITS.indexOf(y);
  return { ...a, start: isBefore(a.start, b.start) ? a.start : b.start, end: isBefore(a.end, b.end) ? b.end : a.end };
}

function widerMembers(a: SqlType, b: SqlType, widen: Widen): SqlType | undefined {
  const member = (x: SqlType, y: SqlType, nullable: boolean, name = ""): Field | undefined => {
    const type = widen(x, y);
    return type && { name, type, nullable: nullable || castMayGiveNull(x, type) || castMayGiveNull(y, type) };
  };
  if (a.kind === "array" && b.kind === "array") {
    const element = member(a.element, b.element, a.containsNull || b.containsNull);
    return element && T.arrayType(element.type, element.nullable);
  }
  if (a.kind === "map" && b.kind === "map") {
    const key = member(a.key, b.key, false);
    const value = member(a.value, b.value, a.valueContainsNull || b.valueContainsNull);
    return key && value && !key.nullable ? T.mapType(key.type, value.type, value.nullable) : undefined;
  }
  if (a.kind !== "struct" || b.kind !== "struct" || a.fields.length !== b.fields.length) return undefined;
  const fields = a.fields.map((x, index) => {
    const y = b.fields[index];
    if (x.name.toLowerCase() !== y.name.toLowerCase()) return undefined;
    return member(x.type, y.type, x.nullable || y.nullable, x.name);
  });
  return fields.every((field) => field !== undefined) ? T.structType(fields) : undefined;
}

/** The narrowest type that holds both with no decimal made wider and no text converted. */
export function tightestType(a: SqlType, b: SqlType, ansi: boolean): SqlType | undefined {
  if (a === b || b.kind === "null") return a;
  if (a.kind === "null") return b;
  if (T.isNested(a)) return widerMembers(a, b, (x, y) => tightestType(x, y, ansi));
  if (T.sameType(a, b)) return a;
  if (a.kind === "string" && b.kind === "string") return T.STRING;
  if (a.kind === "decimal" && T.isIntegral(b)) return holdsDecimal(a, asDecimalType(b)) ? a : undefined;
  if (b.kind === "decimal" && T.isIntegral(a)) return tightestType(b, a, ansi);
  if (numericRank(a) >= 0 && numericRank(b) >= 0) {
    const wider = numericRank(a) > numericRank(b) ? a : b;
    return ansi && wider.kind === "float" ? T.DOUBLE : wider;
  }
  if (T.isDatetime(a) && T.isDatetime(b)) {
    return a.kind === "timestamp" || b.kind === "timestamp" ? T.TIMESTAMP : T.TIMESTAMP_NTZ;
  }
  if ((a.kind === "yearMonth" || a.kind === "dayTime") && a.kind === b.kind) return widerInterval(a, b as typeof a);
  return undefined;
}

function widerNumber(a: SqlType, b: SqlType): SqlType | undefined {
  if (!T.isNumeric(a) || !T.isNumeric(b)) return undefined;
  return T.isFloating(a) || T.isFloating(b) ? T.DOUBLE : widerDecimal(asDecimalType(a), asDecimalType(b));
}

function widerWithText(other: SqlType, ansi: boolean): SqlType | undefined {
  if (!isAtomic(other)) return undefined;
  if (!ansi) return other.kind === "binary" || other.kind === "boolean" ? undefined : T.STRING;
  if (T.isNumeric(other)) return T.isIntegral(other) ? T.LONG : T.DOUBLE;
  return isAnsiInterval(other) ? undefined : other;
}

/** The type of a UNION or a CASE over the two, if they have one. */
export function widerType(a: SqlType, b: SqlType, ansi: boolean): SqlType | undefined {
  if (a !== b && T.isNested(a) && T.isNested(b)) return widerMembers(a, b, (x, y) => widerType(x, y, ansi));
  const type = tightestType(a, b, ansi) ?? widerNumber(a, b);
  return type ?? (a.kind === "string" ? widerWithText(b, ansi) : b.kind === "string" ? widerWithText(a, ansi) : type);
}

/** `widerType`, but text goes only with text. */
export function widerTypeKeepingText(a: SqlType, b: SqlType, ansi: boolean): SqlType | undefined {
  return (
    tightestType(a, b, ansi) ?? widerNumber(a, b) ?? widerMembers(a, b, (x, y) => widerTypeKeepingText(x, y, ansi))
  );
}

const isText = (type: SqlType): boolean => type.kind === "string" || (type.kind === "array" && isText(type.element));

/** `widerType` over any number of types. That of none is the type of NULL. */
export function commonTypeOf(types: readonly SqlType[], ansi: boolean, widen = widerType): SqlType | undefined {
  // Outside ANSI mode, text takes in types that have nothing else in common, so it goes first.
  const ordered = ansi ? types : [...types.filter(isText), ...types.filter((type) => !isText(type))];
  return ordered.reduce<SqlType | undefined>((found, type) => found && widen(found, type, ansi), T.NULL);
}

/** Whether Spark casts a function's argument from the one type to the other unasked. */
export function canCastImplicitly(from: SqlType, to: SqlType, ansi: boolean): boolean {
  if (from.kind === "string" && isAtomic(to)) return ansi || !(to.kind === "boolean" || isAnsiInterval(to));
  if (!ansi && from.kind === "array" && to.kind === "array") return canCastImplicitly(from.element, to.element, ansi);
  if (!ansi && from.kind === "calendarInterval") return to.kind === from.kind;
  return canStore(from, to);
}

/** The type with every member nullable. */
export function withNullableMembers(type: SqlType): SqlType {
  if (type.kind === "array") return T.arrayType(withNullableMembers(type.element));
  if (type.kind === "map") return T.mapType(withNullableMembers(type.key), withNullableMembers(type.value));
  if (type.kind !== "struct") return type;
  return T.structType(type.fields.map((field) => T.field(field.name, withNullableMembers(field.type))));
}
