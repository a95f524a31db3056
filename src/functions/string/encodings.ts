import { isUtf8 } from "node:buffer";
import { literal, type Expr } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { BINARY, BOOLEAN, STRING } from "../../types/sql-type.js";
import { bufferOf, bytesOf, charsetNamed } from "../../values/text/charsets.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { typeMismatch } from "../bind-errors.js";
import { cached } from "../cached.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { textOrBytes, type TextOrBytes } from "./text-or-bytes.js";

const charsetOf = cached(charsetNamed);

/**
 * Turns text into bytes in a character set: US-ASCII, ISO-8859-1, UTF-8, UTF-16, UTF-16BE, UTF-16LE or UTF-32.
 * @example
 * ```sql
 * SELECT hex(encode('é', 'UTF-8')) -- C3A9
 * ```
 */
export const encode = scalar({
  name: "encode",
  params: [P.string, P.string],
  returns: BINARY,
  run: (text, charset) => charsetOf(charset).encode(text),
});

function chooseByValue([value, ...others]: readonly Expr[], context: BindContext): Expr {
  const branches = others.map((arg, index) =>
    index % 2 === 0 && index + 1 < others.length ? context.call("<=>", value, arg) : arg,
  );
  return context.call("when", ...branches, ...(others.length % 2 === 0 ? [literal(null, STRING)] : []));
}

/**
 * Turns bytes in a character set into text. In SQL, `decode(value, search, result, …, default)` instead gives the
 * result after the first search that equals the value.
 * @example
 * ```sql
 * SELECT decode(X'C3A9', 'UTF-8'), decode(2, 1, 'one', 2, 'two', 'many') -- é | two
 * ```
 */
export const decode = scalar({
  name: "decode",
  // Only SQL has the longer form, whose result may be of any type.
  params: [P.any, P.any, P.rest(P.any)] as P.Parameter[] as [typeof P.binary, typeof P.string],
  coerce(site, context) {
    const args = plainArguments(site);
    return args.length > 2
      ? args
      : args.map((arg, index) => castArgument("decode", index, arg, [P.binary, P.string][index], context));
  },
  rewrite: (args, context) => (args.length > 2 ? chooseByValue(args, context) : undefined),
  returns: STRING,
  run: (bytes, charset) => charsetOf(charset).decode(bytes),
});

const toBase64 = (bytes: Uint8Array): string =>
  bufferOf(bytes)
    .toString("base64")
    .replace(/.{76}(?!$)/g, "$&\r\n");

/**
 * Writes bytes in Base64, with a line break after every 76 characters.
 * @example
 * ```sql
 * SELECT base64('flint') -- ZmxpbnQ=
 * ```
 */
export const base64 = scalar({ name: "base64", params: [P.binary], returns: STRING, run: toBase64 });

const unconvertible = (text: string, format: string): SparkError =>
  new SparkError("CONVERSION_INVALID_INPUT", `'${text}' is not valid ${format}.`);

/**
 * Reads Base64, passing over characters that are not of its alphabet.
 * @example
 * ```sql
 * SELECT string(unbase64('ZmxpbnQ=')) -- flint
 * ```
 */
export const unbase64 = scalar({
  name: "unbase64",
  params: [P.string],
  returns: BINARY,
  run(text) {
    const digits = text.replace(/[^A-Za-z0-9+/]/g, "");
    if (digits.length % 4 === 1) throw unconvertible(text, "base64");
    return bytesOf(digits, "base64");
  },
});

const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

/** Cuts a stream of bits anew. Bits that are left over make a last group only if `keepsRest`. */
function regroup(groups: Iterable<number>, fromBits: number, toBits: number, keepsRest: boolean): number[] {
  const result: number[] = [];
  let held = 0;
  let count = 0;
  for (const group of groups) {
    held = (held << fromBits) | group;
    for (count += fromBits; count >= toBits; held &= (1 << count) - 1) result.push(held >> (count -= toBits));
  }
  if (keepsRest && count > 0) result.push(held << (toBits - count));
  return result;
}

/**
 * Writes bytes in Base32.
 * @example
 * ```sql
 * SELECT to_base32('flint') -- MZWGS3TU
 * ```
 */
export const toBase32 = scalar({
  name: "to_base32",
  params: [P.binary],
  returns: STRING,
  run: (bytes) =>
    regroup(bytes, 8, 5, true)
      .map((digit) => BASE32[digit])
      .join("")
      .padEnd(Math.ceil(bytes.length / 5) * 8, "="),
});

