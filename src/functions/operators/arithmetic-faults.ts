// What an operator does where its exact result does not exist, or does not fit.
import type { Call } from "../../plan/expression.js";
import { SparkError } from "../../types/errors.js";
import { isIntegral, typeSql } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { decimalOverflow, fitsPrecision } from "../../values/decimal.js";
import { bitsOf, fitsBits, wrapTo } from "../../values/integers.js";
import { OR_NULL } from "./cast.js";

const throwsErrors = ({ mode, options }: Call): boolean => mode.ansi && options !== OR_NULL;

const TRY_NAMES: Readonly<Record<string, string | undefined>> = {
  "+": "try_add",
  "-": "try_subtract",
  "*": "try_multiply",
  "/": "try_divide",
  "%": "try_mod",
};

function advice({ name }: Call): string {
  const tolerant = TRY_NAMES[name];
  return tolerant ? ` Use ${tolerant} to get NULL instead.` : "";
}

function overflowError(call: Call, exact: Whole): SparkError {
  const { type, name } = call;
  if (type.kind === "decimal") return decimalOverflow(exact, type);
  const reason = `The result of \`${name}\`, ${exact}, overflows ${typeSql(type)}.${advice(call)}`;
  if (!isIntegral(type)) return new SparkError("INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION", reason);
  const isNarrowBinary = bitsOf(type) < 32 && name in TRY_NAMES;
  return new SparkError(isNarrowBinary ? "BINARY_ARITHMETIC_OVERFLOW" : "ARITHMETIC_OVERFLOW", reason);
}

/** Brings an exact result into the call's type: an integer, a decimal or an interval. */
export function fitter(call: Call): (exact: Whole) => Whole | null {
  const { type } = call;
  const bits = bitsOf(type);
  return (exact) => {
    if (type.kind === "decimal" ? fitsPrecision(exact, type.precision) : fitsBits(exact, bits)) return exact;
    if (call.options === OR_NULL) return null;
    if (!call.mode.ansi && type.kind === "decimal") return null;
    if (!call.mode.ansi && isIntegral(type)) return wrapTo(exact, bits);
    throw overflowError(call, exact);
  };
}

export function zeroDivisor(call: Call): () => null {
  const condition = call.name === "%" || call.name === "pmod" ? "REMAINDER_BY_ZERO" : "DIVIDE_BY_ZERO";
  return () => {
    if (throwsErrors(call)) throw new SparkError(condition, `Division by zero.${advice(call)}`);
    return null;
  };
}
