import { literal } from "../../plan/expression.js";
import { SparkError } from "../../types/errors.js";
import { BOOLEAN, INT } from "../../types/sql-type.js";
import { advance, countBefore, lengthOf } from "../../values/text/code-points.js";
import { plainArguments } from "../bind-arguments.js";
import { scalar } from "../define.js";
import { plain } from "../naming.js";
import * as P from "../parameters.js";
import type { SharedSpec } from "../shared-spec.js";
import { allTextOrAllBytes, forTextOrBytes, textOrBytes } from "./text-or-bytes.js";

function testSpec(
  name: string,
  test: (text: string, part: string) => boolean,
): SharedSpec<readonly [typeof textOrBytes, typeof textOrBytes], typeof BOOLEAN> {
  const params = [textOrBytes, textOrBytes] as const;
  return { name, params, coerce: allTextOrAllBytes(), returns: BOOLEAN, prepare: forTextOrBytes(test) };
}

/**
 * Tells whether the second text or binary value occurs in the first.
 * @example
 * ```sql
 * SELECT contains('flintset', 'lint') -- true
 * ```
 */
export const contains = scalar(testSpec("contains", (text, part) => text.includes(part)));

/**
 * Tells whether the first text or binary value begins with the second.
 * @example
 * ```sql
 * SELECT startswith('flintset', 'set') -- false
 * ```
 */
export const startswith = scalar(testSpec("startswith", (text, part) => text.startsWith(part)));

/**
 * Tells whether the first text or binary value ends with the second.
 * @example
 * ```sql
 * SELECT endswith('flintset', 'set') -- true
 * ```
 */
export const endswith = scalar(testSpec("endswith", (text, part) => text.endsWith(part)));

/** Positions count from 1, and 0 means none. A negative start searches backwards. */
function positionOf(text: string, part: string, start = 1, occurrence = 1): number {
  if (occurrence < 1) {
    throw new SparkError(
      "INVALID_PARAMETER_VALUE.OCCURRENCE",
      `\`instr\` counts matches from 1, but got ${occurrence}.`,
    );
  }
  if (start === 0) return 0;
  if (part === "") return 1;
  const skipped = start > 0 ? start - 1 : lengthOf(text) + start;
  let from = skipped < 0 ? -1 : advance(text, 0, skipped);
  let found = -1;
  for (let left = occurrence; left > 0; left--) {
    found = from < 0 ? -1 : start > 0 ? text.indexOf(part, from) : text.lastIndexOf(part, from);
    if (found < 0) return 0;
    from = found + Math.sign(start);
  }
  return countBefore(text, found) + 1;
}

/**
 * Finds a part in text and gives its position from 1, or 0. It can start at a position, backwards if that is negative,
 * and find the nth match.
 * @example
 * ```sql
 * SELECT instr('banana', 'an'), instr('banana', 'an', 1, 2) -- 2 | 4
 * ```
 */
export const instr = scalar({
  name: "instr",
  params: [P.string, P.string, P.optional(P.int), P.optional(P.int)],
  coerce: (site) => [...plainArguments(site), ...(site.args.length === 3 ? [literal(1, INT)] : [])],
  returns: INT,
  run: positionOf,
});

/**
 * Gives the position from 1 at which the first text occurs in the second, or 0. The search can start at a later
 * position.
 * @example
 * ```sql
 * SELECT locate('an', 'banana', 3) -- 4
 * ```
 */
export const locate = scalar({
  name: "locate",
  aliases: ["position"],
  params: [plain(P.string), P.string, P.optional(P.int, 1)],
  returns: INT,
  seesNulls: true,
  isNullable: ([part, text]) => part.nullable || text.nullable,
  run(part, text, start = 1) {
    if (start === null) return 0;
    return part === null || text === null ? null : positionOf(text, part, Math.max(start, 0));
  },
});

/**
 * Gives the position from 1 of a text in a list that commas part, or 0.
 * @example
 * ```sql
 * SELECT find_in_set('b', 'a,b,c') -- 2
 * ```
 */
export const findInSet = scalar({
  name: "find_in_set",
  params: [P.string, P.string],
  returns: INT,
  run: (item, list) => list.split(",").indexOf(item) + 1,
});
