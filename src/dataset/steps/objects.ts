// Rows as JavaScript values: what row functions take and give.
import type { Engine } from "../../catalog/engine.js";
import { type Codec, hasUnknownType } from "../../encoders/codec.js";
import { codecOf, type EncoderLike } from "../../encoders/encoder.js";
import { columnRef, type Expr } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { ResolvedInput, UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { codecOfRows, decodedRow } from "../decoding/row-codec.js";
import { after, project, renamed, resolved } from "../plans.js";
import { type Layout, layoutOf, type Query, queryOf, sameRows } from "../query.js";
import { encodeObjects } from "./encode.js";
import { type InferenceOptions, InferredColumns } from "./infer-schema.js";

/**
 * What is known of the values once their plan has been analyzed. `names` are the columns', where they are not the
 * codec's.
 */
export type Foreknown = () => InferenceOptions & { readonly names?: readonly string[] };

const foreknown = new WeakMap<UnresolvedPlan, Foreknown>();

/** Rows that are the plan's only column. Their schema is inferred when a relational operator first needs it. */
export function objectsQuery(engine: Engine, objects: UnresolvedPlan, known: Foreknown = () => ({})): Query {
  const columns = new InferredColumns(engine);
  const layout: { current: Layout } = { current: "value" };
  const plan = after(objects, async (input) => {
    const { names, ...options } = known();
    const { plan: encoded, codec } = await columns.of(input.plan, options);
    layout.current = layoutOf(codec);
    return names ? renamed(encoded, names) : encoded;
  });
  foreknown.set(objects, known);
  return { engine, plan, objects, typed: true, layout };
}

/** The results of a row function, with the encoder if one was given. */
export function resultsQuery(engine: Engine, objects: UnresolvedPlan, encoder: EncoderLike | undefined): Query {
  if (encoder === undefined) return objectsQuery(engine, objects);
  const codec = codecOf(encoder);
  const query = queryOf(
    engine,
    after(objects, ({ plan }) => encodeObjects(plan, codec)),
    layoutOf(codec),
  );
  return hasUnknownType(codec) ? withInferredParts(query, codec) : query;
}

/** The row of an analyzed `query.objects`, or of `query.plan` if there is none, as a JavaScript value. */
export function rowOf(query: Query, plan: Plan): Expr {
  return query.objects ? { ...columnRef(plan.output[0]), text: "row" } : decodedRow(codecOfRows(query, plan), plan);
}

/** A step that takes each row as a JavaScript value. */
export function overRows(query: Query, build: (row: Expr, input: ResolvedInput) => UnresolvedPlan): UnresolvedPlan {
  return after(query.objects ?? query.plan, (input) => build(rowOf(query, input.plan), input));
}

export const asObjects = (query: Query): UnresolvedPlan =>
  query.objects ?? overRows(query, (row, { plan }) => resolved(project(plan, [["value", row]])));

/**
 * For a codec that leaves some types open, such as a one-way transform's: they are inferred from the decoded values.
 */
export function withInferredParts(query: Query, hint: Codec): Query {
  return objectsQuery(query.engine, asObjects(query), () => ({ hint }));
}

/** A step that only drops or moves rows, and so needs no schema. */
export function moveRows(query: Query, step: (input: UnresolvedPlan) => UnresolvedPlan): Query {
  const { engine, plan, objects } = query;
  return objects ? objectsQuery(engine, step(objects), foreknown.get(objects)) : sameRows(query, step(plan));
}
