import { SparkError } from "../../types/errors.js";
import { quoteName, typeSql, type SqlType } from "../../types/sql-type.js";
import { editDistance } from "../../values/text/edit-distance.js";
import type { Expr } from "../expression.js";
import { errorAt } from "../position.js";
import type { Position } from "../unresolved-expression.js";

const MAX_QUOTED = 200;
const MAX_SUGGESTIONS = 5;

/** The error with its place in the SQL text, if it is one of ours and has none. */
export const located = (error: unknown, at: Position | undefined): unknown =>
  error instanceof SparkError ? errorAt(error, at) : error;

export const textOf = (expr: Expr): string => expr.text ?? ("name" in expr ? expr.name : expr.kind);

export function quoted(expr: Expr): string {
  const text = textOf(expr);
  return `"${text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text}"`;
}

export const quotedType = (type: SqlType): string => `"${typeSql(type)}"`;

export const quotedName = (parts: readonly string[]): string =>
  parts.map((part) => `\`${part.replaceAll("`", "``")}\``).join(".");

export const dottedName = (parts: readonly string[]): string => parts.map(quoteName).join(".");

function ranked<T>(name: string, candidates: Iterable<T>, text: (item: T) => string): { item: T; distance: number }[] {
  const comparable = (word: string): string => word.slice(0, MAX_QUOTED).toLowerCase();
  return Array.from(candidates, (item) => ({
    item,
    distance: editDistance(comparable(name), comparable(text(item))),
  })).sort((a, b) => a.distance - b.distance);
}

/** A sentence that offers the nearest name, if one is near enough to be a slip. */
export function didYouMean(name: string, names: Iterable<string>): string {
  const nearest = ranked(name, names, String).at(0);
  const isNear = nearest && nearest.distance <= Math.max(2, name.length / 3) && nearest.distance < name.length;
  return isNear ? ` Did you mean ${quotedName([nearest.item])}?` : "";
}

/** `candidates` are the full names of the columns in scope. */
export function unresolvedColumn(parts: readonly string[], candidates: readonly (readonly string[])[]): SparkError {
  const reason = `A column, variable, or function parameter with name ${quotedName(parts)} cannot be resolved.`;
  if (candidates.length === 0) return new SparkError("UNRESOLVED_COLUMN.WITHOUT_SUGGESTION", reason);
  const tails = candidates.map((candidate) => candidate.slice(-parts.length));
  const nearest = ranked(parts.join("."), tails, (tail) => tail.join(".")).map(({ item }) => quotedName(item));
  const offered = [...new Set(nearest)].slice(0, MAX_SUGGESTIONS).join(", ");
  return new SparkError(
    "UNRESOLVED_COLUMN.WITH_SUGGESTION",
    `${reason} Did you mean one of the following? [${offered}].`,
  );
}
