// The generated code around a scalar function's own: its arguments, and the handling of nulls.
import { anyNull, orNull, type Code } from "../codegen/code-writer.js";
import type { Call } from "../plan/expression.js";
import type { Emitter } from "../plan/function-definition.js";
import { internalError } from "../types/errors.js";
import type { SqlType } from "../types/sql-type.js";
import { isNullConstant } from "./calls.js";
import type { ResultRule } from "./results.js";
import type { Nullability, Parameters, ScalarSpec } from "./specs.js";

export type AnyScalarSpec = ScalarSpec<Parameters, ResultRule, Nullability, boolean>;

/** Writes the statement that gives a result's variables a value. */
export function assign(result: Code, { value, isNull }: Code, { writer }: Emitter): void {
  writer.line(`${result.value} = ${value}; ${result.isNull} = ${isNull};`);
}

/** Computes a value unless `skip` holds, which gives NULL. With `mayBeNull`, the computation may give null too. */
export function emitUnless(
  skip: string,
  type: SqlType,
  mayBeNull: boolean,
  emitter: Emitter,
  compute: () => string,
): Code {
  const { writer } = emitter;
  if (skip === "false" && !mayBeNull) return { value: writer.variable(compute()), isNull: "false" };
  const result = emitter.result(type);
  writer.block(skip === "false" ? "" : `if (!(${skip}))`, () => {
    const value = writer.variable(compute());
    writer.block(mayBeNull ? `if (${value} !== null)` : "", () => assign(result, { value, isNull: "false" }, emitter));
  });
  return result;
}

export function emitScalar(spec: AnyScalarSpec, call: Call, emitter: Emitter): Code {
  if (spec.emit) return spec.emit(call, emitter);
  const seesNulls = spec.seesNulls === true;
  const { writer } = emitter;
  const codes = call.args.map((arg) => emitter.emit(arg));
  if (!seesNulls && call.args.some(isNullConstant)) return emitter.result(call.type);
  const args = codes.map((code) => (seesNulls ? orNull(code) : code.value));
  const mayBeNull = call.nullable && (seesNulls || spec.nullable === "maybe" || spec.isNullable !== undefined);
  return emitUnless(seesNulls ? "false" : anyNull(codes), call.type, mayBeNull, emitter, () => {
    if (spec.inline) return spec.inline(args, call, writer);
    const run = spec.prepare?.(call) ?? spec.run;
    if (!run) throw internalError(`The function ${spec.name} has no code.`);
    return `${writer.constant(run)}(${args.join(", ")})`;
  });
}
