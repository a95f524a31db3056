// Before: WHERE false, LIMIT 0, WHERE true, and nodes over no rows. After: no rows, or the node's input.
// NULL: a NULL condition is false. An aggregate without keys stays, and an outer join still pads its other side.
import { project } from "../../analyzer/nodes.js";
import { columnRef, literal } from "../../expression.js";
import type { Join, Plan } from "../../plan.js";
import { transformPlan } from "../../walk.js";
import { noRows } from "../nodes.js";

const isEmpty = (plan: Plan): boolean => plan.kind === "values" && plan.rows.length === 0;

function simplifyJoin(plan: Join): Plan {
  const { type, inputs, output } = plan;
  const [noLeft, noRight] = inputs.map(isEmpty);
  if (!noLeft && !noRight) return plan;
  if (noLeft && (noRight || (type !== "right" && type !== "full"))) return noRows(output);
  if (noRight && (type === "inner" || type === "semi" || type === "right")) return noRows(output);
  const kept = inputs[Number(noLeft)];
  const start = noLeft ? inputs[0].output.length : 0;
  const exprs = output.map((column, i) =>
    i >= start && i < start + kept.output.length
      ? columnRef(column)
      : literal(type === "mark" ? false : null, column.type),
  );
  return project(kept, exprs, output);
}

function simplify(plan: Plan): Plan {
  const [input] = plan.inputs;
  switch (plan.kind) {
    case "join":
      return simplifyJoin(plan);
    case "union": {
      const inputs = plan.inputs.filter((own) => !isEmpty(own));
      if (inputs.length === plan.inputs.length) return plan;
      return inputs.length === 0 ? noRows(plan.output) : { ...plan, inputs };
    }
    case "filter":
      if (plan.condition.kind === "literal") return plan.condition.value === true ? input : noRows(plan.output);
      break;
    case "limit":
      if (plan.limit === 0) return noRows(plan.output);
      break;
    case "aggregate":
      if (plan.keys.length === 0) return plan;
      break;
    case "project":
    case "sort":
    case "window":
    case "expand":
    case "generate":
      break;
    default:
      return plan;
  }
  return isEmpty(input) ? noRows(plan.output) : plan;
}

export const removeEmptyRelations = (root: Plan): Plan => transformPlan(root, simplify);
