import { type Attribute, columnRef, type Expr, newAttribute } from "../../plan/expression.js";
import type { Plan, Project } from "../../plan/plan.js";
import { columnsOf, idsOf, mapSame, update } from "../../plan/walk.js";

export const projectOf = (input: Plan, exprs: readonly Expr[], output: readonly Attribute[]): Project => ({
  kind: "project",
  inputs: [input],
  exprs,
  output,
});

/** The plan with only these of its columns, in this order. */
export const only = (plan: Plan, output: readonly Attribute[]): Plan =>
  output.length === plan.output.length && output.every(({ id }, at) => id === plan.output[at].id)
    ? plan
    : projectOf(plan, output.map(columnRef), output);

export const attributeOf = ({ type, nullable }: Pick<Expr, "type" | "nullable">): Attribute =>
  newAttribute({ name: "value", type, nullable });

/** Gathers expressions that a projection under a node is to compute in its place. */
export class Hoist {
  readonly #exprs: Expr[] = [];
  readonly #columns: Attribute[] = [];
  readonly #ids: Set<number>;

  constructor(readonly input: Plan) {
    this.#ids = idsOf(input.output);
  }

  /** The input with a column for each expression that was taken, if any was. */
  get projection(): Project | undefined {
    const { input } = this;
    if (this.#exprs.length === 0) return undefined;
    return projectOf(input, [...input.output.map(columnRef), ...this.#exprs], [...input.output, ...this.#columns]);
  }

  take(expr: Expr): Expr {
    if (!this.#exprs.includes(expr)) {
      this.#exprs.push(expr);
      this.#columns.push(attributeOf(expr));
    }
    return columnRef(this.#columns[this.#exprs.indexOf(expr)]);
  }

  /** Takes the largest parts that pass the test and read only the input's columns. */
  parts(expr: Expr, test: (part: Expr) => boolean): Expr {
    const isValue = expr.kind !== "lambda" && expr.kind !== "aggregate" && expr.kind !== "userAggregate";
    if (isValue && test(expr) && [...columnsOf([expr])].every((id) => this.#ids.has(id))) return this.take(expr);
    return this.arguments(expr, test);
  }

  /** For a call that must stay where it is, such as a generator's or a window function's. */
  arguments(call: Expr, test: (part: Expr) => boolean): Expr {
    return update(call, { args: mapSame(call.args, (arg) => this.parts(arg, test)) });
  }
}
