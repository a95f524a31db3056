import { SparkError } from "../../types/errors.js";
import { isNumeric, sameType, type SqlType } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import type { Expr, Frame, FrameBound, SortKey } from "../expression.js";
import type { UnresolvedBound, UnresolvedExpr, WindowSpec } from "../unresolved-expression.js";
import { mapSame, update } from "../walk.js";
import { findDefinition, resolveCall } from "./calls.js";
import { sameName, type Environment } from "./environment.js";
import { quoted, quotedName, quotedType, textOf } from "./faults.js";
import { hasMap, checkOrderable } from "./nodes.js";
import { isAggregate, isConstant } from "./placement.js";
import type { ExprOf, Scope } from "./scope.js";

type WrittenFrame = NonNullable<WindowSpec["frame"]>;

const UNBOUNDED = { kind: "unbounded" } as const;
const START = { kind: "unboundedPreceding" } as const;
const CURRENT = { kind: "currentRow" } as const;
const WHOLE_PARTITION: WrittenFrame = { unit: "rows", start: START, end: { kind: "unboundedFollowing" } };
const MAX_INT = 2 ** 31 - 1;
const BOUND_TEXT = {
  unboundedPreceding: "UNBOUNDED PRECEDING",
  unboundedFollowing: "UNBOUNDED FOLLOWING",
  currentRow: "CURRENT ROW",
};
/** Aggregates that sort their own input, and so take no ORDER BY or frame from a window. */
const SELF_ORDERED = new Set(["median", "percentile_cont", "percentile_disc"]);

const mismatch = (condition: string, reason: string): SparkError =>
  new SparkError(`DATATYPE_MISMATCH.${condition}`, reason);

function namedWindow(window: WindowSpec | string, { windows, env }: Scope): WindowSpec {
  for (let steps = 0; typeof window === "string"; steps++) {
    const name: string = window;
    const found = [...(windows ?? [])].find(([other]) => sameName(other, name, env));
    if (!found || steps > (windows?.size ?? 0))
      throw new SparkError("MISSING_WINDOW_SPECIFICATION", `No WINDOW clause defines ${quotedName([name])}.`);
    window = found[1];
  }
  return window;
}

export function resolveOver(node: ExprOf<"over">, scope: Scope): Expr {
  const spec = namedWindow(node.window, scope);
  const call = node.value.kind === "call" ? node.value : undefined;
  const bound = call ? resolveCall(call, scope, "window") : scope.resolve(node.value, scope);
  const definition = call && findDefinition(call, scope.env);
  const partitionBy = spec.partitionBy.map((expr) => partitionKey(scope.resolve(expr, scope)));
  const orderBy = spec.orderBy.map((key) => ({ ...key, expr: checkOrderable(scope.resolve(key.expr, scope)) }));
  const isOrdered = orderBy.length > 0;
  let written = spec.frame ?? (isOrdered ? { unit: "range" as const, start: START, end: CURRENT } : WHOLE_PARTITION);
  if (definition?.kind === "window") {
    if (!isOrdered)
      throw new SparkError("WINDOW_FUNCTION_FRAME_NOT_ORDERED", `${quoted(bound)} needs ORDER BY in its window.`);
    if (!definition.framed) written = fixedFrame(definition.name, call?.args.at(1), spec.frame, scope);
  }
  const { frame, text: frameText } = resolveFrame(written, orderBy, scope);
  const sortsItself = SELF_ORDERED.has(definition?.name ?? "") || (definition?.name === "listagg" && call?.withinGroup);
  if (sortsItself && (isOrdered || frame.start !== UNBOUNDED || frame.end !== UNBOUNDED))
    throw new SparkError(
      "INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC",
      `The window of ${quoted(bound)} can have neither ORDER BY nor a frame.`,
    );
  const keys = [...partitionBy, ...orderBy.map(({ expr }) => expr)];
  const directions = orderBy.map(({ descending, nullsFirst }) => ({ descending, nullsFirst }));
  const over = (inner: Expr): Expr => {
    const { type, nullable } = inner;
    return { kind: "over", args: [inner, ...keys], directions, frame, type, nullable };
  };
  const expr = definition?.kind === "scalar" ? bound : overEachFunction(bound, over, scope.env);
  if (expr === bound)
    throw new SparkError(
      "UNSUPPORTED_EXPR_FOR_WINDOW",
      `${quoted(bound)} is neither an aggregate nor a window function, so it cannot have OVER.`,
    );
  return { ...expr, text: `${textOf(bound)} OVER (${keysText(partitionBy, orderBy)}${frameText})` };
}

