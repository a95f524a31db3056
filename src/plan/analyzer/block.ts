// Lowers a SELECT whose names are resolved: aggregate, HAVING, generators, windows, the items, then QUALIFY.
import { SparkError } from "../../types/errors.js";
import { columnRef, type Attribute, type ColumnRef, type Expr } from "../expression.js";
import type { Plan } from "../plan.js";
import type { Position } from "../unresolved-expression.js";
import { idsOf } from "../walk.js";
import { Aggregation } from "./aggregation.js";
import { columnsUsed } from "./columns-used.js";
import { located, textOf, unresolvedColumn } from "./faults.js";
import { generate, type Generation } from "./generators.js";
import type { Groups } from "./grouping-sets.js";
import { attributeFor, extend, filter, project } from "./nodes.js";
import { checkNoGroupingCall, checkNoWindow } from "./placement.js";
import { exposeColumns, type Column, type Resolved } from "./resolved.js";
import type { Scope } from "./scope.js";
import { extractWindows } from "./windows.js";

export interface Item {
  /** Over the input's columns, and the attributes of earlier items. */
  readonly expr: Expr;
  readonly attribute: Attribute;
  /** The input's column, where the item is only that. */
  readonly column?: Column;
  readonly at?: Position;
}

export interface Block {
  readonly scope: Scope;
  readonly items: readonly Item[];
  readonly generations: readonly Generation[];
  /** Whether an item reads an earlier one. */
  readonly hasLateralAliases: boolean;
  /** Set when it aggregates. */
  readonly groups?: Groups;
  readonly having?: Expr;
  readonly qualify?: Expr;
}

/** Gives the items, then `extras`: what a filter or a sort above needs, and the query does not select. */
export function lowerBlock(block: Block, extras: readonly Item[] = []): Plan {
  const { input, env } = block.scope;
  const qualify = block.qualify && { expr: block.qualify, attribute: attributeFor(block.qualify) };
  const items: Item[] = [...block.items, ...extras, ...(qualify ? [qualify] : [])];
  let exprs: readonly Expr[] = items.map(({ expr }) => expr);
  let generators: readonly Expr[] = block.generations.map(({ generator }) => generator);
  let plan = input.plan;
  if (block.groups) {
    const aggregation = new Aggregation(plan, block.groups, env);
    const unselected = (column: ColumnRef): SparkError =>
      unresolvedColumn(
        [textOf(column)],
        block.items.map(({ attribute }) => [attribute.name]),
      );
    generators = generators.map((generator) => aggregation.rewrite(generator));
    exprs = items.map(({ expr, at }, i) => {
      try {
        return aggregation.rewrite(expr, i < block.items.length ? undefined : unselected);
      } catch (error) {
        throw located(error, at);
      }
    });
    const having = block.having && aggregation.rewrite(block.having, unselected);
    plan = aggregation.plan();
    if (having) ({ plan, exprs } = filterGroups(plan, having, items, exprs));
  } else {
    exprs.forEach(checkNoGroupingCall);
    if (extras.length > 0) plan = withDroppedColumns(input, extras);
  }
  for (const [i, generation] of block.generations.entries()) {
    const windowed = extractWindows(plan, [generators[i]]);
    plan = generate(windowed.plan, { ...generation, generator: windowed.exprs[0] });
  }
  ({ plan, exprs } = extractWindows(plan, exprs));
  const output = items.map(({ attribute }, i) =>
    attribute.nullable === exprs[i].nullable ? attribute : { ...attribute, nullable: exprs[i].nullable },
  );
  const isLayered = block.hasLateralAliases || items.length > block.items.length;
  plan = isLayered ? projectInLayers(plan, exprs, output) : project(plan, exprs, output);
  return qualify ? filter(plan, columnRef(qualify.attribute)) : plan;
}

/** The items that HAVING reads are computed before it, and once. The rest wait for the groups that pass. */
function filterGroups(
  groups: Plan,
  having: Expr,
  items: readonly Item[],
  exprs: readonly Expr[],
): { plan: Plan; exprs: readonly Expr[] } {
  const read = idsOf(columnsUsed(having));
  for (let i = items.length - 1; i >= 0; i--) {
    if (!read.has(items[i].attribute.id)) continue;
    checkNoWindow(exprs[i], "HAVING");
    const { expr, attribute } = items[i];
    if (expr.kind === "column" && expr.id === attribute.id)
      throw new SparkError(
        "UNSUPPORTED_GENERATOR.OUTSIDE_SELECT",
        "HAVING cannot read a column that a generator gives.",
      );
    for (const { id } of columnsUsed(exprs[i])) read.add(id);
  }
  const early = items.flatMap(({ attribute }, i) =>
    read.has(attribute.id) ? [{ expr: exprs[i], attribute: { ...attribute, nullable: exprs[i].nullable } }] : [],
  );
  const plan = projectInLayers(
    groups,
    [...groups.output.map(columnRef), ...early.map(({ expr }) => expr)],
    [...groups.output, ...early.map(({ attribute }) => attribute)],
  );
  return {
    plan: filter(plan, having),
    exprs: items.map(({ attribute }, i) =>
      read.has(attribute.id) ? columnRef({ ...attribute, nullable: exprs[i].nullable }) : exprs[i],
    ),
  };
}

/** The input's plan, giving too the columns that extras found further down. */
function withDroppedColumns(input: Resolved, extras: readonly Item[]): Plan {
  const used = new Set(extras.flatMap(({ expr }) => columnsUsed(expr)).map(({ id }) => id));
  const wanted = new Set<number>();
  for (let below: Resolved | undefined = input; below && used.size > 0; below = passesFrom(below))
    for (const { attribute } of [...below.columns, ...(below.hidden ?? [])])
      if (used.delete(attribute.id)) wanted.add(attribute.id);
  return exposeColumns(input.plan, wanted);
}

/** The node whose columns this one could give as well, if it was asked to. */
export function passesFrom({ block, beneath }: Resolved): Resolved | undefined {
  if (!block) return beneath;
  return block.groups ? undefined : block.scope.input;
}

/** Computes each item after those that it reads, so that none is computed twice. */
function projectInLayers(input: Plan, exprs: readonly Expr[], output: readonly Attribute[]): Plan {
  const given = idsOf(input.output);
  const depths = new Map<number, number>();
  const layers: number[][] = [];
  for (const [i, expr] of exprs.entries()) {
    if (given.has(output[i].id)) continue;
    const depth = columnsUsed(expr).reduce((most, { id }) => Math.max(most, (depths.get(id) ?? -1) + 1), 0);
    depths.set(output[i].id, depth);
    (layers[depth] ??= []).push(i);
  }
  const last = new Set(layers.pop());
  const plan = layers.reduce(
    (below, layer) =>
      extend(
        below,
        layer.map((i) => exprs[i]),
        layer.map((i) => output[i]),
      ),
    input,
  );
  const finalExprs = output.map((attribute, i) => (last.has(i) ? exprs[i] : columnRef(attribute)));
  return project(plan, finalExprs, output);
}
