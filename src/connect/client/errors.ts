// From the server's failures to SparkErrors.
import { SparkError } from "../../types/errors.js";
import type { Address } from "../address.js";
import { executorFault } from "../code/faults.js";
import { type CallError, STATUS } from "./grpc.js";
import type { ServerError } from "./protocol.js";

export interface ErrorInfo {
  /** The Java exception's class. */
  readonly reason?: string;
  readonly metadata?: Readonly<Partial<Record<string, string>>>;
}

/** Java's frames, the SQL that flintset made, and the tree of Spark's plan. */
const NOISE = /\n\s*(?:at [\w$./<>]+\(|Driver stacktrace:|JVM stacktrace:|== (?:SQL|DataFrame) )[^]*|;\n['A-Z][^]*/;
const CONDITION = /\[([A-Z][A-Z\d_]+(?:\.[A-Z\d_]+)?)\] /;
/** Conditions that say only that something else failed. */
const WRAPPERS = /^(_LEGACY_ERROR|TASK_WRITE_FAILED|SPARK_JOB_CANCELLED|INTERNAL_ERROR)/;
const REFUSALS: readonly number[] = [STATUS.unauthenticated, STATUS.permissionDenied];

const offsets = new WeakMap<SparkError, number>();

/** Where in its SQL text the server found a fault, in code points. */
export const offsetOf = (error: SparkError): number | undefined => offsets.get(error);

function withoutSecrets(text: string, address: Address): string {
  const token = address.headers().find(([name]) => name === "authorization")?.[1];
  return token ? text.replaceAll(token.replace(/^Bearer /, ""), "(redacted)") : text;
}

export function serverFault(
  { code, message: details }: CallError,
  info: ErrorInfo | undefined,
  chain: readonly ServerError[] | undefined,
  address: Address,
): SparkError {
  if (!info) {
    const said = withoutSecrets(details, address);
    return REFUSALS.includes(code)
      ? new SparkError("CLUSTER_ACCESS_DENIED", `${address.endpoint} refused the token, or needs one: ${said}`)
      : new SparkError(
          "CLUSTER_REQUEST_FAILED",
          `A request to ${address.endpoint} failed with the gRPC status ${code}: ${said}`,
        );
  }
  const errors = chain ?? [{ message: details, throwable: { condition: info.metadata?.errorClass } }];
  const ofExecutor = executorFault(errors.map(({ message }) => message).join("\n"));
  if (ofExecutor) return ofExecutor;
  const conditionOf = ({ throwable, message = "" }: ServerError): string | undefined =>
    throwable?.condition ?? CONDITION.exec(message)?.[1];
  const error = errors.find((each) => !WRAPPERS.test(conditionOf(each) ?? "INTERNAL_ERROR")) ?? errors[0];
  const reasonOf = ({ message = "" }: ServerError): string =>
    withoutSecrets(message.replace(NOISE, "").replace(CONDITION, "").trim(), address);
  const root = errors.at(-1)!;
  const reason = reasonOf(error) + (reasonOf(error).includes(reasonOf(root)) ? "" : ` Caused by: ${reasonOf(root)}`);
  const fault = new SparkError(
    conditionOf(error) ?? info.reason?.split(".").at(-1) ?? "CLUSTER_REQUEST_FAILED",
    reason,
  );
  const context = error.throwable?.contexts?.at(0);
  if (context?.fragment && !context.objectName) offsets.set(fault, context.start ?? 0);
  return fault;
}
