import { literal, type Expr } from "../plan/expression.js";
import type { BindContext } from "../plan/function-definition.js";
import { internalError } from "../types/errors.js";
import { sameType } from "../types/sql-type.js";
import { castMayGiveNull } from "../values/cast-rules.js";
import { boundCall, textOf } from "./calls.js";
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
    cast(expr, type): Expr {
      if (sameType(expr.type, type)) return expr;
      const text = textOf(expr);
      if (expr.kind === "literal" && expr.value === null) return { ...literal(null, type), text };
      const nullable = expr.nullable || castMayGiveNull(expr.type, type);
      return { ...boundCall("cast", [expr], { type, nullable }, context), text };
    },
  };
  return context;
}
