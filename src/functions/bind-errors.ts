import type { Expr } from "../plan/expression.js";
import { SparkError } from "../types/errors.js";
import { typeSql, type SqlType } from "../types/sql-type.js";
import { textOf } from "./calls.js";

export const quoteType = (type: SqlType): string => `"${typeSql(type)}"`;

/** `kind` is the part of Spark's condition after DATATYPE_MISMATCH. */
export function typeMismatch(kind: string, functionName: string, reason: string): SparkError {
  return new SparkError(`DATATYPE_MISMATCH.${kind}`, `Cannot resolve \`${functionName}\`: ${reason}`);
}

export function unexpectedType(functionName: string, index: number, expected: string, arg: Expr): SparkError {
  const reason = `argument ${index + 1} must be ${expected}, but "${textOf(arg)}" is ${quoteType(arg.type)}.`;
  return typeMismatch("UNEXPECTED_INPUT_TYPE", functionName, reason);
}

export function differentTypes(functionName: string, args: readonly Expr[]): SparkError {
  const types = [...new Set(args.map((arg) => quoteType(arg.type)))].join(", ");
  return typeMismatch("DATA_DIFF_TYPES", functionName, `its arguments must have a common type, but are ${types}.`);
}

export function notConstant(functionName: string, index: number, arg: Expr): SparkError {
  const reason = `argument ${index + 1} must be a constant, but is "${textOf(arg)}".`;
  return typeMismatch("NON_FOLDABLE_INPUT", functionName, reason);
}

/** `expected` is a count or a phrase, such as "an even number of". */
export function wrongArgumentCount(functionName: string, expected: string | number, actual: number): SparkError {
  const reason = `\`${functionName}\` takes ${expected} argument${expected === 1 ? "" : "s"}, but got ${actual}.`;
  return new SparkError("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", reason);
}
