import { inspect } from "node:util";
import { USER_CODE_FAILED } from "../closures/user-code.js";
import type { CodeWriter } from "../codegen/code-writer.js";
import { messageOf, SparkError } from "../types/errors.js";
import type { Codec, Transform } from "./codec.js";

/** Where generated code stands: what it writes to, and what its errors call the value. */
export interface Site {
  readonly writer: CodeWriter;
  readonly path: string;
  /** For conversions between text, dates and timestamps. */
  readonly timeZone: string;
}

export const fieldPath = (path: string, name: string): string => (path === "" ? name : `${path}.${name}`);
export const inField = (site: Site, name: string): Site => ({ ...site, path: fieldPath(site.path, name) });
export const inElement = (site: Site): Site => ({ ...site, path: `${site.path || "value"}[]` });

export const subjectOf = (path: string): string => (path === "" ? "The value" : `Field \`${path}\``);

const MAX_SHOWN = 160;

export function showValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (typeof value === "bigint") return String(value);
  const text = inspect(value, { depth: 1, maxArrayLength: 8, maxStringLength: 40, breakLength: Infinity });
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
}

export const PASS_AN_ENCODER = "Pass an encoder, such as a Zod schema, to say what the values are.";

interface Demand {
  readonly path: string;
  readonly condition: string;
  /** Follows the value in the message, such as "which is not an int". */
  readonly complaint: string;
  readonly guessed: boolean;
}

function misfit({ path, condition, complaint, guessed }: Demand, value: unknown, detail?: string): SparkError {
  const problem = `${subjectOf(path)} is ${showValue(value)}, ${complaint}${detail ? `: ${detail}` : ""}`;
  const advice = guessed ? ` Its type was inferred from earlier values. ${PASS_AN_ENCODER}` : "";
  const place = path === "" ? {} : { field: path };
  return new SparkError(condition, `${problem.replace(/\.$/, "")}.${advice}`, { place });
}

const WRONG_TYPE = "INVALID_EXTERNAL_TYPE";
export const CHECK_FAILED = "CHECK_CONSTRAINT_VIOLATION";

/** A statement that refuses the value. `detail` is code that gives more words. */
export function refusal(
  site: Site,
  codec: Codec,
  value: string,
  complaint: string,
  condition = WRONG_TYPE,
  detail = "undefined",
): string {
  const { writer, path } = site;
  const demand: Demand = { path, condition, complaint, guessed: codec.guessed === true };
  return `throw ${writer.constant(misfit)}(${writer.constant(demand)}, ${value}, ${detail});`;
}

export function nullRefusal(site: Site, codec: Codec, value = "null"): string {
  return refusal(site, codec, value, "but the schema does not allow that", "NOT_NULL_ASSERT_VIOLATION");
}

/** A schema's own function refuses a value by throwing `{ schemaIssue: message }`, which can be made on any thread. */
function callFailure(path: string, role: string, value: unknown, cause: unknown): SparkError {
  const issue = (cause as { schemaIssue?: string } | null)?.schemaIssue;
  if (typeof issue === "string")
    return misfit(
      { path, condition: CHECK_FAILED, complaint: "which the schema refuses", guessed: false },
      value,
      issue,
    );
  const reason = `${subjectOf(path)} is ${showValue(value)}, for which ${role} threw: ${messageOf(cause)}`;
  return new SparkError(USER_CODE_FAILED, reason, { cause, place: path === "" ? {} : { field: path } });
}

function promiseFailure(path: string, role: string, promise: Promise<unknown>): SparkError {
  promise.catch(() => {});
  const reason = `${subjectOf(path)}: ${role} returned a promise. A schema must be synchronous; use mapAsync() for the rest.`;
  return new SparkError("UNSUPPORTED_FEATURE.ASYNC_SCHEMA", reason);
}

/** Calls a function of the schema's with the value, and gives the variable that holds its result. */
export function emitCall({ writer, path }: Site, code: Transform, value: string): string {
  const result = writer.variable("undefined");
  const where = `${writer.constant(path)}, ${writer.constant(code.role)}`;
  writer.line(`try { ${result} = ${writer.constant(code.value)}(${value}); }`);
  writer.line(`catch (error) { throw ${writer.constant(callFailure)}(${where}, ${value}, error); }`);
  writer.line(`if (${result} instanceof Promise) throw ${writer.constant(promiseFailure)}(${where}, ${result});`);
  return result;
}
