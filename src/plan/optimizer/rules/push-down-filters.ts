// Before: a filter above projections, joins, aggregates, unions and windows.
// After: each of its conjuncts as near to the source as it can stand, and those between a join's sides in that join.
// NULL: nothing moves into the side that an outer join pads, unless it is false for padded rows and the join
// becomes inner. Nothing passes an aggregate without keys, which gives a row for no input.
import { allOf } from "../../analyzer/nodes.js";
import { isVolatile } from "../../equality.js";
import { columnRef, type Expr } from "../../expression.js";
import type { BindContext } from "../../function-definition.js";
import type { Filter, Join, Plan } from "../../plan.js";
import { conjunctsOf, exprsOf, idsOf } from "../../walk.js";
import { applyConditions, divide, withoutRepeats } from "../conditions.js";
import {
  canFail,
  countsRows,
  definitionsOf,
  idsRead,
  isCall,
  readsOnly,
  sizeOf,
  substitute,
} from "../expression-facts.js";
import { placeConditions } from "../join-conditions.js";
import { joinOutput, withInputs } from "../nodes.js";
import { type Descent, handDown, rewriteDown } from "../rewrite-down.js";

type Conditions = readonly Expr[];
type Move = (condition: Expr) => Expr | undefined;

/** A condition stops taking in the expressions of projections at this size, or it could double at each. */
const MAX_INLINED_SIZE = 64;

/** Rewrites a condition over a node's columns to one over its input's. */
function through(definitions: ReadonlyMap<number, Expr>): Move {
  return (condition) => {
    if (!readsOnly(condition, definitions)) return undefined;
    const computed = idsRead(condition)
      .map((id) => definitions.get(id)!)
      .filter(({ args, kind }) => args.length > 0 || kind === "call");
    if (computed.some(canFail)) return undefined;
    const moved = substitute(condition, definitions);
    return computed.length === 0 || sizeOf(moved) <= MAX_INLINED_SIZE ? moved : undefined;
  };
}

/** For nodes that may drop rows, or whose input has rows that they do not give. */
const ifTotalOver =
  (ids: ReadonlySet<number>): Move =>
  (condition) =>
    readsOnly(condition, ids) && !canFail(condition) ? condition : undefined;

const idsAmong = (exprs: readonly Expr[]): Set<number> =>
  new Set(exprs.flatMap((expr) => (expr.kind === "column" ? [expr.id] : [])));

/** How conditions pass a node of one input, if they can. */
function moveThrough(plan: Plan): Move | undefined {
  switch (plan.kind) {
    case "project":
      return through(definitionsOf(plan.output, plan.exprs));
    case "aggregate":
      return plan.keys.length > 0 ? through(definitionsOf(plan.output, plan.keys)) : undefined;
    case "window":
      return ifTotalOver(idsAmong(plan.partitionBy));
    case "generate":
      return ifTotalOver(idsOf(plan.inputs[0].output));
    case "expand": {
      const [first] = plan.projections;
      const definitions = definitionsOf(plan.output, first ?? []);
      for (const [i, expr] of first?.entries() ?? []) {
        const isSame = (other: Expr): boolean =>
          other.kind === "column" && expr.kind === "column" && other.id === expr.id;
        if (!plan.projections.every((exprs) => isSame(exprs[i]))) definitions.delete(plan.output[i].id);
      }
      return first && through(definitions);
    }
    case "sort":
      return plan.limit === undefined ? (condition) => condition : undefined;
    case "repartition":
      // The other methods deal rows out by their count or by a sample, so which rows meet would change.
      return plan.method === "hash" ? (condition) => condition : undefined;
    default:
      return undefined;
  }
}

/** A volatile conjunct stays. Later ones overtake it only if it cannot tell. */
function throughFilter({ condition }: Filter, incoming: Conditions): { moved: Conditions; kept: Conditions } {
  const fixed: Expr[] = [];
  return divide([...conjunctsOf(condition), ...incoming], (conjunct) => {
    // A join can hash the results of a pure function.
    if (isVolatile(conjunct) && !(isCall(conjunct, "=") && !countsRows(conjunct))) fixed.push(conjunct);
    else if (!fixed.some(countsRows)) return conjunct;
    return undefined;
  });
}

function throughJoin(plan: Join, incoming: Conditions, context: BindContext): Descent<Conditions> {
  const { type, sides, on, above } = placeConditions(plan, incoming, context);
  const build = (inputs: readonly Plan[]): Plan => {
    const output = joinOutput(type, inputs, plan.output.at(-1));
    return applyConditions(
      { ...plan, type, inputs, condition: allOf(withoutRepeats(on), context), output },
      above,
      context,
    );
  };
  return { inputs: plan.inputs, states: sides, build };
}

function visit(plan: Plan, incoming: Conditions, context: BindContext): Descent<Conditions> {
  if (plan.kind === "join") return throughJoin(plan, incoming, context);
  if (plan.kind === "filter") {
    const { moved, kept } = throughFilter(plan, incoming);
    return { inputs: plan.inputs, states: [moved], build: ([input]) => applyConditions(input, kept, context) };
  }
  if (incoming.length === 0) return handDown(plan, incoming);
  if (plan.kind === "union") {
    const states = plan.inputs.map(({ output }) => {
      const definitions = definitionsOf(plan.output, output.map(columnRef));
      return incoming.map((condition) => substitute(condition, definitions));
    });
    return { ...handDown(plan, incoming), states };
  }
  const move = moveThrough(plan);
  let { moved, kept }: Record<string, Conditions> = divide(incoming, move ?? (() => undefined));
  if (moved.length > 0 && exprsOf(plan).some(countsRows)) [moved, kept] = [[], incoming];
  return { ...handDown(plan, moved), build: (inputs) => applyConditions(withInputs(plan, inputs), kept, context) };
}

export function pushDownFilters(root: Plan, context: BindContext): Plan {
  return rewriteDown<Conditions>(root, [], (plan, incoming) => visit(plan, incoming, context));
}
