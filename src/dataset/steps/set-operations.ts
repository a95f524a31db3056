import { toNode } from "../../columns/literal.js";
import { aliasNode } from "../../columns/nodes.js";
import type { Attribute } from "../../plan/expression.js";
import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import type { ResolvedInput, UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { SparkError } from "../../types/errors.js";
import { quoteName } from "../../types/sql-type.js";
import { columnsNamed, refNode, select } from "../plans.js";
import { namedRows, type Query, sameRows } from "../query.js";
import { asObjects, objectsQuery } from "./objects.js";
import { alignedStruct } from "./struct-alignment.js";

type Operator = "union" | "intersect" | "except";

const combine = (operator: Operator, all: boolean, inputs: readonly UnresolvedPlan[]): UnresolvedPlan => ({
  kind: "setOperation",
  operator,
  all,
  inputs,
});

function notAmong(name: string, columns: readonly Attribute[]): SparkError {
  return new SparkError(
    "UNRESOLVED_COLUMN_AMONG_FIELD_NAMES",
    `The column ${quoteName(name)} is not among the other Dataset's (${columns.map((column) => column.name).join(", ")}). unionByName(other, { allowMissingColumns: true }) fills it with nulls.`,
  );
}

/** Both sides with the same columns in the same order: the left's, then those that only the right has. */
function alignByName(query: Query, [left, right]: readonly ResolvedInput[], allowMissing: boolean): UnresolvedPlan[] {
  const [lefts, rights] = [left.plan.output, right.plan.output];
  const pairs: (Attribute | undefined)[][] = lefts.map((column) => [
    column,
    columnsNamed(query, rights, column.name).at(0),
  ]);
  const matched = new Set(pairs.map(([, column]) => column));
  for (const column of rights) if (!matched.has(column)) pairs.push([undefined, column]);
  const lonely = pairs.find((pair) => pair.includes(undefined));
  if (lonely && !allowMissing) throw lonely[0] ? notAmong(lonely[0].name, rights) : notAmong(lonely[1]!.name, lefts);

  const item = ([a, b]: (Attribute | undefined)[], own: Attribute | undefined): UnresolvedExpr =>
    aliasNode(
      !own ? toNode(null) : a && b ? alignedStruct(refNode(own), a.type, b.type, allowMissing) : refNode(own),
      (a ?? b)!.name,
    );
  return [left, right].map((input, side) =>
    select(
      input,
      pairs.map((pair) => item(pair, pair[side])),
    ),
  );
}

/** Rows of named fields are matched by name, since the compiler does not see their order. */
export function setOperation(left: Query, right: Query, operator: Operator, all: boolean): Query {
  const { engine } = left;
  if (!left.typed || !right.typed) return sameRows(left, combine(operator, all, [left.plan, right.plan]));
  if (operator === "union" && (left.objects ?? right.objects))
    return objectsQuery(engine, combine(operator, all, [asObjects(left), asObjects(right)]));
  return sameRows(left, {
    kind: "deferred",
    inputs: [left.plan, right.plan],
    // An optional field may be a column of one side alone.
    build: (inputs) =>
      combine(
        operator,
        all,
        namedRows([left, right], left.plan).layout.current === "object" ? alignByName(left, inputs, true) : inputs,
      ),
  });
}

export function unionByName(left: Query, right: Query, allowMissing: boolean): Query {
  const plan: UnresolvedPlan = {
    kind: "deferred",
    inputs: [left.plan, right.plan],
    build: (inputs) => combine("union", true, alignByName(left, inputs, allowMissing)),
  };
  return allowMissing ? namedRows([left, right], plan) : sameRows(left, plan);
}
