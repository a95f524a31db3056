import type { EvalMode } from "../types/settings.js";
import { isDatetime, isNested, typeSql, type SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import { toText } from "../values/cast.js";
import { literalText } from "../values/literal-text.js";

/** A constant of any type, as Spark shows it in a column's name. */
export function constantText(value: Value, type: SqlType, mode: EvalMode): string {
  const hasKeyword = isDatetime(type) || type.kind === "calendarInterval";
  const isCast = hasKeyword || isNested(type) || type.kind === "yearMonth" || type.kind === "dayTime";
  if (value === null || !isCast) return literalText(value, type);
  const text = toText(type, mode)(value);
  return hasKeyword ? `${typeSql(type)} '${text}'` : text;
}
