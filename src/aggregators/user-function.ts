import { Column } from "../columns/column.js";
import type { Read } from "../columns/function-types.js";
import { toNode } from "../columns/literal.js";
import { nameNode } from "../columns/nodes.js";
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

/** With no Column among the arguments, a string names one, whatever the parameter's type. */
type NameAmong<Given extends readonly unknown[]> = [Extract<Given[number], Held>] extends [never] ? string : never;

export type Arguments<Params extends readonly unknown[], Given extends readonly unknown[]> = {
  [K in keyof Params]: K extends keyof Given
    ? Argument<Params[K], Given[K]> | NameAmong<Given>
    : Held<Params[K] | Absent>;
};

export type InferAll<Encoders extends readonly unknown[]> = { -readonly [K in keyof Encoders]: Infer<Encoders[K]> };

/** Null, if an argument may be null where its parameter may not. */
export type Skipped<Params extends readonly unknown[], Given extends readonly unknown[]> = {
  [K in keyof Params]: [NullOf<Params[K]>] extends [never]
    ? K extends keyof Read<Given>
      ? NullOf<ValueOf<Read<Given>[K]>>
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
  const isNaming = !args.some((arg) => arg instanceof Column);
  return new Column({
    kind: "call",
    name: definition.name,
    definition,
    args: args.map((arg) => (isNaming && typeof arg === "string" ? nameNode(arg) : toNode(arg))),
    distinct,
  });
}

/** A builder of Columns that can also be registered under any name. The builder itself calls `definition`. */
export function userFunction<F>(name: string, define: Definer, definition = define(name)): F {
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
