import { UserCode } from "../../closures/user-code.js";
import { type AggregateCall, type Expr, literal, type UserAggregate } from "../../plan/expression.js";
import type { SqlType } from "../../types/sql-type.js";

/** A function that flintset adds to a plan. The executors have its code, so only this description travels. */
export type HelperSpec =
  | { readonly kind: "keyText"; readonly type: SqlType }
  /** Folds a partition's rows of a group, and gives the buffer as bytes. */
  | { readonly kind: "partial"; readonly call: AggregateCall | UserAggregate }
  /** Takes all the buffers of a group, and gives the result in a struct. */
  | { readonly kind: "merge"; readonly call: AggregateCall | UserAggregate };

export const HELPER_ROLE = "a step that flintset added";

export class HelperCode extends UserCode<HelperSpec> {}

/** A fold reads its arguments' types and constants, and needs none of the code that computes them. */
const withoutCode = (arg: Expr): Expr =>
  arg.kind === "literal" ? arg : { ...literal(null, arg.type), nullable: arg.nullable };

export function helperCode(spec: HelperSpec): UserCode<never> {
  const bare =
    spec.kind === "keyText" ? spec : { ...spec, call: { ...spec.call, args: spec.call.args.map(withoutCode) } };
  return new HelperCode(bare, HELPER_ROLE) as UserCode<never>;
}
