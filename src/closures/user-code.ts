import { messageOf, SparkError } from "../types/errors.js";

/**
 * A user's function, or an object with methods, inside a plan or a codec. All else there is plain data, so these
 * boxes are what the executor looks for when it asks whether a stage can move to a worker.
 */
export class UserCode<T = unknown> {
  /**
   * @param role Names it in errors and in `explain()`, such as "the function given to filter()".
   * @param staysBecause Keeps it on the calling thread, whatever it captures.
   */
  constructor(
    readonly value: T,
    readonly role: string,
    readonly staysBecause?: string,
  ) {}
}

export const USER_CODE_FAILED = "FAILED_EXECUTE_UDF";

/** What to throw when a user's code has thrown. */
export function userCodeError(role: string, cause: unknown): SparkError {
  return new SparkError(USER_CODE_FAILED, `${role[0].toUpperCase()}${role.slice(1)} threw: ${messageOf(cause)}`, {
    cause,
  });
}
