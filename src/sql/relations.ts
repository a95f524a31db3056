import type { UnresolvedJoinType, UnresolvedPlan } from "../plan/unresolved-plan.js";
import { parseArguments } from "./calls.js";
import type { Cursor } from "./cursor.js";
import { parseExpr } from "./expressions.js";
import { parsePlainNumber } from "./literals.js";
import { endsItem, parseAlias, parseIdentifierList, parseObjectName } from "./names.js";
import { rowItems } from "./nodes.js";
import { parseQuery, seesQuery } from "./queries.js";
import { parseLateralViews, parseReshaping } from "./reshaping.js";
import { parseUnnest } from "./unnest.js";

/** A fraction that is computed may miss 0 or 1 by this much. */
const FRACTION_SLACK = 1e-6;

/** What follows FROM. A comma binds as tightly as JOIN, so `a, b JOIN c` can name `a` in its condition. */
export function parseFrom(cursor: Cursor): UnresolvedPlan {
  cursor.accept("LATERAL");
  let plan = parseJoins(cursor, parseRelation(cursor));
  while (cursor.sees(",")) {
    const at = cursor.position;
    cursor.next();
    const lateral = cursor.accept("LATERAL");
    const inputs = [plan, parseJoined(cursor, lateral)];
    cursor.deepen();
    plan = parseJoins(cursor, { kind: "join", type: "inner", lateral, inputs, at });
  }
  plan = parseLateralViews(cursor, plan);
  return parseReshaping(cursor, plan) ?? plan;
}

function parseJoinType(cursor: Cursor): UnresolvedJoinType | undefined {
  if (cursor.sees("JOIN") || cursor.accept("INNER")) return "inner";
  if (cursor.accept("CROSS")) return "cross";
  if (cursor.accept("SEMI") || cursor.accept("LEFT", "SEMI")) return "semi";
  if (cursor.accept("ANTI") || cursor.accept("LEFT", "ANTI")) return "anti";
  const side = cursor.acceptOneOf("LEFT", "RIGHT", "FULL");
  if (side) cursor.accept("OUTER");
  return side && ({ LEFT: "left", RIGHT: "right", FULL: "full" } as const)[side];
}

function parseJoined(cursor: Cursor, lateral: boolean): UnresolvedPlan {
  if (lateral && (cursor.sees("VALUES") || (!cursor.sees("(") && cursor.key(1) !== "("))) {
    const reason = "LATERAL must be followed by a subquery or a table function.";
    throw cursor.error("INVALID_SQL_SYNTAX.LATERAL_WITHOUT_SUBQUERY_OR_TABLE_VALUED_FUNC", reason);
  }
  return parseRelation(cursor);
}

/** A join of `left` with what comes next, if that is one. */
function parseJoin(cursor: Cursor, left: UnresolvedPlan): UnresolvedPlan | undefined {
  const at = cursor.position;
  if (cursor.sees("BIN", "BY")) throw cursor.unsupported("BIN BY");
  const natural = cursor.accept("NATURAL");
  const type = parseJoinType(cursor);
  if (cursor.sees("ASOF", "JOIN")) throw cursor.unsupported("ASOF JOIN");
  if (!type && !natural) return undefined;
  if (!type) throw cursor.expected("JOIN");
  cursor.expect("JOIN");
  const lateral = cursor.accept("LATERAL");
  if (natural && (lateral || type === "cross")) {
    throw cursor.error("INCOMPATIBLE_JOIN_TYPES", `A join cannot be NATURAL and ${lateral ? "LATERAL" : "CROSS"}.`, at);
  }
  if (lateral && type !== "inner" && type !== "left" && type !== "cross") {
    throw cursor.error("INVALID_LATERAL_JOIN_TYPE", "A LATERAL join must be INNER, CROSS or LEFT OUTER.", at);
  }
  const join = { kind: "join", type, lateral, inputs: [left, parseJoined(cursor, lateral)], at } as const;
  if (cursor.key(1) === "NEAREST") throw cursor.unsupported("A join by NEAREST");
  if (natural) return { ...join, using: "natural" };
  if (cursor.accept("ON")) return { ...join, condition: parseExpr(cursor) };
  if (!cursor.accept("USING")) return join;
  if (lateral) throw cursor.error("UNSUPPORTED_FEATURE.LATERAL_JOIN_USING", "A LATERAL join cannot have USING.", at);
  return { ...join, using: parseIdentifierList(cursor) };
}

function parseJoins(cursor: Cursor, first: UnresolvedPlan): UnresolvedPlan {
  let plan = first;
  for (;;) {
    const extended = parseJoin(cursor, plan) ?? parseReshaping(cursor, plan);
    if (!extended) return plan;
    plan = extended;
    cursor.deepen();
  }
}