function partitionKey(key: Expr): Expr {
  if (!hasMap(key.type)) return checkOrderable(key);
  throw new SparkError(
    "EXPRESSION_TYPE_IS_NOT_ORDERABLE",
    `A window cannot be partitioned by ${quoted(key)}, which has a map.`,
  );
}

/** Binding may have rewritten one function as a formula over several. */
function overEachFunction(expr: Expr, over: (call: Expr) => Expr, env: Environment): Expr {
  if (isAggregate(expr) && expr.distinct)
    throw new SparkError("DISTINCT_WINDOW_FUNCTION_UNSUPPORTED", `${quoted(expr)} cannot be DISTINCT over a window.`);
  if (isAggregate(expr)) return over(expr);
  if (expr.kind === "call" && env.analysis.context.findFunction(expr.name)?.kind === "window") return over(expr);
  if (expr.kind === "over") return expr;
  return update(expr, { args: mapSame(expr.args, (arg) => overEachFunction(arg, over, env)) });
}

function keysText(partitionBy: readonly Expr[], orderBy: readonly SortKey[]): string {
  const order = orderBy.map(
    (key) => `${textOf(key.expr)} ${key.descending ? "DESC" : "ASC"} NULLS ${key.nullsFirst ? "FIRST" : "LAST"}`,
  );
  return (
    (partitionBy.length > 0 ? `PARTITION BY ${partitionBy.map(textOf).join(", ")} ` : "") +
    (order.length > 0 ? `ORDER BY ${order.join(", ")} ` : "")
  );
}

/** The frame that Spark names for a function that reads none. It is the only one that may be written. */
function fixedFrame(
  name: string,
  offset: UnresolvedExpr | undefined,
  given: WindowSpec["frame"],
  scope: Scope,
): WrittenFrame {
  const shifts = name === "lag" || name === "lead";
  const unit = name === "cume_dist" ? "range" : "rows";
  if (given && (shifts || given.unit !== unit || given.start.kind !== START.kind || given.end.kind !== CURRENT.kind))
    throw new SparkError("WINDOW_FUNCTION_AND_FRAME_MISMATCH", `The window of \`${name}\` cannot have this frame.`);
  if (!shifts) return { unit, start: START, end: CURRENT };
  const amount = offset && scope.resolve(offset, scope);
  const rows = amount && isConstant(amount) ? Number(scope.env.binding.evaluate(amount)) : 1;
  const value = name === "lag" ? 0 - rows : rows;
  const bound = { kind: "following", offset: { kind: "literal", value, type: { kind: "int" } } } as const;
  return { unit, start: bound, end: bound };
}

interface ResolvedBound {
  readonly bound: FrameBound;
  readonly text: string;
  /** The signed offset, where there is one. */
  readonly offset?: Expr;
}

function resolveFrame(frame: WrittenFrame, orderBy: readonly SortKey[], scope: Scope): { frame: Frame; text: string } {
  if (frame.start.kind === "unboundedFollowing" || frame.end.kind === "unboundedPreceding")
    throw mismatch("SPECIFIED_WINDOW_FRAME_INVALID_BOUND", "The window frame starts after it ends.");
  const [start, end] = [frame.start, frame.end].map((bound) => resolveBound(bound, frame.unit, orderBy, scope));
  const { binding } = scope.env;
  if (start.offset && end.offset && start.offset.type.kind !== "calendarInterval") {
    if (!sameType(start.offset.type, end.offset.type) && start.offset.type.kind !== end.offset.type.kind)
      throw mismatch("SPECIFIED_WINDOW_FRAME_DIFF_TYPES", "The two bounds of the window frame differ in type.");
    if (binding.evaluate(binding.call(">", start.offset, end.offset)) === true)
      throw mismatch("SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON", "The window frame starts after it ends.");
  }
  if (frame.unit === "range" && orderBy.length === 0 && (start.bound !== UNBOUNDED || end.bound !== UNBOUNDED))
    throw withoutOrder();
  return {
    frame: { start: start.bound, end: end.bound },
    text: `${frame.unit.toUpperCase()} BETWEEN ${start.text} AND ${end.text}`,
  };
}

