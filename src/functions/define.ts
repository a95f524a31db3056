// Each of these makes one value that is both a SQL function and a typed builder of Columns.
import { columnFunction, type ColumnFunction } from "../columns/column-function.js";
import type { FunctionDefinition } from "../plan/function-definition.js";
import { internalError } from "../types/errors.js";
import { bind, type AnySpec } from "./bind.js";
import { emitScalar, type AnyScalarSpec } from "./emit.js";
import type { ResultRule } from "./results.js";
import type { AggregateSpec, GeneratorSpec, Nullability, Parameters, ScalarSpec, WindowSpec } from "./specs.js";

function basics(
  spec: AnySpec,
  kind: "call" | "aggregate",
): Pick<FunctionDefinition, "name" | "aliases" | "bind"> & Pick<AnySpec, "internal"> {
  return {
    name: spec.name,
    aliases: spec.aliases ?? [],
    internal: spec.internal,
    bind: (site, context) => bind(spec, kind, site, context),
  };
}

/** A function that gives a value for each row. */
export function scalar<
  const P extends Parameters,
  const R extends ResultRule,
  const N extends Nullability = "ifAny",
  const SeesNulls extends boolean = false,
>(spec: ScalarSpec<P, R, N, SeesNulls>): ColumnFunction<"scalar", P, R, N> {
  const code = spec as unknown as AnyScalarSpec;
  return columnFunction(
    { ...basics(spec, "call"), kind: "scalar", emit: (call, emitter) => emitScalar(code, call, emitter) },
    spec,
  );
}

/** A function that gives a value for each group. */
export function aggregate<
  const P extends Parameters,
  const R extends ResultRule,
  const N extends Nullability = "ifAny",
>(spec: AggregateSpec<P, R, N>): ColumnFunction<"aggregate", P, R, N> {
  const noFold = (): never => {
    throw internalError(`The aggregate ${spec.name} has no code.`);
  };
  return columnFunction({ ...basics(spec, "aggregate"), kind: "aggregate", fold: spec.fold ?? noFold }, spec);
}

/** A function that needs an OVER clause. */
export function windowFunction<
  const P extends Parameters,
  const R extends ResultRule,
  const N extends Nullability = "ifAny",
>(spec: WindowSpec<P, R, N>): ColumnFunction<"window", P, R, N> {
  return columnFunction(
    { ...basics(spec, "call"), kind: "window", framed: spec.framed === true, evaluator: spec.evaluator },
    spec,
  );
}

/** A function that gives any number of rows for each row. */
export function generator<const P extends Parameters, const R extends ResultRule>(
  spec: GeneratorSpec<P, R>,
): ColumnFunction<"generator", P, R, "never"> {
  return columnFunction(
    { ...basics(spec, "call"), kind: "generator", outer: spec.outer === true, generator: spec.generator },
    spec,
  );
}
