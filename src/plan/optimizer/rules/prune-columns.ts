// Before: nodes that read or compute columns which nothing uses. After: only those that are used.
// The keys of an aggregate stay, since they decide its rows. So does the call of a function given to map(), which
// is run for its effects too.
import { outerColumns } from "../../analyzer/columns-used.js";
import { oneRow } from "../../analyzer/nodes.js";
import type { Attribute } from "../../expression.js";
import type { Plan } from "../../plan.js";
import { subqueriesOf } from "../../subquery-walk.js";
import { columnsOf, exprsOf, idsOf } from "../../walk.js";
import { arrange } from "../nodes.js";
import { type Descent, handDown, rewriteDown } from "../rewrite-down.js";

type Ids = ReadonlySet<number>;

/** The node without the columns that are not needed. Its inputs are as they were. */
function narrow(plan: Plan, needed: Ids): Plan {
  const isNeeded = plan.output.map(
    ({ id }, i) => needed.has(id) || (plan.kind === "project" && plan.exprs[i].kind === "invoke"),
  );
  if (!isNeeded.includes(false)) return plan;
  const pick = <T>(items: readonly T[], from = 0): T[] => items.filter((_, i) => isNeeded[from + i]);
  const after = (count: number): Attribute[] => plan.output.filter((_, i) => i < count || isNeeded[i]);
  const output = pick(plan.output);
  switch (plan.kind) {
    case "scan":
    case "shared":
      return { ...plan, output, columns: pick(plan.columns) };
    case "values":
      return { ...plan, output, rows: plan.rows.map((row) => pick(row)) };
    case "project":
      return { ...plan, output, exprs: pick(plan.exprs) };
    case "expand":
      return { ...plan, output, projections: plan.projections.map((exprs) => pick(exprs)) };
    case "union":
      return { ...plan, output, inputs: plan.inputs.map((input) => arrange(input, pick(input.output))) };
    case "aggregate": {
      const { length } = plan.keys;
      if (length === 0 && output.length === 0) return oneRow();
      return { ...plan, output: after(length), aggregates: pick(plan.aggregates, length) };
    }
    case "window": {
      const passed = plan.output.length - plan.functions.length;
      return { ...plan, output: after(passed), functions: pick(plan.functions, passed) };
    }
    case "generate":
      return {
        ...plan,
        output: [...pick(plan.output.slice(0, -plan.generated.length || undefined)), ...plan.generated],
      };
    default:
      return plan;
  }
}

const PASS_COLUMNS_ON = new Set<Plan["kind"]>(["filter", "sort", "limit", "repartition", "window", "generate", "join"]);

function visit(given: Plan, needed: Ids): Descent<Ids> {
  const plan = narrow(given, needed);
  if (plan.kind === "union" || plan.kind === "recursive" || plan.kind === "write")
    return { ...handDown(plan, needed), states: plan.inputs.map(({ output }) => idsOf(output)) };
  if (plan.kind === "window" && plan.functions.length === 0)
    return { ...handDown(plan, needed), build: ([input]) => input };
  const read = columnsOf(exprsOf(plan), new Set(PASS_COLUMNS_ON.has(plan.kind) ? needed : []));
  const correlated =
    plan.kind === "join" && plan.lateral ? [plan.inputs[1], ...subqueriesOf(plan)] : subqueriesOf(plan);
  for (const inner of correlated) for (const { id } of outerColumns(inner)) read.add(id);
  return handDown<Ids>(plan, read);
}

export const pruneColumns = (root: Plan): Plan => rewriteDown<Ids>(root, idsOf(root.output), visit);
