import { userCodeError } from "../../closures/user-code.js";
import type { CodeWriter } from "../../codegen/code-writer.js";
import { SparkError } from "../../types/errors.js";

export function promiseError(role: string, promise: Promise<unknown>): SparkError {
  // The action fails with this error, so the promise's own failure would only be a second report.
  promise.catch(() => undefined);
  return new SparkError(
    "ASYNC_FUNCTION_NOT_ALLOWED",
    `A promise came from ${role}. Async functions go through mapAsync(fn, { concurrency }).`,
  );
}

/** Writes a call of a user's code, and gives the variable that holds its result. */
export function emitUserCall(writer: CodeWriter, role: string, call: string): string {
  const result = writer.variable("undefined");
  const named = writer.constant(role);
  writer.line(
    `try { ${result} = ${call}; } catch (error) { throw ${writer.constant(userCodeError)}(${named}, error); }`,
  );
  writer.line(`if (${result} instanceof Promise) throw ${writer.constant(promiseError)}(${named}, ${result});`);
  return result;
}

/** The same, for calls that are made once for a group or a partition and not for each row. */
export function callUser<T>(role: string, call: () => T): T {
  let result: T;
  try {
    result = call();
  } catch (error) {
    throw userCodeError(role, error);
  }
  if (result instanceof Promise) throw promiseError(role, result);
  return result;
}

/** What a user's function gave as its rows. A throw while they are read is the user's too. */
export function* userRows(role: string, rows: unknown): Generator<unknown> {
  if (typeof (rows as Iterable<unknown> | null | undefined)?.[Symbol.iterator] !== "function") {
    throw new SparkError(
      "NOT_ITERABLE",
      `An array or another iterable must come from ${role}, but it gave ${rows === null ? "null" : typeof rows}.`,
    );
  }
  try {
    yield* rows as Iterable<unknown>;
  } catch (error) {
    throw userCodeError(role, error);
  }
}
