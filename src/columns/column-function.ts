import type { FunctionDefinition } from "../plan/function-definition.js";
import { Column } from "./column.js";

export type FunctionKind = "scalar" | "aggregate" | "window" | "generator";

/** A function as a builder of Columns. Its types come from the parameters `P`, result rule `R` and nullability `N`. */
export interface ColumnFunction<Kind extends FunctionKind, P extends readonly unknown[], R, N extends string> {
  (...args: unknown[]): Column<unknown, [Kind, P, R, N]>;
  /** @internal */
  readonly definition: FunctionDefinition;
}

export function columnFunction<Kind extends FunctionKind, P extends readonly unknown[], R, N extends string>(
  definition: FunctionDefinition,
  spec: { readonly params: P; readonly returns: R; readonly nullable?: N },
): ColumnFunction<Kind, P, R, N> {
  const build = (...args: unknown[]): Column<unknown, [Kind, P, R, N]> =>
    new Column({ kind: "call", name: definition.name, args: args.map((arg) => (arg as Column).node) });
  return Object.assign(build, { definition, spec });
}
