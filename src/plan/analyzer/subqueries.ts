import { isDeepStrictEqual } from "node:util";
import { SparkError } from "../../types/errors.js";
import { BOOLEAN, sameType } from "../../types/sql-type.js";
import { widerType } from "../../values/coercion.js";
import { columnRef, type Expr } from "../expression.js";
import type { Plan } from "../plan.js";
import type { UnresolvedPlan } from "../unresolved-plan.js";
import { checkCorrelation } from "./correlation.js";
import type { OuterQuery } from "./environment.js";
import { quoted, quotedType, textOf } from "./faults.js";
import { extractField } from "./names.js";
import { attributeFor, checkOrderable, project } from "./nodes.js";
import { exactPlan } from "./resolved.js";
import type { ExprOf, Scope } from "./scope.js";
import { runNested } from "./tasks.js";

/** Whether two parses are the same but for their places in the text. */
function sameSyntax(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  if (a instanceof Map || "plan" in a !== "plan" in b) return isDeepStrictEqual(a, b);
  const [left, right] = [a as Record<string, unknown>, b as Record<string, unknown>];
  if (left.kind === "resolved" || left.kind === "read") return false;
  return Object.keys({ ...left, ...right }).every((key) => key === "at" || sameSyntax(left[key], right[key]));
}

/** Gives the plan, and the outer columns that it reads as they stand in a column's name. */
function resolveInner(node: UnresolvedPlan, scope: Scope): { plan: Plan; text: string } {
  const known = scope.subqueries?.find((other) => sameSyntax(other.node, node));
  if (known) return known;
  const { env } = scope;
  const outer: OuterQuery = { scope, references: [] };
  const plan = exactPlan(
    runNested(env.analysis.resolve(node, { ...env, outer, restarts: true, broadcasts: undefined })),
  );
  const inner = { node, plan, text: outer.references.map(({ name }) => name).join(", ") };
  scope.subqueries?.push(inner);
  return inner;
}

export function resolveSubquery(node: ExprOf<"subquery">, scope: Scope): Expr {
  const { plan, text } = resolveInner(node.plan, scope);
  const base = { kind: "subquery", form: node.form, plan, args: [] } as const;
  if (node.form === "scalar" && plan.output.length !== 1)
    throw new SparkError(
      "INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN",
      `A scalar subquery must give one column, and this one gives ${plan.output.length}.`,
    );
  checkCorrelation(plan);
  if (node.form === "scalar")
    return { ...base, type: plan.output[0].type, nullable: true, text: `scalarsubquery(${text})` };
  if (node.form === "exists") return { ...base, type: BOOLEAN, nullable: false, text: `exists(${text})` };
  const values = node.values.map((value) => scope.resolve(value, scope));
  return membership(values, plan, text, scope);
}

function membership(written: readonly Expr[], plan: Plan, references: string, { env }: Scope): Expr {
  const { binding } = env;
  const [first] = written;
  const values =
    written.length === 1 && plan.output.length > 1 && first.kind === "call" && first.type.kind === "struct"
      ? first.type.fields.map(({ name }) => extractField(first, name, env))
      : written;
  if (values.length !== plan.output.length)
    throw new SparkError(
      "DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH",
      `IN looks for ${values.length} values, and its subquery gives ${plan.output.length} columns.`,
    );
  const types = values.map((value, i) => {
    const { type } = plan.output[i];
    const common = sameType(value.type, type) ? type : widerType(value.type, type, binding.settings.ansi);
    if (common) return common;
    throw new SparkError(
      "DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH",
      `IN cannot look for ${quoted(value)}, which is ${quotedType(value.type)}, among values of ${quotedType(type)}.`,
    );
  });
  const exprs = plan.output.map((attribute, i) => binding.cast(columnRef(attribute), types[i]));
  const output = exprs.map((expr, i) => (expr.kind === "column" ? plan.output[i] : attributeFor(expr)));
  const args = values.map((value, i) => checkOrderable(binding.cast(value, types[i])));
  const texts = written.map(textOf);
  const sought =
    texts.length === 1 ? texts[0] : `named_struct(${texts.map((text) => `'${text}', ${text}`).join(", ")})`;
  return {
    kind: "subquery",
    form: "in",
    plan: project(plan, exprs, output),
    args,
    type: BOOLEAN,
    nullable: [...args, ...output].some(({ nullable }) => nullable),
    text: `(${sought} IN (listquery(${references})))`,
  };
}
