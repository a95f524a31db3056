// Functions that look inside JSON text with no schema. Malformed text gives NULL.
import * as T from "../../types/sql-type.js";
import {
  compactText,
  type Json,
  JsonArray,
  JsonFault,
  JsonObject,
  type JsonSyntax,
  parseJson,
} from "../../values/json/index.js";
import { plainArguments } from "../bind-arguments.js";
import { typeMismatch } from "../bind-errors.js";
import { cached } from "../cached.js";
import { generator, scalar } from "../define.js";
import { plain } from "../naming.js";
import * as P from "../parameters.js";
import { computed } from "../results.js";
import { documentText } from "./arguments.js";
import { parseJsonPath, textAtPath } from "./json-path.js";

const SYNTAX: JsonSyntax = {
  allowSingleQuotes: true,
  allowUnquotedControlChars: true,
  allowComments: false,
  allowUnquotedFieldNames: false,
  allowNumericLeadingZeros: false,
  allowNonNumericNumbers: false,
  allowBackslashEscapingAnyCharacter: false,
};

let lastText: string | undefined;
let lastJson: Json | JsonFault;

/** A query often takes several parts from one document, so the last one is kept. */
function parsed(text: string): Json | JsonFault {
  if (text !== lastText) [lastText, lastJson] = [text, parseJson(text, SYNTAX)];
  return lastJson;
}

/**
 * The part of JSON text at a path, as text. A path starts with `$`, and goes on with `.name`, `['name']`, `[0]` or `[*]`.
 * @example
 * ```sql
 * SELECT get_json_object('{"tags": [{"n": "a"}, {"n": "b"}]}', '$.tags[1].n') -- b
 * ```
 */
export const getJsonObject = scalar({
  name: "get_json_object",
  params: [documentText, documentText],
  returns: T.STRING,
  nullable: "maybe",
  prepare() {
    const pathOf = cached(parseJsonPath);
    return (text, pathText) => {
      const [json, path] = [parsed(text), pathOf(pathText)];
      return !path || json instanceof JsonFault ? null : textAtPath(json, path);
    };
  },
});

function memberText({ keys, values }: JsonObject, name: string | null): string | null {
  const value = values.findLast((member, index) => keys[index] === name && member !== null);
  return value === undefined ? null : typeof value === "string" ? value : compactText(value, false);
}

/**
 * One row with the named fields of a JSON object as text, in the columns `c0`, `c1` and so on.
 * @example
 * ```sql
 * SELECT json_tuple('{"id": 7, "name": "a"}', 'name', 'id', 'age') -- a | 7 | NULL
 * ```
 */
export const jsonTuple = generator({
  name: "json_tuple",
  params: [P.string, plain(P.string), P.rest(plain(P.string))],
  returns: computed((args) => T.structType(args.slice(1).map((_, index) => T.field(`c${index}`, T.STRING)))),
  coerce(site) {
    const args = plainArguments(site);
    if (args.every(({ type }) => type.kind === "string")) return args;
    throw typeMismatch("NON_STRING_TYPE", site.name, "all its arguments must be STRING.");
  },
  generator:
    () =>
    (text: string | null, ...names: (string | null)[]) => {
      const json = text === null ? null : parsed(text);
      return [names.map((name) => (json instanceof JsonObject ? memberText(json, name) : null))];
    },
});

/**
 * The number of elements in a JSON array, or NULL for other text.
 * @example
 * ```sql
 * SELECT json_array_length('[1, [2, 3]]') -- 2
 * ```
 */
export const jsonArrayLength = scalar({
  name: "json_array_length",
  params: [documentText],
  returns: T.INT,
  nullable: "maybe",
  run(text) {
    const json = parsed(text);
    return json instanceof JsonArray ? json.items.length : null;
  },
});

/**
 * The keys of a JSON object, or NULL for other text.
 * @example
 * ```sql
 * SELECT json_object_keys('{"id": 7, "at": {"x": 1}}') -- [id, at]
 * ```
 */
export const jsonObjectKeys = scalar({
  name: "json_object_keys",
  params: [documentText],
  returns: computed<string[]>(() => T.arrayType(T.STRING)),
  nullable: "maybe",
  run(text) {
    const json = parsed(text);
    return json instanceof JsonObject ? json.keys : null;
  },
});
