import { type Codec, conformsWhole, spreadsToColumns } from "../../encoders/codec.js";
import { columnRef, type Convert, type Expr } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { project, resolved, select } from "../plans.js";

export function convert(direction: "encode" | "conform", codec: Codec, value: Expr, path?: string): Convert {
  return { kind: "convert", direction, codec, path, args: [value], type: codec.type, nullable: codec.nullable };
}

/** The fields of the plan's only column, a struct, as columns. */
export function spread(plan: UnresolvedPlan): UnresolvedPlan {
  return select({ kind: "alias", inputs: [plan], columns: ["value"] }, [{ kind: "star", qualifier: ["value"] }]);
}

/** The columns of the plan's only column, which holds JavaScript values. */
export function encodeObjects(plan: Plan, codec: Codec): UnresolvedPlan {
  const whole = convert("encode", codec, columnRef(plan.output[0]));
  if (!spreadsToColumns(codec)) return resolved(project(plan, [["value", { ...whole, path: "value" }]]));
  if (conformsWhole(codec)) return spread(resolved(project(plan, [["value", whole]])));
  const columns = codec.fields.map(
    ({ name, codec: { type, nullable } }, index) => [name, { ...whole, type, nullable, fields: [index] }] as const,
  );
  return resolved(project(plan, columns));
}
