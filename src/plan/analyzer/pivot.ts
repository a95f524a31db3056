import { SparkError } from "../../types/errors.js";
import { BOOLEAN, isNumeric, LONG, STRING } from "../../types/sql-type.js";
import { canCast } from "../../values/cast.js";
import { columnRef, literal, type Expr } from "../expression.js";
import type { UnresolvedExpr } from "../unresolved-expression.js";
import { mapSame, update } from "../walk.js";
import { lowerBlock, type Item } from "./block.js";
import { columnsUsed } from "./columns-used.js";
import type { Environment, NodeOf } from "./environment.js";
import { ExpressionTable } from "./expression-table.js";
import { scopeOf } from "./expressions.js";
import { quoted, quotedType } from "./faults.js";
import { attributeFor, hasMap } from "./nodes.js";
import { checkRowWise, hasAggregate, isAggregate, isConstant } from "./placement.js";
import { keepingColumns, type Resolved } from "./resolved.js";
import type { Scope } from "./scope.js";
import { resolveNamed } from "./select-items.js";
import type { Named } from "./stars.js";

/** Each aggregate in the expression, made to read only the rows that pass the test. */
function filtered(expr: Expr, test: Expr, env: Environment): Expr {
  if (!isAggregate(expr)) return update(expr, { args: mapSame(expr.args, (arg) => filtered(arg, test, env)) });
  if (!expr.filtered) return { ...expr, filtered: true, args: [...expr.args, test] };
  return { ...expr, args: [...expr.args.slice(0, -1), env.binding.call("and", ...expr.args.slice(-1), test)] };
}

function pivotValue(node: UnresolvedExpr, column: Expr, scope: Scope): Named {
  const { binding } = scope.env;
  const { expr, name } = resolveNamed(node, "PIVOT", scope);
  if (!isConstant(expr))
    throw new SparkError("NON_LITERAL_PIVOT_VALUES", `The pivot value ${quoted(expr)} is no constant.`);
  if (!canCast(expr.type, column.type, binding.settings.ansi))
    throw new SparkError(
      "PIVOT_VALUE_DATA_TYPE_MISMATCH",
      `The pivot value ${quoted(expr)} is ${quotedType(expr.type)}, and the column is ${quotedType(column.type)}.`,
    );
  const text = node.kind === "alias" ? name : (binding.evaluate(binding.cast(expr, STRING)) as string | null);
  return { expr: literal(binding.evaluate(binding.cast(expr, column.type)), column.type), name: text ?? "null" };
}

export function resolvePivot(node: NodeOf<"pivot">, input: Resolved, env: Environment): Resolved {
  const { binding } = env;
  const scope = scopeOf(input, env);
  const column = checkRowWise(resolveNamed(node.column, "PIVOT", scope).expr, "PIVOT", env);
  if (hasMap(column.type))
    throw new SparkError(
      "INCOMPARABLE_PIVOT_COLUMN",
      `The pivot column ${quoted(column)} has a map, which cannot be compared.`,
    );
  const aggregates = node.aggregates.map((item) => resolveNamed(item, "PIVOT", scope));
  const plain = aggregates.find(({ expr }) => !hasAggregate(expr, env));
  if (plain)
    throw new SparkError("INVALID_PIVOT_AGGREGATE", `PIVOT needs aggregates, and ${quoted(plain.expr)} is none.`);
  const used = new Set([column, ...aggregates.map(({ expr }) => expr)].flatMap(columnsUsed).map(({ id }) => id));
  const groupBy: Named[] =
    node.groupBy?.map((item) => resolveNamed(item, "PIVOT", scope)) ??
    input.columns
      .filter(({ attribute }) => !used.has(attribute.id))
      .map((key) => ({ expr: columnRef(key.attribute), name: key.attribute.name, column: key }));
  const keys = new ExpressionTable();
  for (const { expr } of groupBy) keys.add(checkRowWise(expr, "GROUP BY", env));
  // Spark has two ways to pivot. In the one for numbers and booleans, a cell with no rows is NULL even for count.
  const keepsEmpty = aggregates.some(({ expr: { type } }) => !isNumeric(type) && type.kind !== "boolean");
  const cells = node.values.flatMap((item) => {
    const value = pivotValue(item, column, scope);
    const test = binding.call("<=>", column, value.expr);
    const hasRows = binding.call(
      ">",
      filtered(binding.call("count", literal(true, BOOLEAN)), test, env),
      literal(0, LONG),
    );
    return aggregates.map(({ expr, name }) => {
      const cell = filtered(expr, test, env);
      const isNullAnyway = cell.kind === "aggregate" && cell.nullable;

      return {
        expr: isNullAnyway || keepsEmpty ? cell : binding.call("when", hasRows, cell),
        name: aggregates.length === 1 ? value.name : `${value.name}_${name}`,
      };
    });
  });
  const items: Item[] = [...groupBy, ...cells].map(({ expr, name }) => ({ expr, attribute: attributeFor(expr, name) }));
  return keepingColumns(
    lowerBlock({ scope, items, generations: [], hasLateralAliases: false, groups: { keys } }),
    groupBy,
  );
}
