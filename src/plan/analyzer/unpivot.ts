import { SparkError } from "../../types/errors.js";
import { STRING } from "../../types/sql-type.js";
import { columnRef, literal, newAttribute } from "../expression.js";
import type { Plan } from "../plan.js";
import type { UnresolvedExpr } from "../unresolved-expression.js";
import { columnsUsed } from "./columns-used.js";
import type { Environment, NodeOf } from "./environment.js";
import { scopeOf } from "./expressions.js";
import { quoted, quotedType } from "./faults.js";
import { commonTypeWithoutText } from "./inline-tables.js";
import { attributeFor, filter } from "./nodes.js";
import { checkRowWise } from "./placement.js";
import { keepingColumns, type Resolved } from "./resolved.js";
import { resolveNamed } from "./select-items.js";
import { expandStar, type Named } from "./stars.js";

export function resolveUnpivot(node: NodeOf<"unpivot">, input: Resolved, env: Environment): Resolved {
  const { binding } = env;
  const scope = scopeOf(input, env);
  const resolve = (nodes: readonly UnresolvedExpr[]): Named[] =>
    nodes
      .flatMap((item) => (item.kind === "star" ? expandStar(item, scope) : [resolveNamed(item, "UNPIVOT", scope)]))
      .map((item) => ({ ...item, expr: checkRowWise(item.expr, "UNPIVOT", env) }));
  const others = (taken: readonly Named[]): Named[] => {
    const ids = new Set(taken.flatMap(({ expr }) => columnsUsed(expr)).map(({ id }) => id));
    return resolve([{ kind: "star", qualifier: [] }]).filter(({ column }) => column && !ids.has(column.attribute.id));
  };
  const givenIds = node.ids && resolve(node.ids);
  const groups =
    node.groups?.map(({ columns, alias }) => ({ values: resolve(columns), alias })) ??
    others(givenIds ?? []).map((value) => ({ values: [value], alias: undefined }));
  const computed = groups.flatMap(({ values }) => values).find(({ expr }) => expr.kind !== "column");
  if (computed && !givenIds)
    throw new SparkError(
      "UNPIVOT_REQUIRES_ATTRIBUTES",
      `UNPIVOT needs whole columns, and ${quoted(computed.expr)} is none. Select it first.`,
    );
  const ids = givenIds ?? others(groups.flatMap(({ values }) => values));
  if (groups.length === 0) throw new SparkError("UNPIVOT_REQUIRES_VALUE_COLUMNS", "UNPIVOT has no column to unpivot.");
  if (groups.some(({ values }) => values.length !== node.valueColumns.length))
    throw new SparkError(
      "UNPIVOT_VALUE_SIZE_MISMATCH",
      `Each item of UNPIVOT needs ${node.valueColumns.length} columns.`,
    );
  const valueOutput = node.valueColumns.map((name, i) => {
    const exprs = groups.map(({ values }) => values[i].expr);
    const types = exprs.map(({ type }) => type);
    const type = commonTypeWithoutText(types, env);
    if (type) return newAttribute({ name, type, nullable: exprs.some(({ nullable }) => nullable) });
    const names = [...new Set(types.map(quotedType))].join(", ");
    throw new SparkError(
      "UNPIVOT_VALUE_DATA_TYPE_MISMATCH",
      `The unpivoted columns have types that do not mix: ${names}.`,
    );
  });
  const projections = groups.map(({ values, alias }) => [
    ...ids.map(({ expr }) => expr),
    literal(alias ?? values.map(({ name }) => name).join("_"), STRING),
    ...values.map(({ expr }, i) => binding.cast(expr, valueOutput[i].type)),
  ]);
  const output = [
    ...ids.map(({ expr, name }) => attributeFor(expr, name)),
    newAttribute({ name: node.nameColumn, type: STRING, nullable: false }),
    ...valueOutput,
  ];
  const plan: Plan = { kind: "expand", inputs: [input.plan], projections, output };
  if (node.keepNulls) return keepingColumns(plan, ids);
  const tests = valueOutput.map((attribute) => binding.call("isnotnull", columnRef(attribute)));
  return keepingColumns(filter(plan, tests.length > 1 ? binding.call("or", ...tests) : tests[0]), ids);
}
