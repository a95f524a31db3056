import type { Position, UnresolvedExpr } from "../plan/unresolved-expression.js";
import { BINARY, BYTE, decimalType, DOUBLE, FLOAT, INT, LONG, MAX_PRECISION, SHORT } from "../types/sql-type.js";
import { toWhole } from "../types/value.js";
import type { Cursor } from "./cursor.js";
import { constant } from "./nodes.js";

const INTEGER_TYPES = {
  Y: { type: BYTE, bits: 8, name: "tinyint" },
  S: { type: SHORT, bits: 16, name: "smallint" },
  L: { type: LONG, bits: 64, name: "bigint" },
} as const;

/** Strings that stand side by side are one string. A parameter that holds a string will do too. */
export function parseString(cursor: Cursor): string {
  if (cursor.seesParameter()) {
    const at = cursor.position;
    const given = cursor.parameter();
    if (given.kind === "literal" && typeof given.value === "string") return given.value;
    throw cursor.error("PARSE_SYNTAX_ERROR", "This parameter must be a string.", at);
  }
  if (cursor.peek().kind !== "string") throw cursor.expected("a string");
  let text = "";
  while (cursor.peek().kind === "string") text += cursor.next().text;
  return text;
}

/** A number where the grammar wants one and no expression, such as a length or a percentage. */
export function parsePlainNumber(cursor: Cursor, form: "integer" | "number" = "integer"): number {
  const pattern = form === "integer" ? /^\d+$/ : /^-?[\d.]+$/;
  const what = form === "integer" ? "a whole number" : "a number";
  if (cursor.seesParameter()) {
    const at = cursor.position;
    const given = cursor.parameter();
    if (given.kind !== "literal" || typeof given.value !== "number" || !pattern.test(String(given.value))) {
      throw cursor.error("PARSE_SYNTAX_ERROR", `This parameter must be ${what}.`, at);
    }
    return given.type.kind === "decimal" ? given.value / 10 ** given.type.scale : given.value;
  }
  const sign = form === "number" && cursor.accept("-") ? -1 : 1;
  const { kind, text } = cursor.peek();
  if (kind !== "number" || !pattern.test(text)) throw cursor.expected(what);
  return sign * Number(cursor.next().text);
}

function decimalLiteral(cursor: Cursor, text: string, at: Position): UnresolvedExpr {
  const [mantissa, exponent = "0"] = text.split("E");
  const [whole, fraction = ""] = mantissa.split(".");
  const digits = (whole + fraction).replace(/^-?0*/, "") || "0";
  const scale = fraction.length - Number(exponent);
  const precision = scale < 0 ? digits.length - scale : Math.max(digits.length, scale);
  if (precision > MAX_PRECISION) {
    const reason = `This number needs ${precision} digits, and a decimal holds at most ${MAX_PRECISION}.`;
    throw cursor.error("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", reason, at);
  }
  const size = BigInt(digits) * 10n ** BigInt(Math.max(0, -scale));
  return constant(toWhole(text[0] === "-" ? -size : size), decimalType(precision, Math.max(0, scale)), at);
}

/** A number, with any minus before it, so that the least value of each type can be written. */
export function parseNumber(cursor: Cursor): UnresolvedExpr {
  const at = cursor.position;
  const written = (cursor.accept("-") ? "-" : "") + cursor.next().text.toUpperCase();
  if (/^-?\d{1,9}$/.test(written)) return constant(Number(written) | 0, INT, at);

  const suffix = /(?:BD|[YSLDF])?$/.exec(written.slice(-2))![0];
  const text = written.slice(0, written.length - suffix.length);
  const outOfRange = (type: string): Error =>
    cursor.error("INVALID_NUMERIC_LITERAL_RANGE", `This number is outside the range of ${type}.`, at);

  if (suffix === "Y" || suffix === "S" || suffix === "L") {
    const { type, bits, name } = INTEGER_TYPES[suffix];
    const value = BigInt(text);
    if (BigInt.asIntN(bits, value) !== value) throw outOfRange(name);
    return constant(toWhole(value), type, at);
  }
  if (suffix === "F" || suffix === "D" || (suffix === "" && text.includes("E"))) {
    const value = suffix === "F" ? Math.fround(Number(text)) : Number(text);
    if (!Number.isFinite(value)) throw outOfRange(suffix === "F" ? "float" : "double");
    return constant(value, suffix === "F" ? FLOAT : DOUBLE, at);
  }
  if (suffix === "" && !text.includes(".")) {
    const value = BigInt(text);
    if (BigInt.asIntN(32, value) === value) return constant(Number(value), INT, at);
    if (BigInt.asIntN(64, value) === value) return constant(toWhole(value), LONG, at);
  }
  return decimalLiteral(cursor, text, at);
}

/** A word and then a string, as in `DATE '2024-02-29'` and `X'1F'`. */
export function parseTypedLiteral(cursor: Cursor): UnresolvedExpr {
  const at = cursor.position;
  const keyword = cursor.next().text.toLowerCase();
  const text = parseString(cursor);
  switch (keyword) {
    case "date":
    case "timestamp":
    case "timestamp_ltz":
    case "timestamp_ntz":
      return { kind: "datetimeLiteral", keyword, text, at };
    case "x":
      if (/[^\da-f]/i.test(text))
        throw cursor.error("INVALID_TYPED_LITERAL", "X'…' takes only hexadecimal digits.", at);
      return constant(new Uint8Array(Buffer.from(text.length % 2 ? `0${text}` : text, "hex")), BINARY, at);
    default: {
      const known = "DATE, TIMESTAMP, TIMESTAMP_LTZ, TIMESTAMP_NTZ, INTERVAL and X";
      const reason = `Literals of the type ${keyword.toUpperCase()} are not supported. There are ${known}.`;
      throw cursor.error("UNSUPPORTED_TYPED_LITERAL", reason, at);
    }
  }
}
