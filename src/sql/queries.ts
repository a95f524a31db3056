import type { UnresolvedExpr, UnresolvedSortKey } from "../plan/unresolved-expression.js";
import type { CommonTable, UnresolvedPlan } from "../plan/unresolved-plan.js";
import { quoteName } from "../types/sql-type.js";
import { type Cursor, keywords, MAX_NESTING } from "./cursor.js";
import { parseExpr } from "./expressions.js";
import { parsePlainNumber } from "./literals.js";
import { endsItem, parseIdentifier, parseIdentifierList, parseObjectName, seesName } from "./names.js";
import { parseFrom, parseValues } from "./relations.js";
import { parseSelect } from "./select.js";
import { parseSortKey, parseWindowClause } from "./windows.js";

const AFTER_QUERY = keywords(") UNION EXCEPT MINUS INTERSECT ORDER SORT CLUSTER DISTRIBUTE WINDOW LIMIT OFFSET");
const SET_OPERATORS = { UNION: "union", EXCEPT: "except", MINUS: "except", INTERSECT: "intersect" } as const;

/** Whether a query starts here, inside a parenthesis: `((SELECT 1) LIMIT 1)` holds one, and `((SELECT 1) + 1)` does not. */
export function seesQuery(cursor: Cursor, start: number): boolean {
  let ahead = start;
  for (; cursor.key(ahead) === "(" && ahead - start <= MAX_NESTING; ahead++) {
    if (!AFTER_QUERY.has(cursor.key(cursor.afterParentheses(ahead)))) return false;
  }
  const [key, following] = [cursor.key(ahead), cursor.peek(ahead + 1)];
  if (endsItem(cursor, ahead + 1)) return false;
  if (key === "WITH" || key === "TABLE") return seesName(cursor, ahead + 1);
  if (key === "VALUES" || key === "FROM") return following.kind !== "symbol" || /^[(?:-]$/.test(following.key);
  return key === "SELECT";
}

function parseCommonTable(cursor: Cursor): CommonTable {
  const name = parseIdentifier(cursor);
  const columns = cursor.sees("(") && !seesQuery(cursor, 1) ? parseIdentifierList(cursor) : undefined;
  const maxLevels = cursor.accept("MAX", "RECURSION", "LEVEL") ? parsePlainNumber(cursor) : undefined;
  cursor.accept("AS");
  return { name, columns, maxLevels, plan: cursor.parenthesized(parseQuery) };
}

/** Reads any WITH clause, and gives the function that puts a query under it. */
export function parseWith(cursor: Cursor): (body: UnresolvedPlan) => UnresolvedPlan {
  const at = cursor.position;
  if (!cursor.accept("WITH")) return (body) => body;
  const recursive = seesName(cursor, 1) && cursor.key(1) !== "AS" && cursor.accept("RECURSIVE");
  const tables = cursor.list(parseCommonTable);
  const names = new Set<string>();
  for (const { name } of tables) {
    if (names.has(name.toLowerCase())) {
      throw cursor.error("DUPLICATED_CTE_NAMES", `WITH defines ${quoteName(name)} twice.`, at);
    }
    names.add(name.toLowerCase());
  }
  return (body) => ({ kind: "with", tables, recursive, inputs: [body], at });
}

export function parseQuery(cursor: Cursor): UnresolvedPlan {
  return cursor.nested(() => {
    const underWith = parseWith(cursor);
    const plan = parseOrganization(cursor, parseSetOperations(cursor, "loose"));
    if (cursor.sees("|>")) throw cursor.unsupported("Pipe syntax");
    return underWith(plan);
  });
}

/** INTERSECT binds more tightly than the others. A run of one kind of UNION becomes one node. */
function parseSetOperations(cursor: Cursor, level: "loose" | "tight"): UnresolvedPlan {
  const parseOperand = (): UnresolvedPlan =>
    cursor.apart(() => (level === "loose" ? parseSetOperations(cursor, "tight") : parseQueryPrimary(cursor)));
  let plan = parseOperand();
  let run: { readonly all: boolean; readonly inputs: UnresolvedPlan[] } | undefined;
  for (;;) {
    const at = cursor.position;
    const word = level === "loose" ? cursor.acceptOneOf("UNION", "EXCEPT", "MINUS") : cursor.acceptOneOf("INTERSECT");
    if (!word) return plan;
    const all = cursor.acceptOneOf("ALL", "DISTINCT") === "ALL";
    const right = parseOperand();
    if (word === "UNION" && run?.all === all) run.inputs.push(right);
    else {
      const inputs = [plan, right];
      plan = { kind: "setOperation", operator: SET_OPERATORS[word], all, inputs, at };
      run = word === "UNION" ? { all, inputs } : undefined;
      cursor.deepen();
    }
  }
}

function parseQueryPrimary(cursor: Cursor): UnresolvedPlan {
  const at = cursor.position;
  if (cursor.sees("SELECT")) return parseSelect(cursor);
  if (cursor.sees("(")) return cursor.parenthesized(parseQuery);
  if (cursor.sees("VALUES")) return parseValues(cursor);
  if (cursor.accept("TABLE")) return { kind: "table", name: parseObjectName(cursor), inputs: [], at };
  if (!cursor.accept("FROM")) throw cursor.expected("a query");
  const from = parseFrom(cursor);
  const selects: UnresolvedPlan[] = [];
  while (cursor.sees("SELECT")) selects.push(cursor.apart(() => parseSelect(cursor, from)));
  if (selects.length > 1) return { kind: "setOperation", operator: "union", all: true, inputs: selects, at };
  if (selects.length === 1) return selects[0];
  return { kind: "select", items: [{ kind: "star", qualifier: [], at }], inputs: [from], at };
}

const ascending = (expr: UnresolvedExpr): UnresolvedSortKey => ({ expr, descending: false, nullsFirst: true });

/** The clauses that order, spread and cut the rows of a whole query. */
export function parseOrganization(cursor: Cursor, body: UnresolvedPlan): UnresolvedPlan {
  const at = cursor.position;
  const order = cursor.accept("ORDER", "BY") ? cursor.list(parseSortKey) : undefined;
  const cluster = cursor.accept("CLUSTER", "BY") ? cursor.list(parseExpr).map(ascending) : undefined;
  const distribute = cursor.accept("DISTRIBUTE", "BY") ? cursor.list(parseExpr).map(ascending) : undefined;
  const sort = cursor.accept("SORT", "BY") ? cursor.list(parseSortKey) : undefined;
  if ([order, cluster, distribute ?? sort].filter(Boolean).length > 1) {
    const reason = "ORDER BY, CLUSTER BY, and DISTRIBUTE BY with SORT BY cannot be combined.";
    throw cursor.error("UNSUPPORTED_FEATURE.COMBINATION_QUERY_RESULT_CLAUSES", reason, at);
  }
  const windows = parseWindowClause(cursor);
  let plan = body;
  if (windows && plan.kind === "select") plan = { ...plan, windows: new Map([...windows, ...(plan.windows ?? [])]) };

  const [spreadBy, sortBy] = [cluster ?? distribute, order ?? cluster ?? sort];
  if (spreadBy) plan = { kind: "repartition", method: "hash", keys: spreadBy, inputs: [plan], at };
  if (sortBy) plan = { kind: "sort", keys: sortBy, global: order !== undefined, inputs: [plan], at };

  const limitAt = cursor.position;
  const limit = cursor.accept("LIMIT") && !cursor.accept("ALL") ? parseExpr(cursor) : undefined;
  const offset = cursor.accept("OFFSET") ? parseExpr(cursor) : undefined;
  return limit || offset ? { kind: "limit", limit, offset, inputs: [plan], at: limitAt } : plan;
}
