import { columnRef, type Attribute } from "../expression.js";

import type { Plan } from "../plan.js";
import type { UnresolvedPlan } from "../unresolved-plan.js";
import { idsOf } from "../walk.js";
import type { Block } from "./block.js";
import { keepOnly } from "./nodes.js";

/** A column as names see it. */
export interface Column {
  readonly attribute: Attribute;
  /** Any tail of it may stand before the name. */
  readonly qualifier: readonly string[];
  /** The id that it had first. It lasts while the column is passed on, though nodes such as a union give new ids. */
  readonly identity: number;
  /** For a column that a table declares as CHAR(n): that n. */
  readonly charLength?: number;
}

/** A resolved node, with all that the nodes above need to resolve names in it. */
export interface Resolved {
  /** Its output has every one of `columns` and `hidden`, in any order. */
  readonly plan: Plan;
  readonly columns: readonly Column[];
  /** The columns that USING merged, which only a qualified name finds. */
  readonly hidden?: readonly Column[];
  /** The SELECT that gave it, in which a filter or a sort may find what was not selected. */
  readonly block?: Block;
  /** For a step that only drops or moves rows: its input, in which a filter or a sort may search on. */
  readonly beneath?: Resolved;
  readonly broadcast?: boolean;
  /** Where it came from, for references to a column of one Dataset. */
  readonly lineage?: Lineage;
}

export interface Lineage {
  readonly node: UnresolvedPlan;
  readonly inputs: readonly Resolved[];
}

export const newColumn = (attribute: Attribute, qualifier: readonly string[] = []): Column => ({
  attribute,
  qualifier,
  identity: attribute.id,
});

export const fromPlan = (plan: Plan): Resolved => ({ plan, columns: plan.output.map((item) => newColumn(item)) });

export const attributesOf = (columns: readonly Column[]): Attribute[] => columns.map(({ attribute }) => attribute);

/** The plan that gives just the visible columns, in their order. */
export const exactPlan = ({ plan, columns }: Resolved): Plan => keepOnly(plan, attributesOf(columns));

export const withAttribute = (column: Column, attribute: Attribute): Column =>
  column.attribute === attribute ? column : { ...column, attribute };

export const nullableAttribute = (attribute: Attribute): Attribute =>
  attribute.nullable ? attribute : { ...attribute, nullable: true };

export const nullableColumn = (column: Column): Column => withAttribute(column, nullableAttribute(column.attribute));

const indexes = new WeakMap<readonly Column[], Map<number, Column>>();

export function columnWithId(columns: readonly Column[], id: number): Column | undefined {
  let index = indexes.get(columns);
  if (!index) {
    indexes.set(columns, (index = new Map<number, Column>()));
    for (const column of columns) index.set(column.attribute.id, column);
  }
  return index.get(id);
}

/** The same columns, given by another plan by position. */
export const movedTo = (plan: Plan, columns: readonly Column[]): Resolved => ({
  plan,
  columns: columns.map((column, i) => withAttribute(column, plan.output[i])),
});

/** For a plan whose first columns are these items. Those that were columns of the input keep their qualifiers. */
export function keepingColumns(plan: Plan, items: readonly { readonly column?: Column }[]): Resolved {
  const columns = plan.output.map((attribute, i) => {
    const column = items.at(i)?.column;
    return column ? withAttribute(column, attribute) : newColumn(attribute);
  });
  return { plan, columns };
}

/** As `movedTo`, for another use of the same query: its columns are new, though one selected twice is still one. */
export function reusedAs(plan: Plan, columns: readonly Column[]): Resolved {
  const identities = new Map(columns.map(({ identity }, i) => [identity, plan.output[i].id]));
  return {
    plan,
    columns: plan.output.map((attribute, i) => ({
      ...columns[i],
      attribute,
      qualifier: [],
      identity: identities.get(columns[i].identity) ?? attribute.id,
    })),
  };
}

/** The plan, with columns that projections in it dropped given as well. */
export function exposeColumns(plan: Plan, ids: ReadonlySet<number>): Plan {
  const path: Plan[] = [];
  const missing = new Set(ids);
  for (let node: Plan | undefined = plan; node && missing.size > 0; node = node.inputs.at(0)) {
    path.push(node);
    for (const { id } of node.output) missing.delete(id);
  }
  return path.reduceRight((input, node) => {
    const given = idsOf(node.output);
    const added = input.output.filter(({ id }) => ids.has(id) && !given.has(id));
    const inputs = [input];
    if (node.kind === "project")
      return { ...node, inputs, exprs: [...node.exprs, ...added.map(columnRef)], output: [...node.output, ...added] };
    const own = node.output.slice(node.inputs[0].output.length);
    return { ...node, inputs, output: [...input.output, ...own] };
  });
}
