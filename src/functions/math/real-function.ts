import { DOUBLE } from "../../types/sql-type.js";
import * as P from "../parameters.js";
import type { ScalarSpec } from "../specs.js";

/** Spark's schemas call most mathematical results nullable, though only a NULL argument gives NULL. */
export const alwaysNullable = (): boolean => true;

export const upperCaseText = (args: readonly string[], { name }: { readonly name: string }): string =>
  `${name.toUpperCase()}(${args.join(", ")})`;

/** A function from a double to a double. */
export function realFunction(
  name: string,
  run: (x: number) => number,
): ScalarSpec<readonly [typeof P.double], typeof DOUBLE, "ifAny", false> {
  return { name, params: [P.double], returns: DOUBLE, isNullable: alwaysNullable, text: upperCaseText, run };
}
