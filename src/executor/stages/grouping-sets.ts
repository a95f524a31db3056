// ROLLUP and CUBE copy each row once for each set. Folding by the finest set first leaves only its groups to copy.
import { isVolatile, sameExpr } from "../../plan/equality.js";
import type { Attribute, Expr } from "../../plan/expression.js";
import type { Aggregate, Plan } from "../../plan/plan.js";
import { columnsOf } from "../../plan/walk.js";
import { foldingOf, hasSlots } from "../operators/aggregate/folds.js";

export interface GroupingSets {
  /** The rows before they are copied. */
  readonly input: Plan;
  /** The columns of `input` that any set groups by. */
  readonly finest: readonly Expr[];
  /** The columns that the aggregates read, which are alike in every copy. */
  readonly carried: { readonly attributes: readonly Attribute[]; readonly exprs: readonly Expr[] };
  /** For each set, the aggregate's keys: constants, or positions in `finest`. */
  readonly sets: readonly (readonly (Expr | number)[])[];
}

const idOf = (expr: Expr): number | undefined => (expr.kind === "column" ? expr.id : undefined);

/** Only states in slots will do: they are copied by value, and the order in which they merge means nothing. */
export function groupingSetsOf({ inputs: [expand], keys, aggregates }: Aggregate): GroupingSets | undefined {
  if (expand.kind !== "expand" || expand.projections.length < 2) return undefined;
  if (!aggregates.every((call) => hasSlots(foldingOf(call).fold) && !isVolatile(call))) return undefined;
  const { projections, output } = expand;
  const positionOf = (id: number | undefined): number => output.findIndex((column) => column.id === id);

  const read = [...columnsOf(aggregates)].map(positionOf).filter((at) => at >= 0);
  const isCarried = (at: number): boolean =>
    projections.every((copy) => sameExpr(copy[at], projections[0][at]) && !isVolatile(copy[at]));
  const keyPositions = keys.map((key) => positionOf(idOf(key)));
  if (keyPositions.includes(-1) || !read.every(isCarried)) return undefined;

  const copies = projections.map((copy) => keyPositions.map((at) => copy[at]));
  const varying = copies.map((copy) => copy.filter(({ kind }) => kind !== "literal"));
  const finest = varying.reduce((most, own) => (own.length > most.length ? own : most));
  const sets = copies.map((copy) =>
    copy.map((key) =>
      key.kind === "literal" ? key : finest.findIndex((own) => key.kind === "column" && idOf(own) === key.id),
    ),
  );
  if (finest.length === 0 || sets.some((set) => set.includes(-1))) return undefined;
  const carried = { attributes: read.map((at) => output[at]), exprs: read.map((at) => projections[0][at]) };
  return { input: expand.inputs[0], finest, carried, sets };
}
