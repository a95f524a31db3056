import { SparkError } from "../../types/errors.js";
import { DATE, DOUBLE, TIMESTAMP, TIMESTAMP_NTZ, type SqlType } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { parseDate, parseSpecialDatetime, parseTimestamp, parseTimestampNtz } from "../../values/datetime/index.js";
import type { Expr } from "../expression.js";
import type { BindContext } from "../function-definition.js";
import { constantText } from "../constant-text.js";
import type { Position } from "../unresolved-expression.js";
import type { Environment } from "./environment.js";
import type { ExprOf } from "./scope.js";

const PLAIN_FRACTION = /-?\s*\d*\.\d*(?![\w.])/y;

/** Whether a constant is spelt as `1.5` is. A parameter has no place in the text, and `1.5BD` asks for a decimal. */
function isPlainFraction(at: Position | undefined): boolean {
  PLAIN_FRACTION.lastIndex = at?.offset ?? 0;
  return at !== undefined && PLAIN_FRACTION.test(at.sql);
}

export function resolveLiteral({ value, type, at }: Omit<ExprOf<"literal">, "kind">, env: Environment): Expr {
  if (env.typed && type.kind === "decimal" && isPlainFraction(at))
    return resolveLiteral({ value: Number(`${value as Whole}e-${type.scale}`), type: DOUBLE }, env);
  const text = constantText(value, type, env.binding.settings);
  return { kind: "literal", value, type, nullable: value === null, args: [], text };
}

function datetimeValue(text: string, type: SqlType, { now, settings: { timeZone } }: BindContext): Value {
  if (type === DATE) return parseSpecialDatetime(text, "date", timeZone, now) ?? parseDate(text);
  if (type === TIMESTAMP)
    return parseSpecialDatetime(text, "timestamp", timeZone, now) ?? parseTimestamp(text, timeZone);
  return parseSpecialDatetime(text, "timestampNtz", timeZone, now) ?? parseTimestampNtz(text);
}

const NAMES_A_ZONE = /:\d[\d:.]*\s*[A-Za-z+-]/;

function datetimeType({ keyword, text }: ExprOf<"datetimeLiteral">, { settings }: BindContext): SqlType {
  if (keyword === "date") return DATE;
  const prefersLocal = settings.get("spark.sql.timestampType")?.toUpperCase() === "TIMESTAMP_NTZ";
  const isLocal = keyword === "timestamp_ntz" || (keyword === "timestamp" && prefersLocal && !NAMES_A_ZONE.test(text));
  return isLocal ? TIMESTAMP_NTZ : TIMESTAMP;
}

export function resolveDatetime(node: ExprOf<"datetimeLiteral">, env: Environment): Expr {
  const type = datetimeType(node, env.binding);
  const value = datetimeValue(node.text, type, env.binding);
  if (value !== null) return resolveLiteral({ value, type }, env);
  throw new SparkError(
    "INVALID_TYPED_LITERAL",
    `The value of the typed literal "${node.keyword.toUpperCase()}" is invalid: '${node.text}'.`,
  );
}
