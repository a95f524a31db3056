import { Column } from "../columns/column.js";
import { toNode } from "../columns/literal.js";
import type { Absent, Held, NullIfEmpty, NullOf, ValueOf } from "../columns/static-types.js";
import type { Infer } from "../encoders/encoder.js";
import type { FunctionDefinition } from "../plan/function-definition.js";
import { SparkError } from "../types/errors.js";

/** What `spark.udf.register` takes: the result of {@link udf}, {@link udaf} or {@link udtf}, or a {@link UserDefinedAggregateFunction}. */
export interface UserFunction {
  /** For the compiler alone: it has no value at run time. */
  readonly "~userFunction": true;
}

/** A column, or a plain value, for a parameter of the type `T`. A column whose type only the analyzer knows is taken too. */
export type Argument<T, Given> = Given extends Held
  ? unknown extends ValueOf<Given>
    ? Given
    : [ValueOf<Given>] extends [T | Absent]
      ? Given
      : Held<T | Absent>
  : T | null;

export type Arguments<Params extends readonly unknown[], Given extends readonly unknown[]> = {
  [K in keyof Params]: K extends keyof Given ? Argument<Params[K], Given[K]> : Held<Params[K] | Absent>;
};

export type InferAll<Encoders extends readonly unknown[]> = { -readonly [K in keyof Encoders]: Infer<Encoders[K]> };

/** Null, if an argument may be null where its parameter may not. */
export type Skipped<Params extends readonly unknown[], Given extends readonly unknown[]> = {
  [K in keyof Params]: [NullOf<Params[K]>] extends [never]
    ? K extends keyof Given
      ? NullOf<ValueOf<Given[K]>>
      : never
    : never;
}[number] extends infer Found extends null | NullIfEmpty
  ? Found
  : null;

export type Definer = (name: string) => FunctionDefinition;

const definers = new WeakMap<object, Definer>();

export function setDefiner(owner: object, define: Definer): void {
  definers.set(owner, define);
}

export function callOf(
  definition: FunctionDefinition,
  args: readonly unknown[],
  distinct = false,
): Column<never, never> {
  return new Column({
    kind: "call",
    name: definition.name,
    definition,
    args: args.map((arg) => toNode(arg)),
    distinct,
  });
}

/** A builder of Columns that can also be registered under any name. */
export function userFunction<F>(name: string, define: Definer): F {
  const definition = define(name);
  const build = (...args: unknown[]): Column => callOf(definition, args);
  setDefiner(build, define);
  return build as F;
}

/** The definition that SQL finds under the name. */
export function userFunctionDefinition(name: string, userCode: UserFunction): FunctionDefinition {
  const define = definers.get(userCode);
  if (define) return define(name);
  const wrapper = typeof userCode === "function" ? "udf([parameters], result, fn)" : "udaf(aggregator, inputEncoder)";
  const reason = `${name} cannot be registered, since its types are not known. Wrap it, as in ${wrapper}.`;
  throw new SparkError("INVALID_PARAMETER_VALUE.FUNCTION", reason);
}
