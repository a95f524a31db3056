import { SparkError } from "../../types/errors.js";
import { DATE, DOUBLE, TIMESTAMP, TIMESTAMP_NTZ, type SqlType } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import {
  findZone,
  daysToMicros,
  microsToDays,
  parseDate,
  parseTimestamp,
  parseTimestampNtz,
  toLocalMicros,
} from "../../values/datetime/index.js";
import type { Expr } from "../expression.js";
import type { BindContext } from "../function-definition.js";
import { constantText } from "../constant-text.js";
import type { Environment } from "./environment.js";
import type { ExprOf } from "./scope.js";

export function resolveLiteral({ value, type }: { value: Value; type: SqlType }, env: Environment): Expr {
  if (env.typed && type.kind === "decimal" && type.scale > 0 && value !== null)
    return resolveLiteral({ value: Number(`${value as Whole}e-${type.scale}`), type: DOUBLE }, env);
  const text = constantText(value, type, env.binding.settings);
  return { kind: "literal", value, type, nullable: value === null, args: [], text };
}

const DAYS_FROM_TODAY = new Map([
  ["yesterday", -1],
  ["today", 0],
  ["tomorrow", 1],
]);

/** The instant that a word such as `today` names. */
function specialInstant(
  text: string,
  { now, settings: { timeZone } }: BindContext,
  epochZone: string,
): Whole | undefined {
  // A zone may follow the word. It must exist, and changes nothing.
  const [written, zone] = text.trim().split(/\s+(.*)/s);
  const word = written.toLowerCase();
  if (zone !== undefined && (word === "now" || !findZone(zone))) return undefined;
  if (word === "epoch") return daysToMicros(0, epochZone);
  if (word === "now") return now;
  const days = DAYS_FROM_TODAY.get(word);
  return days === undefined ? undefined : daysToMicros(microsToDays(now, timeZone) + days, timeZone);
}

function datetimeValue(text: string, type: SqlType, binding: BindContext): Value {
  const { timeZone } = binding.settings;
  const special = specialInstant(text, binding, type === TIMESTAMP ? "UTC" : timeZone);
  if (type === TIMESTAMP) return special ?? parseTimestamp(text, timeZone);
  if (type === DATE) return special === undefined ? parseDate(text) : microsToDays(special, timeZone);
  return special === undefined ? parseTimestampNtz(text) : toLocalMicros(special, timeZone);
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
