// `window` and `session_window` look like scalar functions, but one gives many rows and the other reads its neighbours.
// Each is computed below the SELECT that calls it, as a column with the function's name.
import { SparkError } from "../../types/errors.js";
import type { RecordType } from "../../types/sql-type.js";
import { columnRef, newAttribute, type Attribute, type Expr } from "../expression.js";
import type { Plan } from "../plan.js";
import type { UnresolvedCall, UnresolvedExpr } from "../unresolved-expression.js";
import { mapSame, update } from "../walk.js";
import { sameName, type Environment, type NodeOf } from "./environment.js";
import { resolveExpr, scopeOf } from "./expressions.js";
import { textOf } from "./faults.js";
import { generate } from "./generators.js";
import { attributeFor, extend, filter } from "./nodes.js";
import { newColumn, type Resolved } from "./resolved.js";
import type { Scope } from "./scope.js";
import { extractWindows } from "./windows.js";

type Select = NodeOf<"select">;

const isTimeWindow = (node: UnresolvedExpr): boolean =>
  node.kind === "call" && !node.definition && /^(session_)?window$/i.test(node.name);

/** Deep enough for any use of a window's ends, and so that a long chain of operators is not walked. */
const MAX_DEPTH = 16;

function replaceWindows(
  node: UnresolvedExpr,
  change: (call: UnresolvedCall) => UnresolvedExpr,
  depth = 0,
): UnresolvedExpr {
  if (node.kind === "call" && isTimeWindow(node)) return change(node);
  if (depth === MAX_DEPTH) return node;
  const visit = (child: UnresolvedExpr): UnresolvedExpr => replaceWindows(child, change, depth + 1);
  if (node.kind === "call") return update(node, { args: mapSame(node.args, visit) });
  const hasValue = node.kind === "alias" || node.kind === "extract" || node.kind === "cast";
  return hasValue ? update(node, { value: visit(node.value) }) : node;
}

function mapSelect(node: Select, change: (call: UnresolvedCall) => UnresolvedExpr): Select {
  const items = node.items.map((item) => replaceWindows(item, change));
  if (node.groupBy === undefined || node.groupBy === "all") return { ...node, items };
  const groupBy = node.groupBy.map((key) =>
    key.kind === "expression" ? { ...key, expr: replaceWindows(key.expr, change) } : key,
  );
  return { ...node, items, groupBy };
}

const resolved = (expr: Expr): UnresolvedExpr => ({ kind: "resolved", expr });

function addWindows(args: readonly Expr[], { input, env }: Scope): [Plan, Attribute] {
  const generator = env.binding.call("time_windows", ...args);
  const generated = (generator.type as RecordType).fields.map(newAttribute);
  return [generate(input.plan, { generator, generated, outer: false }), generated[0]];
}

function mergedSession(own: Expr, keys: readonly Expr[], { binding }: Environment): Expr {
  const merged = binding.call("merge_sessions", own);
  const directions = [{ descending: false, nullsFirst: true }];
  const frame = { start: { kind: "unbounded" }, end: { kind: "peers" } } as const;
  return { kind: "over", type: merged.type, nullable: false, args: [merged, ...keys, own], directions, frame };
}

/** Sessions are found among the rows that agree in the other keys of GROUP BY. */
function addSessions(args: readonly Expr[], node: Select, scope: Scope): [Plan, Attribute] {
  const { binding } = scope.env;
  const own = binding.call("session_of_row", ...args);
  const keys = (typeof node.groupBy === "object" ? node.groupBy : []).flatMap((key) => {
    const expr = key.kind === "expression" && (key.expr.kind === "alias" ? key.expr.value : key.expr);
    return expr && !isTimeWindow(expr) ? [resolveExpr(expr, scope)] : [];
  });
  const session = node.groupBy ? mergedSession(own, keys, scope.env) : own;
  const { plan, exprs } = extractWindows(filter(scope.input.plan, binding.call("isnotnull", own)), [session]);
  const attribute = attributeFor(session, "session_window");
  return [extend(plan, exprs, [attribute]), attribute];
}

/** The SELECT and its input, with any time window moved from the one to the other. */
export function withTimeWindow(node: Select, input: Resolved, env: Environment): [Select, Resolved] {
  const calls: UnresolvedCall[] = [];
  mapSelect(node, (call) => calls[calls.push(call) - 1]);
  if (calls.length === 0) return [node, input];

  const scope = scopeOf(input, env);
  const [args, ...others] = calls.map((call) => call.args.map((arg) => resolveExpr(arg, scope)));
  if (others.some((other) => other.map(textOf).join() !== args.map(textOf).join())) {
    throw new SparkError(
      "MULTIPLE_TIME_WINDOWS",
      "A SELECT can have only one time window, as each multiplies its rows.",
    );
  }
  const [plan, attribute] =
    calls[0].name.toLowerCase() === "window" ? addWindows(args, scope) : addSessions(args, node, scope);
  const kept = input.columns.filter((column) => !sameName(column.attribute.name, attribute.name, env));
  const columns = node.groupBy ? [...kept, newColumn(attribute)] : input.columns;
  return [mapSelect(node, () => resolved(columnRef(attribute))), { ...input, plan, columns }];
}
