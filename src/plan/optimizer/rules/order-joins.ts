// Before: inner joins in the order written. After: in the order that is expected to keep the results between them small.
// Outer joins, joins with a hint and conditions that are volatile stay where they are.
import { isVolatile } from "../../equality.js";
import { estimateRows } from "../../estimate.js";
import type { BindContext } from "../../function-definition.js";
import type { Join, Plan } from "../../plan.js";
import { conjunctsOf } from "../../walk.js";
import { JoinGraph } from "../join-graph.js";
import { arrange } from "../nodes.js";
import { handDown, rewriteDown } from "../rewrite-down.js";

/** The search takes cubic time. More tables are ordered in several groups. */
const MAX_TABLES = 40;
/** Joins with no larger input or result are quick in any order, and the written one gives rows as people expect them. */
const FEW_ROWS = 2000;
/** Estimates are rough, so the written order stays unless another is clearly cheaper. */
const WORTHWHILE_SHARE = 0.9;

const canMove = (plan: Plan): plan is Join =>
  plan.kind === "join" && plan.type === "inner" && !plan.broadcast && !(plan.condition && isVolatile(plan.condition));

/** The plan under any projections that only choose columns. */
function unwrapped(root: Plan): Plan {
  let plan = root;
  while (
    plan.kind === "project" &&
    plan.exprs.every((expr, i) => expr.kind === "column" && expr.id === plan.output[i].id)
  )
    plan = plan.inputs[0];
  return plan;
}

function flatten(root: Join): { tables: Plan[]; joins: Join[] } {
  const [tables, pending]: Plan[][] = [[], [root]];
  const joins: Join[] = [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const plan = unwrapped(next);
    if (!canMove(plan) || joins.length + 1 === MAX_TABLES) tables.push(next);
    else {
      joins.push(plan);
      pending.push(plan.inputs[1], plan.inputs[0]);
    }
  }
  return { tables, joins };
}

const costOf = (joins: readonly Join[]): number => joins.reduce((rows, join) => rows + estimateRows(join), 0);

export function orderJoins(root: Plan, context: BindContext): Plan {
  const ordered = new Set<Plan>();
  return rewriteDown(root, undefined, (plan) => {
    if (!canMove(plan) || ordered.has(plan)) return handDown(plan, undefined);
    const { tables, joins } = flatten(plan);
    for (const join of joins) ordered.add(join);
    if (tables.length < 3 || [...tables, ...joins].every((part) => estimateRows(part) <= FEW_ROWS))
      return handDown(plan, undefined);
    const conditions = joins.toReversed().flatMap(({ condition }) => conjunctsOf(condition));
    const greedy = new JoinGraph(tables, conditions, context).joinAll();
    if (costOf(greedy) >= WORTHWHILE_SHARE * costOf(joins)) return handDown(plan, undefined);
    for (const join of greedy) ordered.add(join);
    return handDown(arrange(greedy[greedy.length - 1], plan.output), undefined);
  });
}
