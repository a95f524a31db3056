// Spark's other names for some functions. Each shows in the name of the column.
import { Column } from "../columns/column.js";
import type { UnresolvedCall } from "../plan/unresolved-expression.js";
import { map } from "./collection/index.js";
import {
  currentDate,
  currentTimestamp,
  dateAdd,
  datePart,
  datediff,
  makeTimestamp,
  toTimestamp,
  tryMakeTimestamp,
} from "./datetime/index.js";
import { rand } from "./math/index.js";
import { negative } from "./operators/index.js";
import { char, formatString, length, locate, lower, rlike, substring, toChar, upper } from "./string/index.js";

function calledAs<F extends (...args: never) => Column>(name: string, builtin: F): F {
  const build = builtin as unknown as (...args: unknown[]) => Column;
  const renamed = (...args: unknown[]): Column => new Column({ ...(build(...args).node as UnresolvedCall), name });
  return Object.assign(renamed, builtin);
}

/**
 * Another name for {@link length}.
 * @example
 * ```sql
 * SELECT char_length('naïve') -- 5
 * ```
 */
export const charLength: typeof length = calledAs("char_length", length);

/**
 * Another name for {@link length}.
 * @example
 * ```sql
 * SELECT character_length('naïve') -- 5
 * ```
 */
export const characterLength: typeof length = calledAs("character_length", length);

/**
 * Another name for {@link length}.
 * @example
 * ```sql
 * SELECT len('naïve') -- 5
 * ```
 */
export const len: typeof length = calledAs("len", length);

/**
 * Another name for {@link char}.
 * @example
 * ```sql
 * SELECT chr(70) -- F
 * ```
 */
export const chr: typeof char = calledAs("chr", char);

/**
 * Another name for {@link lower}.
 * @example
 * ```sql
 * SELECT lcase('Flint') -- flint
 * ```
 */
export const lcase: typeof lower = calledAs("lcase", lower);

/**
 * Another name for {@link upper}.
 * @example
 * ```sql
 * SELECT ucase('Flint') -- FLINT
 * ```
 */
export const ucase: typeof upper = calledAs("ucase", upper);

/**
 * Another name for {@link locate}.
 * @example
 * ```sql
 * SELECT position('i', 'flint') -- 3
 * ```
 */
export const position: typeof locate = calledAs("position", locate);

/**
 * Another name for {@link formatString}.
 * @example
 * ```sql
 * SELECT printf('%03d', 7) -- 007
 * ```
 */
export const printf: typeof formatString = calledAs("printf", formatString);

/**
 * Another name for {@link rlike}.
 * @example
 * ```sql
 * SELECT regexp('flint', '^f.i') -- true
 * ```
 */
export const regexp: typeof rlike = calledAs("regexp", rlike);

/**
 * Another name for {@link rlike}.
 * @example
 * ```sql
 * SELECT regexp_like('flint', 'x') -- false
 * ```
 */
export const regexpLike: typeof rlike = calledAs("regexp_like", rlike);

/**
 * Another name for {@link substring}.
 * @example
 * ```sql
 * SELECT substr('flint', 2, 3) -- lin
 * ```
 */
export const substr: typeof substring = calledAs("substr", substring);

/**
 * Another name for {@link toChar}.
 * @example
 * ```sql
 * SELECT to_varchar(7.5, '0.00') -- 7.50
 * ```
 */
export const toVarchar: typeof toChar = calledAs("to_varchar", toChar);

/**
 * Another name for {@link currentDate}.
 * @example
 * ```sql
 * SELECT curdate() = current_date() -- true
 * ```
 */
export const curdate: typeof currentDate = calledAs("curdate", currentDate);

/**
 * Another name for {@link currentTimestamp}.
 * @example
 * ```sql
 * SELECT now() = current_timestamp() -- true
 * ```
 */
export const now: typeof currentTimestamp = calledAs("now", currentTimestamp);

/**
 * Another name for {@link dateAdd}.
 * @example
 * ```sql
 * SELECT dateadd(DATE '2024-02-28', 2) -- 2024-03-01
 * ```
 */
export const dateadd: typeof dateAdd = calledAs("dateadd", dateAdd);

/**
 * Another name for {@link datediff}.
 * @example
 * ```sql
 * SELECT date_diff(DATE '2024-03-01', DATE '2024-02-28') -- 2
 * ```
 */
export const dateDiff: typeof datediff = calledAs("date_diff", datediff);

/**
 * Another name for {@link datePart}.
 * @example
 * ```sql
 * SELECT datepart('YEAR', DATE '2024-02-28') -- 2024
 * ```
 */
export const datepart: typeof datePart = calledAs("datepart", datePart);

/**
 * Another name for {@link makeTimestamp}.
 * @example
 * ```sql
 * SELECT make_timestamp_ltz(2024, 2, 29, 8, 0, 0) -- 2024-02-29 08:00:00
 * ```
 */
export const makeTimestampLtz: typeof makeTimestamp = calledAs("make_timestamp_ltz", makeTimestamp);

/**
 * Another name for {@link tryMakeTimestamp}.
 * @example
 * ```sql
 * SELECT try_make_timestamp_ltz(2023, 2, 29, 8, 0, 0) -- NULL
 * ```
 */
export const tryMakeTimestampLtz: typeof tryMakeTimestamp = calledAs("try_make_timestamp_ltz", tryMakeTimestamp);

/**
 * Another name for {@link toTimestamp}.
 * @example
 * ```sql
 * SELECT to_timestamp_ltz('2024-02-29') -- 2024-02-29 00:00:00
 * ```
 */
export const toTimestampLtz: typeof toTimestamp = calledAs("to_timestamp_ltz", toTimestamp);

/**
 * Another name for {@link rand}.
 * @example
 * ```sql
 * SELECT random(7) = rand(7) -- true
 * ```
 */
export const random: typeof rand = calledAs("random", rand);

/**
 * Another name for {@link negative}.
 * @example
 * ```sql
 * SELECT negative(7) -- -7
 * ```
 */
export const negate: typeof negative = negative;

/**
 * Another name for {@link map}.
 * @example
 * ```sql
 * SELECT map('a', 1) -- {a -> 1}
 * ```
 */
export const createMap: typeof map = map;
