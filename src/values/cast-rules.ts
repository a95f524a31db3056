// Which casts Spark allows, and which of them can give NULL.
import { isDatetime, isFloating, isIntegral, isNested, isNumeric, sameType, type SqlType } from "../types/sql-type.js";
import { asDecimalType, holdsDecimal, wholeDigits } from "./decimal-types.js";

type Rule = (from: SqlType, to: SqlType) => boolean;

export const isAnsiInterval = ({ kind }: SqlType): boolean => kind === "yearMonth" || kind === "dayTime";
export const isInterval = (type: SqlType): boolean => isAnsiInterval(type) || type.kind === "calendarInterval";
export const isExactNumeric = (type: SqlType): boolean => isIntegral(type) || type.kind === "decimal";
export const isAtomic = (type: SqlType): boolean =>
  !isNested(type) && type.kind !== "null" && type.kind !== "calendarInterval" && type.kind !== "object";

const PRECEDENCE: readonly SqlType["kind"][] = ["byte", "short", "int", "long", "float", "double"];

/** The place of a numeric type in the order of widening; -1 for decimals and all else. */
export const numericRank = ({ kind }: SqlType): number => PRECEDENCE.indexOf(kind);

/** Applies a rule to each pair of members. Where `addsNulls` holds for a pair, its target must take nulls. */
function membersPass(from: SqlType, to: SqlType, rule: Rule, addsNulls: Rule = () => false): boolean {
  const passes = (a: SqlType, hasNulls: boolean, b: SqlType, takesNulls: boolean): boolean =>
    rule(a, b) && (takesNulls || !(hasNulls || addsNulls(a, b)));
  if (from.kind === "array" && to.kind === "array") {
    return passes(from.element, from.containsNull, to.element, to.containsNull);
  }
  if (from.kind === "map" && to.kind === "map") {
    return (
      passes(from.key, false, to.key, false) &&
      passes(from.value, from.valueContainsNull, to.value, to.valueContainsNull)
    );
  }
  if (from.kind !== "struct" || to.kind !== "struct" || from.fields.length !== to.fields.length) return false;
  return from.fields.every((a, i) => passes(a.type, a.nullable, to.fields[i].type, to.fields[i].nullable));
}

function canCastAtom(from: SqlType, to: SqlType, ansi: boolean): boolean {
  if (from.kind === to.kind || from.kind === "null" || to.kind === "string") return true;
  if (from.kind === "string") return isAtomic(to) || to.kind === "calendarInterval";
  if (isDatetime(from) && isDatetime(to)) return true;
  if (isAnsiInterval(from) || isAnsiInterval(to)) return isExactNumeric(from) || isExactNumeric(to);
  if (to.kind === "binary") return !ansi && isIntegral(from);
  const isNumberLike = (type: SqlType): boolean =>
    isNumeric(type) || type.kind === "boolean" || type.kind === "timestamp";
  if (from.kind === "date") return !ansi && isNumberLike(to);
  return isNumberLike(from) && isNumberLike(to) && (!ansi || isNumeric(from) || isNumeric(to));
}

/** Whether CAST is allowed. */
export function canCast(from: SqlType, to: SqlType, ansi: boolean): boolean {
  if (!isNested(from) || !isNested(to)) return canCastAtom(from, to, ansi);
  return membersPass(from, to, (a, b) => canCast(a, b, ansi), ansi ? undefined : castMayGiveNull);
}

/** Whether TRY_CAST is allowed. */
export function canTryCast(from: SqlType, to: SqlType): boolean {
  if (!isNested(from) || !isNested(to)) return canCastAtom(from, to, true);
  return membersPass(from, to, canTryCast, castMayGiveNull);
}

/** Whether a value may be stored in a table's column with no cast written: Spark's ANSI store assignment. */
export function canStore(from: SqlType, to: SqlType): boolean {
  if (isNested(from)) return membersPass(from, to, canStore);
  if (from.kind === to.kind || from.kind === "null" || to.kind === "string") return true;
  return (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}

/** Whether the cast loses nothing and cannot fail, as Spark reckons it. */
export function canUpCast(from: SqlType, to: SqlType): boolean {
  if (isNested(from)) return membersPass(from, to, canUpCast);
  if (to.kind === "decimal" && isExactNumeric(from)) return holdsDecimal(to, asDecimalType(from));
  if (from.kind === "decimal" && isIntegral(to))
    return from.scale === 0 && from.precision < asDecimalType(to).precision;
  if (from.kind === to.kind || from.kind === "null" || to.kind === "string") return true;
  if (isDatetime(from) && isDatetime(to)) return to.kind !== "date";
  if (from.kind === "timestamp" || to.kind === "timestamp") return from.kind === "long" || to.kind === "long";
  return numericRank(from) >= 0 && numericRank(from) < numericRank(to);
}

/** Whether Spark marks the cast of a value that is not null as nullable. It does so in ANSI mode too. */
export function castMayGiveNull(from: SqlType, to: SqlType): boolean {
  if (from.kind === "null" || to.kind === "string" || sameType(from, to)) return false;
  if (from.kind === "string") return to.kind !== "binary";
  if (to.kind === "date") return from.kind !== "timestamp";
  if (from.kind === "date") return to.kind !== "timestamp";
  if (to.kind === "decimal") {
    if (!isExactNumeric(from) && from.kind !== "boolean") return true;
    const source = asDecimalType(from);
    return !holdsDecimal(to, source) && wholeDigits(to) <= wholeDigits(source);
  }
  if (from.kind === "timestamp") return isIntegral(to) && to.kind !== "long";
  if (to.kind === "timestamp") return isFloating(from);
  return isIntegral(to) && (isFloating(from) || from.kind === "decimal");
}
