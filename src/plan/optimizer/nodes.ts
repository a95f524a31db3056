// Builders of nodes that work out their outputs, beside those of the analyzer.
import { BOOLEAN } from "../../types/sql-type.js";
import { allOf, filter, keepOnly } from "../analyzer/nodes.js";
import { type Attribute, type Expr, literal } from "../expression.js";
import type { BindContext } from "../function-definition.js";
import type { Join, JoinType, Plan, Shared } from "../plan.js";
import { columnsOf, idsOf, mapSame, update } from "../walk.js";

export const TRUE = literal(true, BOOLEAN);
export const FALSE = literal(false, BOOLEAN);

export const noRows = (output: readonly Attribute[]): Plan => ({ kind: "values", inputs: [], rows: [], output });

export const orMissing = (output: readonly Attribute[]): readonly Attribute[] =>
  mapSame(output, (attribute) => update(attribute, { nullable: true }));

/** Whether a join gives the columns of its right side. */
export const givesRight = (type: JoinType): boolean => type !== "semi" && type !== "anti" && type !== "mark";

/** Whether a join can give a row in which the side (0 or 1) is all NULL for want of a match. */
export const padsSide = (type: JoinType, side: number): boolean =>
  type === "full" || (side === 0 ? type === "right" : type === "left" || type === "single");

export function joinOutput(type: JoinType, inputs: readonly Plan[], mark?: Attribute): readonly Attribute[] {
  const [left, right] = inputs.map(({ output }, side) => (padsSide(type, side) ? orMissing(output) : output));
  if (givesRight(type)) return left.concat(right);
  return type === "mark" ? [...left, mark!] : left;
}

export function join(type: JoinType, left: Plan, right: Plan, condition: Expr | undefined, mark?: Attribute): Join {
  const inputs = [left, right];
  return { kind: "join", type, inputs, condition, output: joinOutput(type, inputs, mark) };
}

/** The node over other inputs. Where it passes on its inputs' columns, its output follows theirs. */
export function withInputs(plan: Plan, inputs: readonly Plan[]): Plan {
  if (inputs.every((input, i) => input === plan.inputs[i])) return plan;
  switch (plan.kind) {
    case "filter":
    case "sort":
    case "limit":
    case "repartition":
      return { ...plan, inputs, output: inputs[0].output };
    case "window": {
      const own = plan.output.slice(plan.output.length - plan.functions.length);
      return { ...plan, inputs, output: inputs[0].output.concat(own) };
    }
    case "join":
      return { ...plan, inputs, output: joinOutput(plan.type, inputs, plan.output.at(-1)) };
    default:
      return { ...plan, inputs };
  }
}

export function where(input: Plan, conditions: readonly Expr[], context: BindContext): Plan {
  return conditions.length > 0 ? filter(input, allOf(conditions, context)!) : input;
}

/** The input with just these of its columns, in this order. */
export function arrange(input: Plan, output: readonly Attribute[]): Plan {
  const isArranged = output.length === input.output.length && output.every(({ id }, i) => id === input.output[i].id);
  return isArranged ? input : keepOnly(input, output);
}

/** The input's columns that the expressions read and `output` lacks. */
export function lackedBy(output: readonly Attribute[], input: Plan, exprs: readonly Expr[]): Attribute[] {
  const [read, given] = [columnsOf(exprs), idsOf(output)];
  return input.output.filter(({ id }) => read.has(id) && !given.has(id));
}

/** A node that reads all of the plan's rows, which are computed once for the query. */
export function sharedRows(plan: Plan): Shared {
  const { output } = plan;
  return { kind: "shared", inputs: [], rows: { lifetime: "query" }, plan, columns: output.map((_, i) => i), output };
}
