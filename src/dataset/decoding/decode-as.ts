import { declaredType } from "../../columns/declared-codecs.js";
import type { Codec } from "../../encoders/codec.js";
import { columnRef } from "../../plan/expression.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { after, resolved } from "../plans.js";

/** Records how the plan's columns decode, where that does not follow from how they are computed. */
export function decodeAs(plan: UnresolvedPlan, columns: readonly { readonly codec: Codec }[]): UnresolvedPlan {
  return after(plan, ({ plan: input }) => {
    const output = input.output.map((column, index) => ({
      ...column,
      type: declaredType(columns[index].codec, column.type),
    }));
    return resolved({ kind: "project", inputs: [input], exprs: input.output.map(columnRef), output });
  });
}