function parseTableAlias(cursor: Cursor, plan: UnresolvedPlan): UnresolvedPlan {
  const at = cursor.position;
  const name = parseAlias(cursor, "table");
  if (name === undefined) return plan;
  return {
    kind: "alias",
    name,
    columns: cursor.sees("(") ? parseIdentifierList(cursor) : undefined,
    inputs: [plan],
    at,
  };
}

export function parseValues(cursor: Cursor): UnresolvedPlan {
  const at = cursor.position;
  cursor.expect("VALUES");
  return parseTableAlias(cursor, { kind: "values", rows: cursor.list(parseExpr).map(rowItems), inputs: [], at });
}

function parseFraction(cursor: Cursor): number {
  if (!cursor.accept("BUCKET")) {
    const percent = parsePlainNumber(cursor, "number");
    cursor.expect("PERCENT");
    return percent / 100;
  }
  const buckets = parsePlainNumber(cursor);
  cursor.expect("OUT", "OF");
  const total = parsePlainNumber(cursor);
  if (cursor.sees("ON")) throw cursor.unsupported("TABLESAMPLE with BUCKET … ON");
  return buckets / total;
}

function parseSample(cursor: Cursor, plan: UnresolvedPlan): UnresolvedPlan {
  const at = cursor.position;
  if (!cursor.accept("TABLESAMPLE")) return plan;
  if (cursor.sees("SYSTEM")) throw cursor.unsupported("TABLESAMPLE SYSTEM");
  cursor.accept("BERNOULLI");
  const byRows = cursor.key(cursor.afterParentheses() - 2) === "ROWS";
  cursor.expect("(");
  if (/^\d+[BKMG]$/.test(cursor.key())) throw cursor.unsupported("TABLESAMPLE by bytes");
  const size = byRows ? parseExpr(cursor) : parseFraction(cursor);
  if (byRows) cursor.expect("ROWS");
  cursor.expect(")");
  const seed = cursor.accept("REPEATABLE") ? cursor.parenthesized(parsePlainNumber) : undefined;
  if (typeof size !== "number") return { kind: "limit", limit: size, inputs: [plan], at };
  if (!(size >= -FRACTION_SLACK && size <= 1 + FRACTION_SLACK)) {
    throw cursor.error("INVALID_TABLESAMPLE_FRACTION", `The fraction to sample, ${size}, must lie from 0 to 1.`, at);
  }
  return { kind: "sample", lower: 0, upper: size, seed, inputs: [plan], at };
}

function parseRelation(cursor: Cursor): UnresolvedPlan {
  const at = cursor.position;
  if (cursor.sees("VALUES") && !endsItem(cursor, 1)) return parseValues(cursor);
  if (cursor.sees("(")) {
    // VALUES may start a join as well as a query, and only what follows it tells which.
    const holdsQuery = seesQuery(cursor, 1);
    cursor.next();
    const first = cursor.nested(() => (holdsQuery ? parseQuery(cursor) : parseRelation(cursor)));
    const joined = cursor.nested(() => parseJoins(cursor, first));
    cursor.expect(")");
    const sampled = parseSample(cursor, joined);
    const plan = parseTableAlias(cursor, sampled);
    // A subquery hides the names inside it even where it has no alias.
    return plan === sampled && holdsQuery && joined === first ? { kind: "alias", inputs: [plan], at } : plan;
  }
  if (cursor.sees("JSON_TABLE", "(")) throw cursor.unsupported("JSON_TABLE");
  if (cursor.sees("STREAM", "(")) throw cursor.unsupported("STREAM");
  if (cursor.sees("UNNEST", "(")) return parseTableAlias(cursor, parseUnnest(cursor));
  const name = parseObjectName(cursor);
  if (cursor.sees("(")) {
    return parseTableAlias(cursor, { kind: "tableFunction", call: parseArguments(cursor, name, at), inputs: [], at });
  }
  const asOf = cursor.sees("FOR") ? 2 : 1;
  if (cursor.key(asOf) === "AS" && cursor.key(asOf + 1) === "OF") throw cursor.unsupported("Time travel");
  if (cursor.sees("CHANGES", "FROM")) throw cursor.unsupported("CHANGES");
  if (cursor.sees("WITH", "(")) throw cursor.unsupported("WITH options on a table");
  const table: UnresolvedPlan = { kind: "table", name, inputs: [], at };
  return parseSample(cursor, parseTableAlias(cursor, parseSample(cursor, table)));
}
