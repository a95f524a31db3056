import type { Cursor } from "./cursor.js";
import { parseInterval } from "./intervals.js";
import { parseString } from "./literals.js";
import { parseObjectName } from "./names.js";
import type { Command } from "./statement.js";

const MAX_OFFSET_SECONDS = 18 * 3600;

function parseZoneOffset(cursor: Cursor): string {
  const at = cursor.position;
  const interval = parseInterval(cursor);
  const seconds = interval.kind === "literal" && interval.type.kind === "dayTime" ? Number(interval.value) / 1e6 : NaN;
  if (!Number.isInteger(seconds) || Math.abs(seconds) > MAX_OFFSET_SECONDS) {
    const reason = "A time zone's offset must be whole seconds, and at most 18 hours.";
    throw cursor.error("INVALID_INTERVAL_FORMAT.TIMEZONE_INTERVAL_OUT_OF_RANGE", reason, at);
  }
  if (seconds === 0) return "Z";
  const clock = new Date(Math.abs(seconds) * 1000).toISOString().slice(11, 19);
  return (seconds < 0 ? "-" : "+") + clock.replace(/:00$/, "");
}

function parseZone(cursor: Cursor): string {
  if (cursor.accept("LOCAL")) return new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return cursor.sees("INTERVAL") ? parseZoneOffset(cursor) : parseString(cursor);
}

/** A key or a value: the text as it was written, or what is inside backticks. */
function parseRaw(cursor: Cursor, stop?: string): string {
  const start = cursor.peek();
  while (!cursor.endsAt() && cursor.key() !== stop) cursor.next();
  const text = cursor.textFrom(start);
  return start.kind === "quoted" && text.length === start.end - start.offset ? start.text : text;
}

function parseKey(cursor: Cursor): string {
  const [at, { kind }] = [cursor.position, cursor.peek()];
  const key = parseRaw(cursor, "=");
  if (kind === "quoted" || /^[\w.:-]+$/.test(key)) return key;
  throw cursor.error("INVALID_SET_SYNTAX", "Write SET key=value. Put a key with other characters in backticks.", at);
}

export function parseSet(cursor: Cursor): Command {
  if (cursor.accept("TIME", "ZONE"))
    return { kind: "set", key: "spark.sql.session.timeZone", value: parseZone(cursor) };
  if (cursor.accept("CATALOG")) {
    return { kind: "use", name: cursor.peek().kind === "string" ? [parseString(cursor)] : parseObjectName(cursor) };
  }
  if (cursor.sees("VAR") || cursor.sees("VARIABLE")) throw cursor.unsupported("SET VARIABLE");
  if (cursor.endsAt() || cursor.accept("-", "V")) return { kind: "set" };
  return { kind: "set", key: parseKey(cursor), value: cursor.accept("=") ? parseRaw(cursor) : undefined };
}

export function parseReset(cursor: Cursor): Command {
  return { kind: "reset", key: cursor.endsAt() ? undefined : parseKey(cursor) };
}
