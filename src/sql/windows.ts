import type { UnresolvedBound, UnresolvedSortKey, WindowSpec } from "../plan/unresolved-expression.js";
import type { Cursor } from "./cursor.js";
import { parseExpr } from "./expressions.js";
import { parseIdentifier, seesName } from "./names.js";

export function parseSortKey(cursor: Cursor): UnresolvedSortKey {
  const expr = parseExpr(cursor);
  const descending = cursor.acceptOneOf("ASC", "DESC") === "DESC";
  const nullsFirst = cursor.accept("NULLS") ? cursor.expectOneOf("FIRST", "LAST") === "FIRST" : !descending;
  return { expr, descending, nullsFirst };
}

function parseBound(cursor: Cursor): UnresolvedBound {
  if (cursor.accept("CURRENT", "ROW")) return { kind: "currentRow" };
  const offset = cursor.accept("UNBOUNDED") ? undefined : parseExpr(cursor);
  const preceding = cursor.expectOneOf("PRECEDING", "FOLLOWING") === "PRECEDING";
  if (!offset) return { kind: preceding ? "unboundedPreceding" : "unboundedFollowing" };
  if (offset.kind === "name") {
    const reason = "The bound of a window frame must be a constant.";
    throw cursor.error("INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND", reason, offset.at);
  }
  return { kind: preceding ? "preceding" : "following", offset };
}

function parseFrame(cursor: Cursor): WindowSpec["frame"] {
  const word = cursor.acceptOneOf("ROWS", "RANGE");
  if (!word) return undefined;
  const unit = word === "ROWS" ? "rows" : "range";
  if (!cursor.accept("BETWEEN")) return { unit, start: parseBound(cursor), end: { kind: "currentRow" } };
  const start = parseBound(cursor);
  cursor.expect("AND");
  return { unit, start, end: parseBound(cursor) };
}

/** What follows OVER: a window's name or its definition. */
export function parseWindow(cursor: Cursor): WindowSpec | string {
  if (!cursor.sees("(")) return parseIdentifier(cursor);
  if (seesName(cursor, 1) && cursor.key(2) === ")") return cursor.parenthesized(parseIdentifier);
  return cursor.parenthesized(() => {
    const partitioned = ["PARTITION", "DISTRIBUTE", "CLUSTER"].some((word) => cursor.accept(word, "BY"));
    const partitionBy = partitioned ? cursor.list(parseExpr) : [];
    const orderBy = cursor.accept("ORDER", "BY") || cursor.accept("SORT", "BY") ? cursor.list(parseSortKey) : [];
    return { partitionBy, orderBy, frame: parseFrame(cursor) };
  });
}

/** `WINDOW a AS (…), b AS a`, if it comes next. */
export function parseWindowClause(cursor: Cursor): Map<string, WindowSpec | string> | undefined {
  if (!cursor.accept("WINDOW")) return undefined;
  const windows = new Map<string, WindowSpec | string>();
  cursor.list(() => {
    const at = cursor.position;
    const name = parseIdentifier(cursor);
    if (windows.has(name)) {
      throw cursor.error("INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION", "This window is defined twice.", at);
    }
    cursor.expect("AS");
    windows.set(name, parseWindow(cursor));
  });
  return windows;
}
