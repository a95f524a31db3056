// What typed SQL refuses, because the compiler could not have told its types.
import { SparkError } from "../../types/errors.js";
import type { Plan } from "../plan.js";
import type { UnresolvedPlan } from "../unresolved-plan.js";

const listsNoColumns = (node: UnresolvedPlan): boolean =>
  node.kind === "select"
    ? node.items.some(({ kind }) => kind === "star")
    : node.kind === "table" || node.inputs.some(listsNoColumns);

/** The compiler does not know the order of a star's columns, so it takes the same names to be in the same order. */
export function checkStarOrder(node: UnresolvedPlan, sides: readonly Plan[]): void {
  const [first, ...others] = sides.map(({ output }) => output.map(({ name }) => name.toLowerCase()));
  const asSet = (names: readonly string[]): string => JSON.stringify(names.toSorted());
  const moved = others.find((names) => names.some((name, i) => name !== first[i]) && asSet(names) === asSet(first));
  if (!moved || !listsNoColumns(node)) return;
  throw new SparkError(
    "INCOMPATIBLE_COLUMN_ORDER",
    `SQL matches columns by position, but one side has (${first.join(", ")}) and another (${moved.join(", ")}). List the columns in place of *.`,
  );
}
