import { UserCode } from "../closures/user-code.js";
import type { Column } from "../columns/column.js";
import type { UseOf } from "../columns/static-types.js";
import { arrayCodec, type Codec, nullableCodec, spreadsToColumns } from "../encoders/codec.js";
import type { EncoderLike, Infer } from "../encoders/encoder.js";
import type { Expr } from "../plan/expression.js";
import type { BindContext, CallSite, MacroDefinition } from "../plan/function-definition.js";
import { SparkError } from "../types/errors.js";
import { OBJECT } from "../types/sql-type.js";
import {
  callText,
  checkedArguments,
  conformedArgument,
  declaredCodec,
  decoded,
  encoded,
  macro,
  refuseClauses,
  requireFunction,
} from "./bind.js";
import { type Arguments, type InferAll, type Skipped, userFunction, type UserFunction } from "./user-function.js";

/** A function of values that {@link udf} has made a function of columns. */
export interface UserDefinedFunction<Params extends readonly unknown[], Result> extends UserFunction {
  /** The column of the function's results. If no argument is a Column, strings name columns. */
  <const Given extends readonly unknown[]>(
    ...args: Given extends Readonly<Arguments<Params, Given>> ? Given : Arguments<Params, Given>
  ): Column<Result | Skipped<Params, Given>, UseOf<Given[number]>>;
}

/** A function that gives many rows for one, made by {@link udtf}. */
export interface UserDefinedTableFunction<Params extends readonly unknown[], Output> extends UserFunction {
  /** A generator. Over typed columns each row is one value, as from `explode`; otherwise its fields are columns. */
  <const Given extends readonly unknown[]>(
    ...args: Given extends Readonly<Arguments<Params, Given>> ? Given : Arguments<Params, Given>
  ): Column<Output, "generator">;
}

type AnyFunction = (...args: unknown[]) => unknown;

/** The function, not called when one of these arguments is null. The usual cases make no array. */
function skippingNulls(run: AnyFunction, count: number, positions: readonly number[]): AnyFunction {
  if (positions.length === 0) return run;
  if (count === 1) return (a) => (a === null ? null : run(a));
  const [first, second] = [positions.includes(0), positions.includes(1)];
  if (count === 2) return (a, b) => ((first && a === null) || (second && b === null) ? null : run(a, b));
  return (...args) => (positions.some((position) => args[position] === null) ? null : run(...args));
}

function parameterCodecs(params: readonly EncoderLike[], kind: string): Codec[] {
  if (!Array.isArray(params)) {
    const reason = `${kind}() takes an array with a schema for each parameter, the result's schema, and then the function.`;
    throw new SparkError("INVALID_PARAMETER_VALUE.FUNCTION", reason);
  }
  return (params as EncoderLike[]).map((param, at) => declaredCodec(param, `parameter ${at + 1} of the ${kind}`));
}

function bindCall(
  name: string,
  run: AnyFunction,
  params: readonly Codec[],
  result: Codec,
  site: CallSite,
  context: BindContext,
): Expr {
  checkedArguments(name, site, params.length);
  refuseClauses(name, site, false);
  const skipped: number[] = [];
  const args = params.map((param, at) => {
    // Outside ANSI mode, a cast can make a null of what was none.
    const mayBeNull = (site.args[at] as Expr).nullable || (!site.typed && !context.settings.ansi);
    if (mayBeNull && !param.nullable) skipped.push(at);
    const codec = skipped.includes(at) ? nullableCodec(param) : param;
    return decoded(codec, [conformedArgument(name, site, at, codec, context)]);
  });
  const code = new UserCode(skippingNulls(run, params.length, skipped), `the function ${name}`);
  const call: Expr = { kind: "invoke", code, args, type: OBJECT, nullable: false };
  return encoded(skipped.length > 0 ? nullableCodec(result) : result, call, callText(name, site));
}

/**
 * Makes a function of columns from a function of values. It is not called with null for a parameter that is not
 * nullable: the result is then null. Arguments and results are checked against their schemas.
 *
 * @example
 * ```ts
 * const initial = udf([z.string()], z.string(), (name) => `${name.charAt(0)}.`);
 * const people = spark.createDataset([{ name: "Ada" }], z.object({ name: z.string() }));
 * await people.select((c) => ({ initial: initial(c.name) })).show();
 *
 * spark.udf.register("initial", initial);
 * await spark.sql("SELECT initial('Grace')").show();
 * ```
 */
export function udf<const Params extends readonly EncoderLike[], Result extends EncoderLike>(
  params: Params,
  result: Result,
  fn: (...args: InferAll<Params>) => Infer<Result>,
): UserDefinedFunction<InferAll<Params>, Infer<Result>> {
  const [codecs, output] = [parameterCodecs(params, "udf"), declaredCodec(result, "the udf's result")];
  requireFunction(fn, "The third argument of udf()");
  return userFunction("UDF", (name) =>
    macro(name, (site, context) => bindCall(name, fn as unknown as AnyFunction, codecs, output, site, context)),
  );
}

/**
 * Makes a table function from a function that gives any number of rows, such as a generator. Each field of `row` is a
 * column. A null for a parameter that is not nullable gives no rows.
 *
 * @example
 * ```ts
 * const letters = udtf([z.string()], z.object({ letter: z.string() }), function* (word) {
 *   for (const letter of word) yield { letter };
 * });
 * spark.udf.register("letters", letters);
 * await spark.sql("SELECT l.* FROM VALUES ('ab'), ('c') AS t(word), LATERAL letters(word) l").show();
 * ```
 */
export function udtf<const Params extends readonly EncoderLike[], Output extends EncoderLike>(
  params: Params,
  row: Output,
  fn: (...args: InferAll<Params>) => Iterable<Infer<Output>>,
): UserDefinedTableFunction<InferAll<Params>, Infer<Output>> {
  const [codecs, output] = [parameterCodecs(params, "udtf"), declaredCodec(row, "the udtf's rows")];
  requireFunction(fn, "The third argument of udtf()");
  const run = fn as unknown as (...args: unknown[]) => unknown[];
  // A promise is passed on, to be refused as any function's is.
  const collect: AnyFunction = (...args) => {
    const rows = run(...args);
    return rows instanceof Promise ? rows : [...rows];
  };
  const define = (name: string, isBuilder = false): MacroDefinition =>
    macro(name, (site, context) => {
      const rows = bindCall(name, collect, codecs, arrayCodec(output), site, context);
      // In a typed select it is one column, as its type says.
      const spreads = spreadsToColumns(output) && !(isBuilder && site.typed);
      return { ...context.call(spreads ? "inline" : "explode", rows), text: rows.text };
    });
  return userFunction("UDTF", define, define("UDTF", true));
}
