import { expr } from "../../columns/builders.js";
import { Column } from "../../columns/column.js";
import { aliasNode } from "../../columns/nodes.js";
import { columnNode } from "../../columns/references.js";
import { spreadsToColumns } from "../../encoders/codec.js";
import type { Attribute } from "../../plan/expression.js";
import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import type { ResolvedInput, UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { columnsOf } from "../../plan/walk.js";
import { SparkError } from "../../types/errors.js";
import {
  callWithColumns,
  namedNodes,
  nodeOf,
  prepared,
  readsWholeRow,
  settleFor,
  summaryStepWith,
} from "../column-arguments.js";
import { columnCodecs } from "../decoding/column-codecs.js";
import { decodeAs } from "../decoding/decode-as.js";
import { after, columnsNamed, failOnMissing, refNode, renamed, select, STAR } from "../plans.js";
import { type Layout, layoutOf, namedRows, type Query, queryOf } from "../query.js";
import { spread } from "./encode.js";

type Build = (input: UnresolvedPlan, items: readonly UnresolvedExpr[]) => UnresolvedPlan;

/** The values of the plan's only column as rows. Like any others, objects then have a column for each field. */
function valuesQuery({ engine }: Query, single: UnresolvedPlan): Query {
  const layout: { current: Layout } = { current: "value" };
  const plan = after(single, (input) => {
    const [{ codec }] = columnCodecs(input.plan);
    layout.current = layoutOf(codec);
    return spreadsToColumns(codec) ? spread(input) : input;
  });
  return { engine, plan, typed: true, layout };
}

/** Rows of the shape in which the columns were given: one value, a tuple, or an object. */
function shapedLike(query: Query, columns: unknown, build: Build): Query {
  const step = (items: readonly UnresolvedExpr[]): UnresolvedPlan => summaryStepWith(query, items, build);
  if (columns instanceof Column) return valuesQuery(query, step([columns.node]));
  if (Array.isArray(columns)) return queryOf(query.engine, step(columns.map(columnNode)), "tuple");
  return queryOf(query.engine, step(namedNodes(columns)), "object");
}

/** The arguments of `select` and of a whole Dataset's `agg`. */
export function selectColumns(query: Query, args: readonly unknown[], build: Build = select): Query {
  const [first] = args;
  if (typeof first === "function") return shapedLike(query, callWithColumns(first as () => unknown, query), build);
  const items = args.map((arg) => nodeOf(query, arg));
  if (items.length > 0 && items.every(readsWholeRow)) return shapedLike(query, args.length === 1 ? first : args, build);
  const plan = summaryStepWith(query, items, build);
  return args.every((arg) => typeof arg === "string") ? namedRows([query], plan) : queryOf(query.engine, plan);
}

export function selectExpressions(query: Query, texts: readonly string[]): Query {
  return queryOf(
    query.engine,
    select(
      query.plan,
      texts.map((text) => expr(text).node),
    ),
  );
}

/** Each alias replaces the columns of its name, or comes last. */
export function withColumns(query: Query, aliases: readonly UnresolvedExpr[]): Query {
  const ready = prepared(query.typed, aliases);
  const plan = after(query.plan, (input) => {
    const { output } = input.plan;
    const items = new Map(output.map((column) => [column, refNode(column)]));
    const added = settleFor(query, input, ready).filter((alias) => {
      const replaced = alias.kind === "alias" ? namesakes(query, output, alias.names[0]) : [];
      for (const column of replaced) items.set(column, alias);
      return replaced.length === 0;
    });
    return select(input, [...items.values(), ...added]);
  });
  return namedRows([query], plan);
}

/** To the compiler, names that differ in letter case are different fields. */
function namesakes(query: Query, columns: readonly Attribute[], name: string): Attribute[] {
  return query.typed && query.layout.current !== "row"
    ? columns.filter((column) => column.name === name)
    : columnsNamed(query, columns, name);
}

/** As in Spark, a name that no column has is passed over. */
export function renameColumns(query: Query, names: readonly (readonly [from: string, to: string])[]): Query {
  const plan = after(query.plan, (input) => {
    const { output } = input.plan;
    const renames = new Map(
      names.flatMap(([from, to]) => namesakes(query, output, from).map((column) => [column, to] as const)),
    );
    return select(
      input,
      output.map((column) =>
        renames.has(column) ? aliasNode(refNode(column), renames.get(column)!) : refNode(column),
      ),
    );
  });
  return namedRows([query], plan);
}

function plainName(column: unknown): string | undefined {
  if (typeof column === "string") return column;
  const node = columnNode(column);
  return node.kind === "name" && node.parts.length === 1 && !node.origin ? node.parts[0] : undefined;
}

export function dropColumns(query: Query, columns: readonly unknown[]): Query {
  const names = columns.map(plainName).filter((name) => name !== undefined);
  // The analyzer finds the others, such as one side's key after a join, and selects them last.
  const others = columns.filter((column) => plainName(column) === undefined).map(columnNode);
  const plan = after(others.length > 0 ? select(query.plan, [STAR, ...others]) : query.plan, (input) => {
    const { output } = input.plan;
    const own = output.slice(0, output.length - others.length);
    const found =
      input.plan.kind === "project"
        ? columnsOf(input.plan.exprs.slice(own.length).filter(({ kind }) => kind === "column"))
        : [];
    const dropped = new Set([...found, ...names.flatMap((name) => namesakes(query, own, name)).map(({ id }) => id)]);
    return select(input, own.filter(({ id }) => !dropped.has(id)).map(refNode));
  });
  return columns.every((column) => typeof column === "string") ? namedRows([query], plan) : queryOf(query.engine, plan);
}

/** For a step that computes its columns anew, but must give rows of the type that it took. */
export const decodedAsBefore = (query: Query, input: ResolvedInput, step: UnresolvedPlan): UnresolvedPlan =>
  query.typed ? decodeAs(step, columnCodecs(input.plan)) : step;

export function toFrame(query: Query, names: readonly string[]): Query {
  if (names.length === 0) return queryOf(query.engine, query.plan);
  const plan = after(query.plan, (input) => {
    const { output } = input.plan;
    if (output.length === names.length) return renamed(input, names);
    throw new SparkError(
      "ASSIGNMENT_ARITY_MISMATCH",
      `toDF() got ${names.length} ${names.length === 1 ? "name" : "names"} for the ${output.length} of (${output.map(({ name }) => name).join(", ")}).`,
    );
  });
  return queryOf(query.engine, plan);
}

/** A step over named columns, or over all if `names` is left out. A name that no column has is an error. */
export function withNamed(
  query: Query,
  names: readonly string[] | undefined,
  build: (
    input: ResolvedInput,
    chosen: readonly Attribute[],
    all: readonly Attribute[],
  ) => UnresolvedPlan | Promise<UnresolvedPlan>,
): UnresolvedPlan {
  return after(query.plan, (input) => {
    const { plan } = input;
    const found = names?.map((name) => columnsNamed(query, plan.output, name));
    const missing = names?.find((_, index) => found![index].length === 0);
    if (missing !== undefined) return failOnMissing(input, missing);
    return build(input, found?.flat() ?? plan.output, plan.output);
  });
}
