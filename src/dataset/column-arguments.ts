// Turns what users pass for columns (names, Columns, functions of typed columns) into expressions.
import { Column } from "../columns/column.js";
import { declaredType } from "../columns/declared-codecs.js";
import { aliasNode, macroNode, mapChildren, nameNode } from "../columns/nodes.js";
import { columnNode } from "../columns/references.js";
import { toNode } from "../columns/literal.js";
import { WHOLE_ROW } from "../columns/whole-row.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { ResolvedInput, UnresolvedPlan } from "../plan/unresolved-plan.js";
import { SparkError } from "../types/errors.js";
import { codecFor } from "./decoding/codec-forms.js";
import { codecOfRows, decodedRow } from "./decoding/row-codec.js";
import { refuseLogicOnColumns } from "./logic-on-columns.js";
import { after, refNode, resolvedNode } from "./plans.js";
import type { Query } from "./query.js";
import { overRows } from "./steps/objects.js";

type Nodes = readonly UnresolvedExpr[];

/** Names that the compiler knows, with the rows that they belong to. */
const fields = new WeakMap<UnresolvedExpr, Query>();

/** A name that could be a position in a tuple, the only column, or a path, unless a column is called just that. */
const MEANS_MORE = /^value$|^_\d+$|[.`*]/;

export function fieldNode(query: Query, name: string, origin?: UnresolvedPlan): UnresolvedExpr {
  const node = { kind: "name", parts: [name], origin, exact: query.typed || undefined } as const;
  if (query.typed) fields.set(node, query);
  return node;
}

export function nodeOf(query: Query, column: unknown): UnresolvedExpr {
  return query.typed && typeof column === "string" ? fieldNode(query, column) : columnNode(column);
}

/** Calls a function of columns. With more than one source, each one's columns refer to its plan. */
export function callWithColumns(fn: (...columns: never[]) => unknown, ...sources: readonly Query[]): unknown {
  refuseLogicOnColumns(fn);
  const columns = sources.map((query) => {
    const origin = sources.length > 1 ? query.plan : undefined;
    return new Proxy(
      {},
      { get: (_, name) => (typeof name === "string" ? new Column(fieldNode(query, name, origin)) : undefined) },
    );
  });
  return fn(...(columns as never[]));
}

/** The argument, or what it gives if it is a function of columns. */
export function given(query: Query, argument: unknown): unknown {
  return typeof argument === "function" ? callWithColumns(argument as () => unknown, query) : argument;
}

/** Columns under the names of their keys. */
export function namedNodes(columns: unknown): UnresolvedExpr[] {
  if (typeof columns !== "object" || columns === null || columns instanceof Promise) {
    throw new SparkError(
      "NOT_COLUMN_OR_STR",
      "Expected an object of Columns. An arrow function needs parentheses to return one: (c) => ({ … }).",
    );
  }
  return Object.entries(columns).map(([name, column]) => aliasNode(toNode(column), name));
}

function someNode(node: UnresolvedExpr, test: (node: UnresolvedExpr) => boolean): boolean {
  let found = test(node);
  if (!found) mapChildren(node, (child) => ((found ||= someNode(child, test)), child));
  return found;
}

export const readsWholeRow = (node: UnresolvedExpr): boolean => someNode(node, (part) => part === WHOLE_ROW);

export const readsColumns = (node: UnresolvedExpr): boolean =>
  someNode(node, (part) => part !== WHOLE_ROW && (part.kind === "name" || part.kind === "star"));

/** An explicit cast decodes as its target does, whatever it was cast from. */
function typedCast(cast: UnresolvedExpr): UnresolvedExpr {
  return macroNode("cast", [cast], ([result]) => ({ ...result, type: declaredType(codecFor(result.type)) }));
}

function typedExtract(...args: Nodes): UnresolvedExpr {
  return { ...macroNode("getItem", args, (bound, context) => context.call("extract_value", ...bound)), typed: true };
}

/**
 * Marks what is built only from typed columns and constants, so that it is bound to give the types that the compiler
 * promised.
 */
function markTyped(root: UnresolvedExpr): UnresolvedExpr {
  let untypedNames = 0;
  const parameters = new Set<string>();
  const mark = (node: UnresolvedExpr): UnresolvedExpr => {
    if (node.kind === "lambda") for (const name of node.parameters) parameters.add(name);
    if (node.kind === "name" && !fields.has(node) && !parameters.has(node.parts[0])) untypedNames++;
    const before = untypedNames;
    const marked = mapChildren(node, mark);
    const typed = untypedNames === before;
    if (marked.kind === "call") return typed ? { ...marked, typed } : marked;
    if (marked.kind === "extract") return typed ? typedExtract(marked.value, marked.key) : marked;
    return marked.kind === "cast" ? typedCast({ ...marked, typed }) : marked;
  };
  return mark(root);
}

/** The nodes as a step of the query must bind them. */
export const prepared = (typed: boolean, nodes: Nodes): Nodes => (typed ? nodes.map(markTyped) : nodes);

const isOpenName = (node: UnresolvedExpr): boolean =>
  node.kind === "name" && fields.has(node) && MEANS_MORE.test(node.parts[0]);

export const needsInput = (node: UnresolvedExpr): boolean =>
  someNode(node, (part) => part === WHOLE_ROW || isOpenName(part));

function settleName(node: UnresolvedExpr & { kind: "name" }, { plan: { output } }: ResolvedInput): UnresolvedExpr {
  const [name] = node.parts;
  if (output.some((column) => column.name === name)) return node;
  const layout = fields.get(node)!.layout.current;
  const position =
    layout === "value" && name === "value" ? 0 : layout === "tuple" ? Number(/^_(\d+)$/.exec(name)?.[1]) - 1 : -1;
  return position in output ? refNode(output[position]) : nameNode(name, node.origin);
}

/** Replaces what could not be known without the input: the whole row, and names that may be positions or paths. */
export function settle(
  node: UnresolvedExpr,
  inputOf: (name: UnresolvedExpr & { kind: "name" }) => ResolvedInput,
  row?: () => UnresolvedExpr,
): UnresolvedExpr {
  if (node === WHOLE_ROW && row) return row();
  if (node.kind === "name" && isOpenName(node)) return settleName(node, inputOf(node));
  return mapChildren(node, (child) => settle(child, inputOf, row));
}

export function settleFor(query: Query, input: ResolvedInput, nodes: Nodes): Nodes {
  const row = (): UnresolvedExpr => resolvedNode(decodedRow(codecOfRows(query, input.plan), input.plan));
  return nodes.map((node) => settle(node, () => input, row));
}

/** Builds a step from expressions. It waits for the input's columns only where it has to. */
export function stepWith(
  query: Query,
  nodes: Nodes,
  build: (input: UnresolvedPlan, nodes: Nodes) => UnresolvedPlan,
): UnresolvedPlan {
  const ready = prepared(query.typed, nodes);
  if (!ready.some(needsInput)) return build(query.plan, ready);
  return after(query.plan, (input) => build(input, settleFor(query, input, ready)));
}

/** As `stepWith`, for a step that keeps no column of its input. If only Aggregators read it, it needs no schema. */
export function summaryStepWith(
  query: Query,
  nodes: Nodes,
  build: (input: UnresolvedPlan, nodes: Nodes) => UnresolvedPlan,
): UnresolvedPlan {
  if (!query.objects || nodes.some(readsColumns)) return stepWith(query, nodes, build);
  const ready = prepared(true, nodes);
  return overRows(query, (row, input) =>
    build(
      input,
      ready.map((node) =>
        settle(
          node,
          () => input,
          () => resolvedNode(row),
        ),
      ),
    ),
  );
}
