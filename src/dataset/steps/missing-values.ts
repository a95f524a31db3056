import { toNode } from "../../columns/literal.js";
import { aliasNode, callNode } from "../../columns/nodes.js";
import type { Attribute } from "../../plan/expression.js";
import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { SparkError } from "../../types/errors.js";
import { INT, isDatetime, isFloating, isNumeric, type SqlType } from "../../types/sql-type.js";
import { columnsNamed, filter, refNode, select } from "../plans.js";
import type { Query } from "../query.js";
import { decodedAsBefore, withNamed } from "./projections.js";
import { castNode } from "./reshape.js";

type Names = readonly string[] | undefined;

function isPresent(column: Attribute): UnresolvedExpr {
  const notNull = callNode("isnotnull", refNode(column));
  return isFloating(column.type)
    ? callNode("and", notNull, callNode("not", callNode("isnan", refNode(column))))
    : notNull;
}

export function dropMissing(query: Query, how: string | number, names: Names): UnresolvedPlan {
  if (typeof how === "string" && how !== "any" && how !== "all") {
    throw new SparkError(
      "INVALID_PARAMETER_VALUE",
      `na.drop() takes "any", "all", a number or an array of names, not "${how}".`,
    );
  }
  return withNamed(query, names, (input, columns) => {
    const tests = columns.map(isPresent);
    if (how === "any") return filter(input, callNode("and", toNode(true), toNode(true), ...tests));
    if (how === "all") return filter(input, callNode("or", toNode(false), toNode(false), ...tests));
    const present = tests.reduce((sum, test) => callNode("+", sum, castNode(test, INT)), toNode(0));
    return filter(input, callNode(">=", present, toNode(how)));
  });
}

/** Whether a plain value is of the column's kind. In a typed Dataset, dates are strings. */
function suits(value: unknown, type: SqlType, typed: boolean): boolean {
  if (typeof value === "number" || typeof value === "bigint") return isNumeric(type);
  if (typeof value === "boolean") return type.kind === "boolean";
  return type.kind === "string" || (typed && isDatetime(type) && type.kind !== "timestamp");
}

/** A step that changes some of the named columns in place. */
function changeColumns(
  query: Query,
  names: Names,
  change: (column: Attribute) => UnresolvedExpr | undefined,
): UnresolvedPlan {
  return withNamed(query, names, (input, chosen, all) => {
    const item = (column: Attribute): UnresolvedExpr => {
      const changed = chosen.includes(column) ? change(column) : undefined;
      return changed ? aliasNode(changed, column.name) : refNode(column);
    };
    return decodedAsBefore(query, input, select(input, all.map(item)));
  });
}

const valueFor = ({ type }: Attribute, value: unknown): UnresolvedExpr =>
  type.kind === "null" ? toNode(value) : castNode(toNode(value), type);

function filled(column: Attribute, value: unknown): UnresolvedExpr {
  const present = isFloating(column.type) ? callNode("when", isPresent(column), refNode(column)) : refNode(column);
  return callNode("coalesce", present, valueFor(column, value));
}

export function fillMissing(query: Query, value: unknown, names: Names): UnresolvedPlan {
  if (value === null || value === undefined)
    throw new SparkError("INVALID_PARAMETER_VALUE", "na.fill() needs a value that is not null.");
  if (typeof value !== "object")
    return changeColumns(query, names, (column) =>
      suits(value, column.type, query.typed) ? filled(column, value) : undefined,
    );
  const values = Object.entries(value);
  return changeColumns(query, Object.keys(value), (column) =>
    filled(column, values.find(([name]) => columnsNamed(query, [column], name).length > 0)![1]),
  );
}

export function replaceValues(
  query: Query,
  names: Names,
  pairs: readonly (readonly [unknown, unknown])[],
): UnresolvedPlan {
  return changeColumns(query, names, (column) => {
    // An object's keys are text, even where they were written as numbers.
    const numbered = pairs.map(
      ([from, to]) => [typeof from === "string" && typeof to === "number" ? Number(from) : from, to] as const,
    );
    const fitting = numbered.filter(([from]) => suits(from, column.type, false));
    const branches = fitting.flatMap(([from, to]) => [
      callNode("=", refNode(column), toNode(from)),
      valueFor(column, to),
    ]);
    return fitting.length > 0 ? callNode("when", ...branches, refNode(column)) : undefined;
  });
}
