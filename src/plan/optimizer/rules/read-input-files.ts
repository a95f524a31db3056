// Before: a call of input_file_name() or its like. After: a column that the scan below gives.
// It reaches down only through nodes that keep each row apart. Above any other, the call stays, and says "no file".
import { type Attribute, columnRef, type Expr, newAttribute } from "../../expression.js";
import type { Plan } from "../../plan.js";
import { exprsOf, mapExprs, someExpr, transformExpr, transformPlan } from "../../walk.js";
import { arrange, withInputs } from "../nodes.js";

const nameOf = (expr: Expr): string | undefined =>
  expr.kind === "call" && expr.name.startsWith("input_file_") ? expr.name : undefined;

/** The plan with what the call gives as a last column. */
function withFact(plan: Plan, call: Expr, fact: Attribute): Plan {
  const output = [...plan.output, fact];
  const below = (input: Plan): Plan => withFact(input, call, fact);
  if (plan.kind === "scan" && plan.relation.withFileFacts) {
    const relation = plan.relation.withFileFacts();
    const column = relation.fields.findLastIndex(({ name }) => name === fact.name);
    return { ...plan, relation, columns: [...plan.columns, column], output };
  }
  switch (plan.kind) {
    case "filter":
    case "limit":
      return { ...plan, inputs: plan.inputs.map(below), output };
    case "project":
      return { ...plan, inputs: plan.inputs.map(below), exprs: [...plan.exprs, columnRef(fact)], output };
    case "generate":
      return arrange({ ...plan, inputs: plan.inputs.map(below), output: [fact, ...plan.output] }, output);
    case "union":
      return { ...plan, inputs: plan.inputs.map((input) => withFact(input, call, newAttribute(fact))), output };
    default:
      return { kind: "project", inputs: [plan], exprs: [...plan.output.map(columnRef), call], output };
  }
}

function readFacts(plan: Plan): Plan {
  if (plan.inputs.length !== 1 || !exprsOf(plan).some((expr) => someExpr(expr, (node) => nameOf(node) !== undefined))) {
    return plan;
  }
  const facts = new Map<string, Attribute>();
  let [input] = plan.inputs;
  const asColumn = (expr: Expr): Expr => {
    const name = nameOf(expr);
    if (name === undefined) return expr;
    if (!facts.has(name)) {
      facts.set(name, newAttribute({ name, type: expr.type, nullable: false }));
      input = withFact(input, expr, facts.get(name)!);
    }
    return columnRef(facts.get(name)!);
  };
  const rewritten = mapExprs(plan, (expr) => transformExpr(expr, asColumn));
  return arrange(withInputs(rewritten, [input]), plan.output);
}

export const readInputFiles = (root: Plan): Plan => transformPlan(root, readFacts);
