import type { Expr } from "../plan/expression.js";
import type { BindContext } from "../plan/function-definition.js";
import { internalError } from "../types/errors.js";
import { implicitCast } from "./operators/cast.js";
import { findBuiltin } from "./registry.js";

/** What binding needs for one query. */
export function createBindContext(
  query: Pick<BindContext, "settings" | "now" | "currentDatabase" | "evaluate">,
): BindContext {
  const context: BindContext = {
    ...query,
    call(name, ...args): Expr {
      const definition = findBuiltin(name);
      if (!definition) throw internalError(`There is no built-in function ${name}.`);
      return definition.bind({ name, args }, context);
    },
    cast: (expr, type) => implicitCast(expr, type, context),
  };
  return context;
}
