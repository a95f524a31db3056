import { errorAt } from "../plan/position.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import { SparkError } from "../types/errors.js";
import type { Whole } from "../types/value.js";
import { type IntervalType, parseInterval as parseFields, parseIntervalUnits } from "../values/datetime/index.js";
import type { Cursor } from "./cursor.js";
import { parseIntervalQualifier } from "./data-types.js";
import { parseString } from "./literals.js";
import { constant } from "./nodes.js";

const UNIT = /^(?:YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|(?:MILLI|MICRO|NANO)?SECOND)S?$/;

interface Interval {
  readonly value: Whole;
  readonly type: IntervalType;
}

/** Whether an amount and its unit start here. */
function seesAmount(cursor: Cursor, start: number): boolean {
  const ahead = cursor.key(start) === "-" || cursor.key(start) === "+" ? start + 1 : start;
  if (cursor.seesParameter(ahead)) return UNIT.test(cursor.key(ahead + (cursor.key(ahead) === ":" ? 2 : 1)));
  const { kind } = cursor.peek(ahead);
  return (kind === "number" || kind === "string") && UNIT.test(cursor.key(ahead + 1));
}

/** Whether INTERVAL, the next word, starts a literal and is no column's name. */
export const seesInterval = (cursor: Cursor): boolean => cursor.peek(1).kind === "string" || seesAmount(cursor, 1);

function parseAmount(cursor: Cursor): string {
  const negative = cursor.acceptOneOf("+", "-") === "-";
  const at = cursor.position;
  const text = cursor.peek().kind === "number" ? cursor.next().text : parseString(cursor);
  if (/[a-z]/i.test(text) && !/^\s*interval/i.test(text)) {
    throw cursor.error("INVALID_INTERVAL_FORMAT.INVALID_VALUE", "Only a number can stand before a unit.", at);
  }
  if (!negative) return text;
  return text.startsWith("-") ? text.slice(1) : `-${text}`;
}

/** `'1 day 2 hours'`, with no unit after it. */
function readUnitsText(text: string): Interval {
  try {
    return parseIntervalUnits(text);
  } catch (error) {
    if (!(error instanceof SparkError) || !error.condition.startsWith("INVALID_INTERVAL_FORMAT")) throw error;
    throw new SparkError("INVALID_TYPED_LITERAL", `This INTERVAL literal is not valid. ${error.reason}`);
  }
}

function readInterval(cursor: Cursor): Interval {
  if (!seesAmount(cursor, 0)) return readUnitsText(parseString(cursor));
  const first = parseAmount(cursor);
  const type = cursor.key(1) === "TO" && parseIntervalQualifier(cursor);
  if (type) return { value: parseFields(first, type), type };
  const words = [first, cursor.next().text];
  while (seesAmount(cursor, 0)) words.push(parseAmount(cursor), cursor.next().text);
  return parseIntervalUnits(words.join(" "));
}

export function parseInterval(cursor: Cursor): UnresolvedExpr {
  const at = cursor.position;
  cursor.expect("INTERVAL");
  try {
    const { value, type } = readInterval(cursor);
    return constant(value, type, at);
  } catch (error) {
    throw error instanceof SparkError ? errorAt(error, at) : error;
  }
}
