// An executor's failure reaches the client as text inside a Python exception, inside a Java one.
import { isPlainData } from "../../closures/plain-data.js";
import { type ErrorPlace, messageOf, SparkError } from "../../types/errors.js";
import { HELPER_ROLE } from "./helper.js";

/** Python builds the marks from parts, so that a traceback's source lines do not hold them. */
const MARKED = /<flintset-fault>([A-Za-z\d+/=]*)<\/flintset-fault>/;
const MAX_TEXT = 8000;
const BUILT_IN_ERRORS = [TypeError, RangeError, SyntaxError, ReferenceError, URIError, EvalError];

interface Thrown {
  readonly error?: { readonly name: string; readonly message: string; readonly stack?: string };
  /** An error's own plain properties, such as `code`, or else the value that was thrown. */
  readonly data?: unknown;
}

interface Fault {
  readonly condition: string;
  readonly reason: string;
  readonly place?: ErrorPlace;
  readonly cause?: Thrown;
}

function isSmallJson(value: unknown): boolean {
  try {
    return isPlainData(value) && JSON.stringify(value).length < MAX_TEXT;
  } catch {
    return false;
  }
}

function describe(thrown: unknown): Thrown {
  if (!(thrown instanceof Error)) return { data: isSmallJson(thrown) ? thrown : messageOf(thrown).slice(0, MAX_TEXT) };
  const error = {
    name: thrown.name,
    message: thrown.message.slice(0, MAX_TEXT),
    stack: thrown.stack?.slice(0, MAX_TEXT),
  };
  return { error, data: Object.fromEntries(Object.entries(thrown).filter(([, value]) => isSmallJson(value))) };
}

function revive({ error, data }: Thrown): unknown {
  if (!error) return data;
  const made = new (BUILT_IN_ERRORS.find(({ name }) => name === error.name) ?? Error)(error.message);
  if (made.name !== error.name) made.name = error.name;
  return Object.assign(made, data, { stack: error.stack });
}

export function faultJson(error: unknown): string {
  if (!(error instanceof SparkError))
    return JSON.stringify({
      condition: "EXECUTOR_FAILED",
      reason: `Node.js failed on an executor: ${messageOf(error)}`,
      cause: describe(error),
    } satisfies Fault);
  if (error.reason.toLowerCase().startsWith(HELPER_ROLE) && error.cause instanceof SparkError)
    return faultJson(error.cause);
  const { condition, reason, place } = error;
  return JSON.stringify({
    condition,
    reason: reason.slice(0, MAX_TEXT),
    place,
    cause: "cause" in error ? describe(error.cause) : undefined,
  } satisfies Fault);
}

/** The failure of an executor's Python or Node.js that a server's message tells of, if it does. */
export function executorFault(text: string): SparkError | undefined {
  const marked = MARKED.exec(text)?.[1];
  if (marked !== undefined) {
    const { condition, reason, place, cause } = JSON.parse(Buffer.from(marked, "base64").toString()) as Fault;
    return new SparkError(condition, reason, cause ? { place, cause: revive(cause) } : { place });
  }
  const lack = (what: string): SparkError =>
    new SparkError(
      "EXECUTOR_NOT_READY",
      `JavaScript runs on the executors by way of Python with pyarrow, and ${what}.`,
    );
  const module = /No module named '(pyarrow|pandas|numpy)|(PyArrow|Pandas) >= [\d.]+ must be installed/i.exec(text);
  if (module) return lack(`their Python has no usable ${(module[1] ?? module[2]).toLowerCase()}. Install it there`);
  const program = /Cannot run program "([^"]*python[^"]*)"/.exec(text);
  return program ? lack(`they cannot run ${program[1]}. Set PYSPARK_PYTHON for the server`) : undefined;
}
