// INSERT … BY NAME, which matches the fields of structs by name too.
import { findSqlFunction } from "../functions/registry.js";
import { attributeFor } from "../plan/analyzer/nodes.js";
import { columnRef, type Expr, literal, newAttribute } from "../plan/expression.js";
import type { BindContext, PendingLambda } from "../plan/function-definition.js";
import type { Plan } from "../plan/plan.js";
import { SparkError } from "../types/errors.js";
import { containsType, type Field, quoteName, type SqlType, STRING } from "../types/sql-type.js";
import type { Engine } from "./engine.js";
import { bindContext } from "./lookup.js";
import { nameKey } from "./names.js";
import type { Table } from "./tables.js";

/** The field of `wanted` that each of `given` goes to. */
function targetsOf(given: readonly Field[], wanted: readonly Field[], { settings }: BindContext): Field[] {
  return given.map(({ name }) => {
    const target = wanted.find((field) => nameKey(field.name, settings) === nameKey(name, settings));
    if (target) return target;
    const known = wanted.map((field) => quoteName(field.name)).join(", ");
    throw new SparkError(
      "INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS",
      `The data has ${quoteName(name)}, which is none of ${known}.`,
    );
  });
}

/** Calls `transform` or `transform_values` with a lambda that reorders its last parameter. */
function mapping(name: string, whole: Expr, arity: number, to: SqlType, context: BindContext): Expr {
  const lambda: PendingLambda = {
    kind: "pendingLambda",
    arity,
    resolve(types) {
      const parameters = types.map((slot) => newAttribute({ ...slot, name: "member" }));
      const body = reordered(columnRef(parameters[arity - 1]), to, context);
      return { kind: "lambda", parameters, args: [body], type: body.type, nullable: body.nullable };
    },
  };
  return findSqlFunction(name)!.bind({ name, args: [whole, lambda] }, context);
}

/** The value, with the fields of each struct in it in the order that `to` has. */
function reordered(value: Expr, to: SqlType, context: BindContext): Expr {
  const from = value.type;
  if (!containsType(from, ({ kind }) => kind === "struct")) return value;
  if (from.kind === "array" && to.kind === "array") return mapping("transform", value, 1, to.element, context);
  if (from.kind === "map" && to.kind === "map") return mapping("transform_values", value, 2, to.value, context);
  if (from.kind !== "struct" || to.kind !== "struct") return value;
  targetsOf(from.fields, to.fields, context);
  const args = to.fields.flatMap(({ name, type }) => {
    const key = literal(name, STRING);
    return [key, reordered(context.call("extract_value", value, key), type, context)];
  });
  return context.call("when", context.call("isnotnull", value), context.call("named_struct", ...args));
}

export function matchedByName(engine: Engine, { record }: Table, rows: Plan): Plan {
  const context = bindContext(engine, true);
  const targets = targetsOf(rows.output, record.columns, context);
  const exprs = rows.output.map((column, i) => reordered(columnRef(column), targets[i].type, context));
  return {
    kind: "project",
    inputs: [rows],
    exprs,
    output: exprs.map((expr, i) => attributeFor(expr, targets[i].name)),
  };
}
