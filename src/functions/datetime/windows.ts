// The analyzer replaces calls of `window` and `session_window`: see plan/analyzer/time-windows.ts.
import { SparkError } from "../../types/errors.js";
import { sameType, type RecordType } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { subtract } from "../../values/whole.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { computed, type Computed } from "../results.js";
import type { SharedSpec } from "../shared-spec.js";
import { windowType } from "./operands.js";

interface TimeWindow {
  start: Date;
  end: Date;
}

function grouping(name: string): Omit<SharedSpec<[], Computed<TimeWindow>, "never">, "params"> {
  function rewrite(): never {
    throw new SparkError("UNSUPPORTED_EXPR_FOR_OPERATOR", `\`${name}\` can stand only in SELECT or GROUP BY.`);
  }
  return {
    name,
    returns: computed<TimeWindow>(([time]) => windowType(time.type)),
    nullable: "never",
    rewrite,
  } as const;
}

const time = P.any as P.Parameter<Whole, string | Date | TimeWindow>;
const duration = P.constant(P.string);

/**
 * Puts rows into windows of time, as a struct of `start` and `end`. It takes a length, then optionally how far each
 * window slides from the last, and an offset from the start of 1970 in UTC. A row repeats for each window that holds
 * it, and is dropped if its time is NULL.
 * @example
 * ```sql
 * SELECT window.end, count(*) FROM VALUES ('2024-02-29 10:01:00'), ('2024-02-29 10:09:00') t(at) GROUP BY window(at, '10 minutes') -- 2024-02-29 10:10:00 | 2
 * ```
 */
export const window = scalar({
  ...grouping("window"),
  params: [time, duration, P.optional(duration), P.optional(duration)],
});

/**
 * Groups rows into sessions, as a struct of `start` and `end`. A session ends when a gap passes with no row that has
 * the same other keys.
 * @example
 * ```sql
 * SELECT session_window.end FROM VALUES ('2024-02-29 10:01:00'), ('2024-02-29 10:09:00') t(at) GROUP BY session_window(at, '10 minutes') -- 2024-02-29 10:19:00
 * ```
 */
export const sessionWindow = scalar({ ...grouping("session_window"), params: [time, P.string] });

/**
 * Gives the last microsecond of a window.
 * @example
 * ```sql
 * SELECT window_time(window(TIMESTAMP '2024-02-29 10:01:00', '1 hour')) -- 2024-02-29 10:59:59.999999
 * ```
 */
export const windowTime = scalar({
  name: "window_time",
  params: [
    P.matching<readonly Whole[], TimeWindow>("a time window", (type) =>
      P.anyTimestamp.fallbacks.some((end) => sameType(type, windowType(end))),
    ),
  ],
  returns: computed<Date>(([{ type }]) => (type as RecordType).fields[1].type),
  run: ([, end]) => subtract(end, 1),
});
