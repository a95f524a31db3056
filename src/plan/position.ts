import { SparkError } from "../types/errors.js";
import type { Position } from "./unresolved-expression.js";

/** How much of a long line is shown on each side of the fault. */
const CONTEXT = 60;

/** Control characters would act on a terminal, and a tab would move the caret. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

/** Whether a statement may give a database's login, so that no error may quote it. */
export const mayHoldPassword = (sql: string): boolean =>
  /\bjdbc:|\b(postgres|postgresql|mysql|mariadb):\/\//i.test(sql) ||
  (/password/i.test(sql) && /\b(OPTIONS|SET|TBLPROPERTIES)\b/i.test(sql));

/** The error with its line and column, and that line of SQL over a caret. One that has a place is left alone. */
export function errorAt(error: SparkError, at?: Position): SparkError {
  if (!at || error.place.line !== undefined || error.place.file !== undefined) return error;
  const { sql, offset } = at;
  const lines = sql.slice(0, offset).split("\n");
  const before = lines[lines.length - 1] ?? "";
  const after = sql.slice(offset, offset + CONTEXT + 1).split(/\r?\n/)[0] ?? "";
  const head = before.length > CONTEXT ? `...${before.slice(-CONTEXT)}` : before;
  const tail = after.length > CONTEXT ? `${after.slice(0, CONTEXT)}...` : after;
  const place = { ...error.place, line: lines.length, column: before.length + 1 };
  const excerpt = mayHoldPassword(sql) ? "" : `\n${printable(head + tail)}\n${" ".repeat(head.length)}^`;
  return new SparkError(error.condition, `${error.reason} (line ${place.line}, column ${place.column})${excerpt}`, {
    ...("cause" in error && { cause: error.cause }),
    place,
  });
}
