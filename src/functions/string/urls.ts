import { SparkError } from "../../types/errors.js";
import { STRING } from "../../types/sql-type.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";

// The WHATWG `URL` class mends and normalises its input. Spark follows RFC 2396, and gives parts as they are written.
const URI =
  /^(?:([A-Za-z][A-Za-z\d+.-]*):(?=[^#])|(?![^/?#]*:))(?:\/\/([^/?#]*))?([^?#[\]]*)(?:\?([^#]*))?(?:#([^#]*))?$/;
const ILLEGAL = /[\p{Cc}\p{Z}"<>\\^`{|}]|%(?!\p{AHex}{2})/u;
const SERVER = /^(?:([^@]*)@)?(\[[\dA-Fa-f:.]+\]|[A-Za-z\d.-]+)(?::\d*)?$/;

function partsOf(url: string): Record<string, string | undefined> | undefined {
  const match = ILLEGAL.test(url) ? null : URI.exec(url);
  if (!match) return undefined;
  const [, PROTOCOL, authority, PATH, QUERY, REF] = match as (string | undefined)[];
  if (authority === "" && PATH === "" && QUERY === undefined && REF === undefined) return undefined;
  const isOpaque = PROTOCOL !== undefined && authority === undefined && !PATH?.startsWith("/");
  if (isOpaque) return { PROTOCOL, REF };
  const [, USERINFO, HOST] = SERVER.exec(authority ?? "") ?? [];
  const FILE = QUERY === undefined ? PATH : `${PATH}?${QUERY}`;
  return { PROTOCOL, AUTHORITY: authority || undefined, USERINFO, HOST, PATH, QUERY, FILE, REF };
}

function urlPart(url: string, part: string, key: string | undefined, strict: boolean): string | null {
  if (key !== undefined && part !== "QUERY") return null;
  const parts = partsOf(url);
  if (!parts && strict)
    throw new SparkError("INVALID_URL", `'${url}' is not a URL. \`try_parse_url\` gives NULL for it.`);
  const text = parts && Object.hasOwn(parts, part) ? parts[part] : undefined;
  if (key === undefined) return text ?? null;
  return (
    text
      ?.split("&")
      .find((pair) => pair.startsWith(`${key}=`))
      ?.slice(key.length + 1) ?? null
  );
}

const urlParsing = {
  params: [P.uncast(P.string), P.uncast(P.string), P.optional(P.uncast(P.string))],
  returns: STRING,
  nullable: "maybe",
} as const;

/**
 * Takes a part of a URL: PROTOCOL, AUTHORITY, USERINFO, HOST, PATH, QUERY, FILE or REF. With QUERY, a key picks one
 * parameter.
 * @example
 * ```sql
 * SELECT parse_url('https://example.com/a?b=1', 'HOST'), parse_url('https://example.com/a?b=1', 'QUERY', 'b') -- example.com | 1
 * ```
 */
export const parseUrl = scalar({
  name: "parse_url",
  ...urlParsing,
  prepare:
    ({ mode }) =>
    (url, part, key) =>
      urlPart(url, part, key, mode.ansi),
});

/**
 * Works as `parse_url`, but gives NULL for a malformed URL.
 * @example
 * ```sql
 * SELECT try_parse_url('not a url', 'HOST') -- NULL
 * ```
 */
export const tryParseUrl = scalar({
  name: "try_parse_url",
  ...urlParsing,
  run: (url, part, key) => urlPart(url, part, key, false),
});

/**
 * Escapes text as an HTML form does, in UTF-8.
 * @example
 * ```sql
 * SELECT url_encode('a b&c') -- a+b%26c
 * ```
 */
export const urlEncode = scalar({
  name: "url_encode",
  params: [P.string],
  returns: STRING,
  run: (text) => String(new URLSearchParams([["", text]])).slice(1),
});

function unescaped(text: string): string | null {
  if (/%(?![\da-f]{2})/i.test(text)) return null;
  return text
    .replaceAll("+", " ")
    .replace(/(?:%..)+/g, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/**
 * Undoes `url_encode`.
 * @example
 * ```sql
 * SELECT url_decode('a+b%26c') -- a b&c
 * ```
 */
export const urlDecode = scalar({
  name: "url_decode",
  params: [P.string],
  returns: STRING,
  run(text) {
    const result = unescaped(text);
    if (result !== null) return result;
    throw new SparkError("CANNOT_DECODE_URL", `In '${text}', two hexadecimal digits must follow each %.`);
  },
});

/**
 * Works as `url_decode`, but gives NULL for a malformed escape.
 * @example
 * ```sql
 * SELECT try_url_decode('100%') -- NULL
 * ```
 */
export const tryUrlDecode = scalar({
  name: "try_url_decode",
  params: [P.string],
  returns: STRING,
  nullable: "maybe",
  run: unescaped,
});
