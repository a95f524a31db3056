// The tests of single columns that a condition implies. In these, `column` is an attribute's id.
import { type Comparison, comparisonsOf } from "../../closures/index.js";
import { type Codec, decodesWhole } from "../../encoders/codec.js";
import { isIntegral } from "../../types/sql-type.js";
import { toWhole, type Value } from "../../types/value.js";
import type { Call, ColumnRef, Expr, Invoke } from "../expression.js";
import type { ScanFilter } from "../relation.js";
import { asBound } from "../selectivity.js";

type Order = "=" | "<" | "<=" | ">" | ">=";

const valueOf = (expr: Expr | undefined): Value => (expr?.kind === "literal" ? expr.value : null);

function testsOfCall(call: Call): ScanFilter[] {
  const bound = asBound(call);
  if (bound) {
    const {
      subject,
      op,
      constant: { value },
    } = bound;
    return subject.kind === "column" && value !== null ? [{ column: subject.id, op: op as Order, value }] : [];
  }
  const [subject, second] = call.args;
  if (subject?.kind !== "column") return [];
  const [column, value] = [subject.id, valueOf(second)];
  switch (call.name) {
    case "isnull":
      return [{ column, op: "isNull" }];
    case "isnotnull":
      return [{ column, op: "isNotNull" }];
    case "<=>":
      return value === null ? [] : [{ column, op: "=", value }];
    case "in": {
      const items = call.args.slice(1);
      const values = items.map(valueOf).filter((item) => item !== null);
      return values.length > 0 && items.every(({ kind }) => kind === "literal") ? [{ column, op: "in", values }] : [];
    }
    case "startswith":
      return typeof value === "string" ? [{ column, op: "startsWith", value }] : [];
    case "like": {
      const prefix = typeof value === "string" && call.args.length === 2 && /^[^%_\\]*/.exec(value)![0];
      return prefix ? [{ column, op: "startsWith", value: prefix }] : [];
    }
    default:
      return [];
  }
}

/** The constant as a value of the column, if comparing with that gives what JavaScript gives. */
function engineValue({ operator, value }: Comparison, { type }: Codec): Value | undefined {
  if (type.kind === "boolean") return typeof value === "boolean" && operator.startsWith("=") ? value : undefined;
  // From U+D800 on, the order of UTF-16 units is not that of code points.
  if (type.kind === "string") return typeof value === "string" && !/[\ud800-\uffff]/.test(value) ? value : undefined;
  if (type.kind === "double") return typeof value === "number" && !Number.isNaN(value) ? value : undefined;
  if (!isIntegral(type) || (typeof value !== "bigint" && !Number.isSafeInteger(value))) return undefined;
  const whole = BigInt(value as number | bigint);
  const bits = { byte: 8, short: 16, int: 32 }[type.kind as string] ?? 64;
  return BigInt.asIntN(bits, whole) === whole ? toWhole(whole) : undefined;
}

/** Whether JavaScript finds the comparison true of a missing value. It takes null for 0, so `null < 5` is true. */
function passesNull({ operator, value }: Comparison, codec: Codec): boolean {
  if (!codec.nullable || codec.absent || operator.startsWith("=")) return false;
  const number = Number(value);
  return operator.endsWith("=") && number === 0 ? true : operator.startsWith("<") ? 0 < number : 0 > number;
}

/** A NaN passes `>` in SQL and not in JavaScript, which only leaves more rows for the function to refuse. */
function testsOfComparison(comparison: Comparison, { id: column }: ColumnRef, codec: Codec): ScanFilter[] {
  const { operator, value: constant } = comparison;
  const isPlain = codec.kind === "scalar" && !codec.lift && ["natural", "number", "bigint"].includes(codec.form);
  if (!isPlain) return [];
  if (constant === null || constant === undefined) {
    if (operator === "==" || operator === "===") return [{ column, op: "isNull" }];
    const refusesNull = operator === "!=" || (operator === "!==" && (constant === undefined) === Boolean(codec.absent));
    return refusesNull ? [{ column, op: "isNotNull" }] : [];
  }
  const value = engineValue(comparison, codec);
  if (value === undefined || operator.startsWith("!") || passesNull(comparison, codec)) return [];
  return [{ column, op: operator.startsWith("=") ? "=" : (operator as Order), value }];
}

function testsOfFunction({ code, args }: Invoke): ScanFilter[] {
  const [row] = args;
  if (args.length !== 1 || row.kind !== "convert" || row.direction !== "decode") return [];
  const { codec, fields } = row;
  if (!fields || codec.kind !== "struct" || codec.form !== "object" || decodesWhole(codec)) return [];
  return comparisonsOf(code.value).flatMap((comparison) => {
    const index = fields.findIndex((position) => codec.fields[position].name === comparison.field);
    const column = row.args[index] as Expr | undefined;
    return column?.kind === "column" ? testsOfComparison(comparison, column, codec.fields[fields[index]].codec) : [];
  });
}

export function columnTestsOf(condition: Expr): ScanFilter[] {
  if (condition.kind === "column") return [{ column: condition.id, op: "=", value: true }];
  if (condition.kind === "invoke") return testsOfFunction(condition);
  return condition.kind === "call" ? testsOfCall(condition) : [];
}
