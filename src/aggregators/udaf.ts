import { UserCode } from "../closures/user-code.js";
import type { Column } from "../columns/column.js";
import type { Held } from "../columns/static-types.js";
import { arrayCodec, type Codec, mapChildren, nullableCodec, spreadsToColumns, tupleCodec } from "../encoders/codec.js";
import type { EncoderLike, Infer } from "../encoders/encoder.js";
import { type Expr, literal } from "../plan/expression.js";
import type { BindContext, CallSite } from "../plan/function-definition.js";
import { findBuiltin } from "../functions/registry.js";
import { OBJECT, STRING } from "../types/sql-type.js";
import { aggregateOf, type Aggregator, type AggregatorParts, partsOf } from "./aggregator.js";
import {
  callText,
  checkedArguments,
  conformedArgument,
  declaredCodec,
  decoded,
  encoded,
  macro,
  refuseClauses,
} from "./bind.js";
import { type Arguments, type Definer, userFunction, type UserFunction } from "./user-function.js";

/** The arguments of a {@link udaf}: one for each item of a tuple, one for each field of an object, or else one. */
export type UdafParams<IN> = [IN] extends [readonly [unknown, ...unknown[]]] ? IN : [IN];

/** An {@link Aggregator} that {@link udaf} has made a function of columns. */
export interface UserDefinedAggregator<IN, OUT> extends UserFunction {
  /** The aggregate of these columns. */
  <const Given extends readonly unknown[]>(
    ...args: Given extends Readonly<Arguments<UdafParams<IN>, Given>>
      ? Given
      : [IN] extends [Record<string, unknown>]
        ? readonly Held<IN[keyof IN] | null | undefined>[] | readonly string[]
        : Arguments<UdafParams<IN>, Given>
  ): Column<OUT, "aggregate">;
}

/** DISTINCT needs values that can be compared, so they are gathered as engine values and folded at the end. */
function distinctAggregate(
  parts: AggregatorParts,
  input: Codec,
  value: Expr,
  site: CallSite,
  text: string,
  context: BindContext,
): Expr {
  const steps = parts.code.value;
  const fold = (rows: readonly [unknown][]): unknown =>
    steps.finish(rows.reduce((buffer, [row]) => steps.reduce(buffer, row), steps.zero()));
  // Inside a struct, a null is gathered too.
  const args = [context.call("struct", value)];
  const gathered = findBuiltin("collect_set")!.bind({ name: "collect_set", args, filter: site.filter }, context);
  const rows = decoded(arrayCodec(tupleCodec([input])), [gathered]);
  const code = new UserCode(fold, parts.code.role);
  return encoded(parts.output, { kind: "invoke", code, args: [rows], type: OBJECT, nullable: false }, text);
}

/** @internal */
export function aggregateDefiner(parts: () => AggregatorParts, inputCodec: () => Codec): Definer {
  const bind = (name: string, site: CallSite, context: BindContext): Expr => {
    const input = inputCodec();
    const isOneStruct = site.args.length === 1 && (site.args[0] as Expr).type?.kind === "struct";
    const fields =
      spreadsToColumns(input) && !(isOneStruct && input.fields[0]?.codec.kind !== "struct") ? input.fields : undefined;
    const params = fields?.map(({ codec }) => codec) ?? [input];
    checkedArguments(name, site, params.length);
    refuseClauses(name, site, true);
    const args = params.map((param, at) => conformedArgument(name, site, at, nullableCodec(param), context));
    const conditions = args
      .filter((_, at) => !params[at].nullable && ((site.args[at] as Expr).nullable || !context.settings.ansi))
      .map((arg) => context.call("isnotnull", arg));
    const filter = conditions.reduce<Expr | undefined>(
      (all, one) => (all ? context.call("and", all, one) : one),
      site.filter,
    );
    const text = callText(name, site);
    if (site.distinct) {
      const value = fields
        ? context.call("named_struct", ...args.flatMap((arg, at) => [literal(fields[at].name, STRING), arg]))
        : args[0];
      return distinctAggregate(parts(), input, value, { ...site, filter }, text, context);
    }
    // A window decodes its arguments before it filters them.
    const tolerant =
      conditions.length === 0 ? input : fields ? mapChildren(input, nullableCodec) : nullableCodec(input);
    return aggregateOf(parts(), decoded(tolerant, args, fields && [...fields.keys()]), filter, text);
  };
  return (name) => macro(name, (site, context) => bind(name.toLowerCase(), site, context));
}

/**
 * Makes an {@link Aggregator} a function of columns, for `agg`, windows and SQL. If `input` is an object or a tuple,
 * each of its fields is an argument, in order. A row is skipped where an argument is null and its schema is not nullable.
 *
 * @example
 * ```ts
 * const sumOfSquares = udaf(Aggregators.sum((n: number) => n * n), z.number());
 * spark.udf.register("sum_of_squares", sumOfSquares);
 * await spark.sql("SELECT sum_of_squares(id) FROM range(4)").show();
 * ```
 */
export function udaf<Input extends EncoderLike, BUF, OUT>(
  aggregator: Aggregator<Infer<Input>, BUF, OUT>,
  input: Input,
): UserDefinedAggregator<Infer<Input>, OUT> {
  const [parts, codec] = [partsOf(aggregator), declaredCodec(input, "the udaf's input")];
  return userFunction(
    parts.name,
    aggregateDefiner(
      () => parts,
      () => codec,
    ),
  );
}
