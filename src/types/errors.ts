/** Where a fault lies: in SQL text, or in a file. Lines and columns count from 1. */
export interface ErrorPlace {
  /** The file that was being read or written. */
  readonly file?: string;
  /** The line in the file, or in the SQL text. */
  readonly line?: number;
  /** The column in the SQL text. */
  readonly column?: number;
  /** The path of the field, such as `address.zip`. */
  readonly field?: string;
}

/**
 * Every error that flintset raises. Where a user's function threw, that error is the `cause`.
 *
 * @example
 * ```ts
 * const error = await spark.sql("SELECT 1 / 0").collect().catch((error: unknown) => error);
 * if (error instanceof SparkError) console.log(error.condition); // DIVIDE_BY_ZERO
 * ```
 */
export class SparkError extends Error {
  /** Always `"SparkError"`. */
  override readonly name: string = "SparkError";
  /** Spark's name for the kind of fault, such as `UNRESOLVED_COLUMN.WITH_SUGGESTION`. */
  readonly condition: string;
  /** The message without the condition before it. */
  readonly reason: string;
  /** The place, as far as it is known. The message names it too. */
  readonly place: ErrorPlace;

  /** Makes an error whose message is `[condition] reason`. */
  constructor(condition: string, reason: string, options: { cause?: unknown; place?: ErrorPlace } = {}) {
    super(`[${condition}] ${reason}`, "cause" in options ? { cause: options.cause } : undefined);
    this.condition = condition;
    this.reason = reason;
    this.place = options.place ?? {};
  }
}

/** For valid Spark that flintset does not run. */
export function unsupported(feature: string): SparkError {
  return new SparkError("UNSUPPORTED_FEATURE", `${feature} is not supported.`);
}

/** For a broken invariant, which no input should reach. */
export function internalError(reason: string): SparkError {
  return new SparkError("INTERNAL_ERROR", `${reason} This is a fault in flintset.`);
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
