import { SparkError } from "../types/errors.js";
import type { EvalMode } from "../types/settings.js";
import { typeSql, type SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import { toText } from "./cast-text.js";

/** One cast between two types, and what becomes of a value that fails it. */
export interface CastSpec<To extends SqlType = SqlType> extends EvalMode {
  readonly from: SqlType;
  readonly to: To;
  /** Set for TRY_CAST, which has ANSI mode's rules and gives NULL in place of an error. */
  readonly orNull: boolean;
}

/** Casts a value that is not null. */
export type Convert<From = never> = (value: From) => Value;

const MAX_QUOTED = 200;

/** A failure that is an error in ANSI mode alone. */
export function fail({ ansi, orNull }: CastSpec, error: () => SparkError): null {
  if (ansi && !orNull) throw error();
  return null;
}

export function castError(condition: string, value: Value, cast: CastSpec, why: string): SparkError {
  const text = toText(cast.from, cast)(value);
  const shown = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
  return new SparkError(
    condition,
    `The value ${cast.from.kind === "string" ? `'${JSON.stringify(shown).slice(1, -1)}'` : shown} of the type ` +
      `"${typeSql(cast.from)}" cannot be cast to "${typeSql(cast.to)}" ${why}. Use try_cast to get NULL instead.`,
  );
}

export const malformed = (value: Value, cast: CastSpec): null =>
  fail(cast, () => castError("CAST_INVALID_INPUT", value, cast, "because it is malformed"));

/** An error with ANSI mode off too, where the caller has no other answer for it. */
export const overflow = (value: Value, cast: CastSpec): null =>
  fail({ ...cast, ansi: true }, () => castError("CAST_OVERFLOW", value, cast, "due to an overflow"));