const withoutOrder = (): SparkError => mismatch("RANGE_FRAME_WITHOUT_ORDER", "A RANGE frame needs ORDER BY.");

function resolveBound(
  bound: UnresolvedBound,
  unit: "rows" | "range",
  orderBy: readonly SortKey[],
  scope: Scope,
): ResolvedBound {
  if (!("offset" in bound)) {
    const current: FrameBound = unit === "rows" ? { kind: "rows", offset: 0 } : { kind: "peers" };
    return { bound: bound.kind === "currentRow" ? current : UNBOUNDED, text: BOUND_TEXT[bound.kind] };
  }
  const { binding } = scope.env;
  const amount = scope.resolve(bound.offset, scope);
  if (!isConstant(amount) || binding.evaluate(amount) === null)
    throw new SparkError(
      "INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND",
      `The bound ${quoted(amount)} of a window frame must be a constant that is not NULL.`,
    );
  const precedes = bound.kind === "preceding";
  const text = `${textOf(amount)} ${bound.kind.toUpperCase()}`;
  const signed = (expr: Expr): Expr => (precedes ? binding.call("negative", expr) : expr);
  if (unit === "rows") {
    const rows = ["byte", "short", "int", "long"].includes(amount.type.kind) && (binding.evaluate(amount) as Whole);
    if (typeof rows !== "number" || Math.abs(rows) > MAX_INT) throw unacceptedType(amount, '"INT"');
    return { bound: { kind: "rows", offset: precedes ? 0 - rows : rows }, text, offset: signed(amount) };
  }
  if (orderBy.length === 0) throw withoutOrder();
  if (orderBy.length > 1) throw mismatch("RANGE_FRAME_MULTI_ORDER", "A RANGE frame with an offset needs one sort key.");
  const [{ expr: key, descending }] = orderBy;
  const offset = rangeOffset(amount, key.type, scope.env);
  const moved = binding.call(precedes === descending ? "+" : "-", key, offset);
  const edge = key.type.kind === "date" ? binding.cast(moved, key.type) : moved;
  return {
    bound: { kind: "range", key: binding.cast(key, edge.type), edge },
    // Spark puts its cast around the minus sign, and then no longer knows the bound as one that precedes.
    text: precedes && offset !== amount ? `(- ${textOf(amount)}) FOLLOWING` : text,
    offset: signed(offset),
  };
}

const unacceptedType = (amount: Expr, wanted: string): SparkError =>
  mismatch(
    "SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE",
    `The frame's bound ${quoted(amount)} must be ${wanted}, and is ${quotedType(amount.type)}.`,
  );

function rangeOffset(amount: Expr, key: SqlType, { binding }: Environment): Expr {
  const { kind } = amount.type;
  const isInterval = kind === "yearMonth" || kind === "dayTime" || kind === "calendarInterval";
  if (isNumeric(key) && (isNumeric(amount.type) || kind === "string")) return binding.cast(amount, key);
  if (key.kind === "string" || (!isInterval && !isNumeric(amount.type)))
    throw unacceptedType(amount, "a number or an interval");
  const fits =
    key.kind === "date"
      ? kind === "int" || kind === "yearMonth" || (amount.type.kind === "dayTime" && amount.type.end === "day")
      : isInterval && (key.kind === "timestamp" || key.kind === "timestampNtz" || key.kind === kind);
  if (fits) return amount;
  throw mismatch(
    "RANGE_FRAME_INVALID_TYPE",
    `A RANGE frame over ${quotedType(key)} cannot have an offset of ${quotedType(amount.type)}.`,
  );
}
