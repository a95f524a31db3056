import { SparkError } from "../../types/errors.js";
import { INT, LONG, type SqlType } from "../../types/sql-type.js";
import { commonTypeOf } from "../../values/coercion.js";
import { columnRef, literal, newAttribute, type Expr } from "../expression.js";
import type { AggregateCall } from "../expression.js";
import type { Plan } from "../plan.js";
import type { Environment, NodeOf } from "./environment.js";
import { quotedType } from "./faults.js";
import { generate, generationOf } from "./generators.js";
import {
  aggregate,
  allOf,
  asSetStep,
  attributeFor,
  checkComparable,
  distinct,
  extend,
  filter,
  keepOnly,
  project,
} from "./nodes.js";
import { exactPlan, movedTo, type Resolved } from "./resolved.js";

export function checkColumnCounts(operator: string, plans: readonly Plan[]): void {
  const count = plans[0].output.length;
  const odd = plans.findIndex(({ output }) => output.length !== count);
  if (odd < 0) return;
  throw new SparkError(
    "NUM_COLUMNS_MISMATCH",
    `The inputs of ${operator} need as many columns, but the first has ${count} and input ${odd + 1} has ${plans[odd].output.length}.`,
  );
}

export function castTo(plan: Plan, types: readonly SqlType[], { binding }: Environment): Plan {
  const exprs = plan.output.map((attribute, i) => binding.cast(columnRef(attribute), types[i]));
  const output = plan.output.map((attribute, i) =>
    exprs[i].kind === "column" ? attribute : attributeFor(exprs[i], attribute.name),
  );
  return project(plan, exprs, output);
}

/** The inputs, cast to the types that all of them fit. */
function widen(operator: string, plans: readonly Plan[], env: Environment): { plans: Plan[]; types: SqlType[] } {
  checkColumnCounts(operator, plans);
  const types = plans[0].output.map((_, i) => {
    const found = plans.map(({ output }) => output[i].type);
    const type = commonTypeOf(found, env.binding.settings.ansi);
    if (type) return type;
    const names = [...new Set(found.map(quotedType))].join(", ");
    throw new SparkError(
      "INCOMPATIBLE_COLUMN_TYPE",
      `Column ${i + 1} of ${operator} has types that do not mix: ${names}.`,
    );
  });
  return { plans: plans.map((plan) => castTo(plan, types, env)), types };
}

function union(inputs: readonly Plan[], types: readonly SqlType[]): Plan {
  const output = inputs[0].output.map(({ name }, i) =>
    newAttribute({ name, type: types[i], nullable: inputs.some((input) => input.output[i].nullable) }),
  );
  // A chain of unions is one node, so that the plan stays shallow.
  const flat: Plan[] = [];
  for (const input of inputs) for (const part of input.kind === "union" ? input.inputs : [input]) flat.push(part);
  return { kind: "union", inputs: flat, output };
}

export function resolveSetOperation(
  { operator, all }: Pick<NodeOf<"setOperation">, "operator" | "all">,
  inputs: readonly Resolved[],
  env: Environment,
): Resolved {
  const { plans, types } = widen(operator.toUpperCase(), inputs.map(exactPlan), env);
  if (operator !== "union" || !all) checkComparable(plans[0].output);
  let plan: Plan;
  if (operator === "union") plan = union(plans, types);
  else plan = all ? countCopies(operator, plans, types, env) : matchRows(operator, plans, env);
  if (!all) plan = distinct(plan);
  if (operator === "intersect") {
    const output = plan.output.map((item, i) => ({
      ...item,
      nullable: plans.every((side) => side.output[i].nullable),
    }));
    plan = project(plan, output.map(columnRef), output.map(newAttribute));
  }
  return movedTo(plan, inputs[0].columns);
}

function matchRows(operator: "intersect" | "except", [left, right]: readonly Plan[], { binding }: Environment): Plan {
  const tests = left.output.map((attribute, i) =>
    binding.call("<=>", columnRef(attribute), columnRef(right.output[i])),
  );
  const type = operator === "intersect" ? "semi" : "anti";
  return asSetStep({
    kind: "join",
    type,
    inputs: [left, right],
    condition: allOf(tests, binding),
    output: left.output,
  });
}

/** Counts each row on both sides, and gives it as often as the counts say. */
function countCopies(
  operator: "intersect" | "except",
  sides: readonly Plan[],
  types: readonly SqlType[],
  env: Environment,
): Plan {
  const { binding } = env;
  const marked = sides.map((side, index) => {
    const marks = [0, 1].map((i) => literal(i === index ? 1 : 0, LONG));
    return extend(
      side,
      marks,
      marks.map((mark) => attributeFor(mark, "count")),
    );
  });
  const rows = union(marked, [...types, LONG, LONG]);
  const refs: Expr[] = rows.output.map(columnRef);
  const sums = refs.slice(-2).map((mark) => binding.call("sum", mark) as AggregateCall);
  const counted = asSetStep(aggregate(rows, refs.slice(0, -2), sums));
  const copies = binding.call(operator === "intersect" ? "least" : "-", ...counted.output.slice(-2).map(columnRef));
  const kept = filter(counted, binding.call(">", copies, literal(0, LONG)));
  const repeats = binding.call("explode", binding.call("array_repeat", literal(0, INT), binding.cast(copies, INT)));
  return keepOnly(generate(kept, generationOf(repeats, [], false, env)), counted.output.slice(0, -2));
}