/**
 * Reads Base32, passing over characters that are not of its alphabet.
 * @example
 * ```sql
 * SELECT string(from_base32('MZWGS3TU')) -- flint
 * ```
 */
export const fromBase32 = scalar({
  name: "from_base32",
  params: [P.string],
  returns: BINARY,
  run(text) {
    const digits = Array.from(text.replace(/=.*|[^A-Z2-7]/gis, "").toUpperCase(), (digit) => BASE32.indexOf(digit));
    return Uint8Array.from(regroup(digits, 5, 8, false));
  },
});

function strictBase64(text: string): Uint8Array | null {
  const match = /^([A-Za-z0-9+/]*)(={0,2})$/.exec(text.replace(/(?<![=\s])\s+/g, ""));
  if (!match || match[1].length % 4 === 1 || (match[2] !== "" && match[0].length % 4 !== 0)) return null;
  return bytesOf(match[1], "base64");
}

const fromUtf8 = (text: string): Uint8Array => bytesOf(text, "utf8");
const BINARY_FORMATS = new Map<string, (text: string) => Uint8Array | null>([
  ["hex", (text) => (/^[\da-f]*$/i.test(text) ? bytesOf(text.length % 2 === 0 ? text : `0${text}`, "hex") : null)],
  ["base64", strictBase64],
  ["utf-8", fromUtf8],
  ["utf8", fromUtf8],
]);

const binaryParams = [P.string, P.optional(P.constant(P.string))] as const;
const readBinary = (text: string, format = "hex"): Uint8Array | null =>
  BINARY_FORMATS.get(format.toLowerCase())?.(text) ?? null;

/**
 * Reads text as bytes in a format: `hex`, which is the default, `base64` or `utf-8`.
 * @example
 * ```sql
 * SELECT string(to_binary('6869')) -- hi
 * ```
 */
export const toBinary = scalar({
  name: "to_binary",
  params: binaryParams,
  options([, format]): undefined {
    if (
      format?.kind !== "literal" ||
      format.value === null ||
      BINARY_FORMATS.has((format.value as string).toLowerCase())
    )
      return;
    throw typeMismatch("INVALID_ARG_VALUE", "to_binary", "its format must be 'hex', 'base64' or 'utf-8'.");
  },
  returns: BINARY,
  run(text, format = "hex") {
    const bytes = readBinary(text, format);
    if (bytes) return bytes;
    throw unconvertible(text, format);
  },
});

/**
 * Works as `to_binary`, but gives NULL for malformed text.
 * @example
 * ```sql
 * SELECT try_to_binary('xyz') -- NULL
 * ```
 */
export const tryToBinary = scalar({
  name: "try_to_binary",
  params: binaryParams,
  returns: BINARY,
  nullable: "maybe",
  run: readBinary,
});

const isValid = (value: TextOrBytes): boolean => (typeof value === "string" ? !/\p{Cs}/u.test(value) : isUtf8(value));
const madeValid = (value: TextOrBytes): string =>
  typeof value === "string" ? value.replace(/\p{Cs}/gu, "\ufffd") : bufferOf(value).toString();

/**
 * Tells whether a value is valid UTF-8.
 * @example
 * ```sql
 * SELECT is_valid_utf8(X'FF') -- false
 * ```
 */
export const isValidUtf8 = scalar({ name: "is_valid_utf8", params: [textOrBytes], returns: BOOLEAN, run: isValid });

/**
 * Reads UTF-8, with U+FFFD for each invalid sequence.
 * @example
 * ```sql
 * SELECT make_valid_utf8(X'41FF') -- A�
 * ```
 */
export const makeValidUtf8 = scalar({
  name: "make_valid_utf8",
  params: [textOrBytes],
  returns: STRING,
  run: madeValid,
});

/**
 * Gives a value as text, and fails unless it is valid UTF-8.
 * @example
 * ```sql
 * SELECT validate_utf8(X'C3A9') -- é
 * ```
 */
export const validateUtf8 = scalar({
  name: "validate_utf8",
  params: [textOrBytes],
  returns: STRING,
  run(value) {
    if (isValid(value)) return madeValid(value);
    throw new SparkError("INVALID_UTF8_STRING", `'${madeValid(value)}' is not valid UTF-8.`);
  },
});

/**
 * Gives a value as text, or NULL unless it is valid UTF-8.
 * @example
 * ```sql
 * SELECT try_validate_utf8(X'FF') -- NULL
 * ```
 */
export const tryValidateUtf8 = scalar({
  name: "try_validate_utf8",
  params: [textOrBytes],
  returns: STRING,
  nullable: "maybe",
  run: (value) => (isValid(value) ? madeValid(value) : null),
});
