import type { Position, UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { parseArguments } from "./calls.js";
import type { Cursor } from "./cursor.js";
import { parseNamedExpr } from "./expressions.js";
import { parseAlias, parseIdentifier, parseIdentifierList, parseQualifiedName, seesBareAlias } from "./names.js";
import { call } from "./nodes.js";

export function parseLateralViews(cursor: Cursor, input: UnresolvedPlan): UnresolvedPlan {
  let plan = input;
  while (cursor.accept("LATERAL", "VIEW")) {
    const outer = cursor.accept("OUTER");
    const at = cursor.position;
    const generator = parseArguments(cursor, parseQualifiedName(cursor), at);
    const name = cursor.sees("AS") ? undefined : parseAlias(cursor, "table");
    const columns = cursor.accept("AS") || seesBareAlias(cursor, "table") ? cursor.list(parseIdentifier) : [];
    plan = { kind: "lateralView", call: generator, outer, name, columns, inputs: [plan], at };
    cursor.deepen();
  }
  return plan;
}

function parseColumn(cursor: Cursor): UnresolvedExpr {
  return { kind: "name", at: cursor.position, parts: parseQualifiedName(cursor) };
}

function parsePivot(cursor: Cursor, input: UnresolvedPlan, at: Position): UnresolvedPlan {
  const aggregates = cursor.list(parseNamedExpr);
  cursor.expect("FOR");
  const columns = cursor.sees("(") ? cursor.parenthesizedList(parseColumn) : [parseColumn(cursor)];
  cursor.expect("IN");
  const values = cursor.parenthesizedList(parseNamedExpr);
  const column = columns.length === 1 ? columns[0] : call("struct", columns, at);
  return { kind: "pivot", column, values, aggregates, inputs: [input], at };
}

function parseUnpivot(cursor: Cursor, input: UnresolvedPlan, keepNulls: boolean, at: Position): UnresolvedPlan {
  const several = cursor.sees("(");
  const valueColumns = several ? parseIdentifierList(cursor) : [parseIdentifier(cursor)];
  cursor.expect("FOR");
  const nameColumn = parseIdentifier(cursor);
  cursor.expect("IN");
  const groups = cursor.parenthesizedList(() => ({
    columns: several ? cursor.parenthesizedList(parseColumn) : [parseColumn(cursor)],
    alias: parseAlias(cursor, "column"),
  }));
  return { kind: "unpivot", groups, nameColumn, valueColumns, keepNulls, inputs: [input], at };
}

/** PIVOT or UNPIVOT of the input, if one comes next. */
export function parseReshaping(cursor: Cursor, input: UnresolvedPlan): UnresolvedPlan | undefined {
  const at = cursor.position;
  const word = cursor.acceptOneOf("PIVOT", "UNPIVOT");
  if (!word) return undefined;
  const keepNulls = word === "UNPIVOT" && !cursor.accept("EXCLUDE", "NULLS") && cursor.accept("INCLUDE", "NULLS");
  const plan = cursor.parenthesized(() =>
    word === "PIVOT" ? parsePivot(cursor, input, at) : parseUnpivot(cursor, input, keepNulls, at),
  );
  const name = parseAlias(cursor, "table");
  return name === undefined ? plan : { kind: "alias", name, inputs: [plan], at };
}
