import { declaredType } from "../../columns/declared-codecs.js";
import { toNode } from "../../columns/literal.js";
import { aliasNode, callNode, macroNode } from "../../columns/nodes.js";
import { structOf } from "../../columns/struct-fields.js";
import { type Codec, spreadsToColumns } from "../../encoders/codec.js";
import type { Attribute } from "../../plan/expression.js";
import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import type { ResolvedInput, UnresolvedJoinType, UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { SparkError } from "../../types/errors.js";
import { callWithColumns, needsInput, prepared, settle } from "../column-arguments.js";
import { codecOfRows } from "../decoding/row-codec.js";
import { after, refNode, select, STAR } from "../plans.js";
import { namedRows, type Query, queryOf, sameRows } from "../query.js";
import { conditionNode } from "./rows.js";

const JOIN_TYPES = new Map<string, UnresolvedJoinType>(
  Object.entries({
    inner: "inner",
    cross: "cross",
    outer: "full",
    full: "full",
    fullouter: "full",
    left: "left",
    leftouter: "left",
    right: "right",
    rightouter: "right",
    semi: "semi",
    leftsemi: "semi",
    anti: "anti",
    leftanti: "anti",
  } as const),
);

function joinTypeOf(name: string): UnresolvedJoinType {
  const type = JOIN_TYPES.get(String(name).toLowerCase().replaceAll("_", ""));
  if (type) return type;
  throw new SparkError(
    "UNSUPPORTED_JOIN_TYPE",
    `"${name}" is no join type. Use inner, left, right, full, cross, left_semi or left_anti.`,
  );
}

/** A node of its own, so that each side of a self-join can be told from the other. */
const distinguished = (query: Query): Query => sameRows(query, select(query.plan, [STAR]));

/** The sides, and the condition that refers to them. */
function bindCondition(left: Query, right: Query, on: unknown): [sides: Query[], condition: UnresolvedExpr] {
  const sides = typeof on === "function" ? [left, right].map(distinguished) : [left, right];
  const condition = conditionNode(typeof on === "function" ? callWithColumns(on as () => unknown, ...sides) : on);
  return [sides, prepared(left.typed && right.typed, [condition])[0]];
}

function settleCondition(
  condition: UnresolvedExpr,
  sides: readonly Query[],
  inputs: readonly ResolvedInput[],
): UnresolvedExpr {
  return settle(condition, ({ origin }) => inputs[origin === sides[1].plan ? 1 : 0]);
}

function joinPlan(left: Query, right: Query, on: unknown, type: UnresolvedJoinType, lateral: boolean): UnresolvedPlan {
  const join = { kind: "join", type, lateral, inputs: [left.plan, right.plan] } as const;
  if (on === undefined) return join;
  if (typeof on === "string" || Array.isArray(on)) return { ...join, using: [on as string].flat() };
  const [sides, condition] = bindCondition(left, right, on);
  const inputs = sides.map(({ plan }) => plan);
  if (!needsInput(condition)) return { ...join, inputs, condition };
  return {
    kind: "deferred",
    inputs,
    build: (known) => ({ ...join, inputs: known, condition: settleCondition(condition, sides, known) }),
  };
}

export function join(left: Query, right: Query, on: unknown, typeName: string, lateral = false): Query {
  const type = joinTypeOf(typeName);
  const plan = joinPlan(left, right, on, type, lateral);
  if (type !== "semi" && type !== "anti") return namedRows([left, right], plan);
  // USING puts its keys first, where a tuple's order has to stay.
  if (!left.typed || typeof on === "function") return sameRows(left, plan);
  return sameRows(left, {
    kind: "deferred",
    inputs: [left.plan],
    build: ([input]) =>
      select(joinPlan({ ...left, plan: input }, right, on, type, lateral), input.plan.output.map(refNode)),
  });
}

/** One side's row as one column. It is null where `marker`, a column that is never null on that side, is. */
function rowColumn(codec: Codec, columns: readonly Attribute[], marker: Attribute): UnresolvedExpr {
  if (!spreadsToColumns(codec)) return refNode(columns[0]);
  const struct = macroNode("struct", columns.map(refNode), (args, context) => ({
    ...structOf(
      args.map((arg, index) => [codec.fields[index].name, arg]),
      context,
    ),
    type: declaredType(codec),
  }));
  return marker.nullable ? callNode("when", callNode("isnotnull", refNode(marker)), struct) : struct;
}

export function joinWith(left: Query, right: Query, on: unknown, typeName: string): Query {
  const type = joinTypeOf(typeName);
  if (type === "semi" || type === "anti")
    throw new SparkError("INVALID_JOIN_TYPE_FOR_JOINWITH", `A ${type} join gives no pairs. Use join().`);
  const [sides, condition] = bindCondition(left, right, on);
  const build = (inputs: readonly ResolvedInput[]): UnresolvedPlan => {
    const marked = inputs.map((input) => select(input, [STAR, aliasNode(toNode(true), "row is present")]));
    return after(
      { kind: "join", type, inputs: marked, condition: settleCondition(condition, sides, inputs) },
      (joined) => {
        const remaining = [...joined.plan.output];
        const pair = inputs.map(({ plan }, side) => {
          const columns = remaining.splice(0, plan.output.length);
          return aliasNode(rowColumn(codecOfRows(sides[side], plan), columns, remaining.shift()!), `_${side + 1}`);
        });
        return select(joined, pair);
      },
    );
  };
  return queryOf(left.engine, { kind: "deferred", inputs: sides.map(({ plan }) => plan), build }, "tuple");
}
