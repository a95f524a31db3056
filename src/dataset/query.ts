import type { Engine } from "../catalog/engine.js";
import { type Codec, decodesWhole, spreadsToColumns, type StructCodec } from "../encoders/codec.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";

/**
 * How columns make up one JavaScript value: a Row, an object, a tuple, or the only column's own value. A codec stands
 * for a class or a union, which is more than its fields. How each column decodes follows from the plan.
 */
export type Layout = "row" | "object" | "tuple" | "value" | StructCodec;

export interface LayoutSource {
  readonly current: Layout;
}

class KnownLayout implements LayoutSource {
  constructor(readonly current: Layout) {}
}

function namedLayout(sources: readonly LayoutSource[]): Layout {
  return sources.every(({ current }) => (typeof current === "string" ? current : current.form) === "object")
    ? "object"
    : "row";
}

/** It refers to the first sources, not to the step before, so that a long chain of steps is not walked. */
class NamedLayout implements LayoutSource {
  constructor(readonly roots: readonly LayoutSource[]) {}

  get current(): Layout {
    return namedLayout(this.roots);
  }
}

/** What a Dataset is behind its methods. */
export interface Query {
  readonly engine: Engine;
  /** The rows as columns. */
  readonly plan: UnresolvedPlan;
  /** The rows as one `object` column, where a row function made them with no encoder. It needs no schema. */
  readonly objects?: UnresolvedPlan;
  /** Whether the compiler knows the columns, so that its types have to be kept true. */
  readonly typed: boolean;
  /** Set by the time `plan` has been analyzed, since it can depend on an inferred schema. */
  readonly layout: LayoutSource;
}

export function layoutOf(codec: Codec): Layout {
  if (!spreadsToColumns(codec)) return "value";
  return codec.form !== "row" && decodesWhole(codec) ? codec : codec.form;
}

export function queryOf(engine: Engine, plan: UnresolvedPlan, layout: Layout = "row"): Query {
  return { engine, plan, typed: layout !== "row", layout: new KnownLayout(layout) };
}

/** Other rows of the same type. */
export const sameRows = ({ engine, typed, layout }: Query, plan: UnresolvedPlan): Query => ({
  engine,
  plan,
  typed,
  layout,
});

/** Rows whose columns come from the sources' by name: objects if all of those have named fields, and otherwise Rows. */
export function namedRows(sources: readonly Query[], plan: UnresolvedPlan): Query {
  const { engine } = sources[0];
  if (!sources.every(({ typed }) => typed)) return queryOf(engine, plan);
  const known = sources.map(({ layout }) => layout);
  if (!known.some((layout) => !(layout instanceof KnownLayout))) return queryOf(engine, plan, namedLayout(known));
  const roots = [...new Set(known.flatMap((layout) => (layout instanceof NamedLayout ? layout.roots : [layout])))];
  return { engine, plan, typed: true, layout: new NamedLayout(roots) };
}
