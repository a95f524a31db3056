import type { Parameter } from "./parameters.js";
import type { ResultRule } from "./results.js";
import type { Nullability, Parameters, ScalarSpec } from "./specs.js";

/** What a helper gives that writes the spec of several like functions. */
export type SharedSpec<P extends Parameters, R extends ResultRule, N extends Nullability = "ifAny"> = ScalarSpec<
  P,
  R,
  N,
  false
>;

export type Optional<P extends Parameter> = P & { readonly isOptional: true };
