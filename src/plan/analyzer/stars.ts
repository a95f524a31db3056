import { SparkError } from "../../types/errors.js";
import { STRING } from "../../types/sql-type.js";
import { literal, type Expr } from "../expression.js";
import { sameName, type Environment } from "./environment.js";
import { located, quotedName, quotedType, unresolvedColumn } from "./faults.js";
import {
  exprOfMatch,
  extractField,
  findColumn,
  fromOrigin,
  fullName,
  hasQualifier,
  laterForm,
  matchOf,
  outerMatch,
} from "./names.js";
import { attributeFor } from "./nodes.js";
import { newColumn, type Column, type Resolved } from "./resolved.js";
import type { ExprOf, Match, Scope } from "./scope.js";

/** An expression with the name that it gives to a column. `column` is set where it is just a column of the input. */
export interface Named {
  readonly expr: Expr;
  readonly name: string;
  readonly column?: Column;
}

type Path = readonly string[];

export function expandStar(star: ExprOf<"star">, { input, env, refusesStars }: Scope): Named[] {
  try {
    if (refusesStars)
      throw new SparkError("INVALID_USAGE_OF_STAR_OR_REGEX", "HAVING cannot hold a star. List the columns.");
    const mayBeOuter = env.outer && star.qualifier.length > 0 ? env.outer.scope.input : undefined;
    const items = expand(star, input, env, false) ?? (mayBeOuter && expand(star, mayBeOuter, env, true));
    if (items) return star.except ? without(items, star.except, env) : items;
    const names = input.columns.map(({ attribute }) => quotedName([attribute.name])).join(", ");
    throw new SparkError(
      "CANNOT_RESOLVE_STAR_EXPAND",
      `Cannot resolve ${quotedName(star.qualifier)}.* given input columns ${names}.`,
    );
  } catch (error) {
    throw located(error, star.at);
  }
}

function starColumns(
  { qualifier, origin }: ExprOf<"star">,
  input: Resolved,
  env: Environment,
): readonly Column[] | undefined {
  if (qualifier.length > 0) {
    const columns = [...(input.hidden ?? []), ...input.columns].filter((item) => hasQualifier(item, qualifier, env));
    return columns.length > 0 ? columns : undefined;
  }
  if (!origin || origin === input.lineage?.node) return input.columns;
  return fromOrigin(input, origin, "*", (source) => {
    const columns = source.columns.map((column) => laterForm(column, input));
    return columns.every((column) => column !== undefined) ? columns : undefined;
  });
}

function expand(star: ExprOf<"star">, input: Resolved, env: Environment, isOuter: boolean): Named[] | undefined {
  const use = (match: Match): Expr => exprOfMatch(isOuter ? outerMatch(match, env) : match, env);
  const columns = starColumns(star, input, env);
  if (columns)
    return columns.map((column) => {
      const { name } = column.attribute;
      return { expr: use(matchOf(column, name, [])), name, column: isOuter ? undefined : column };
    });
  const { qualifier: parts, origin } = star;
  const match = parts.length > 0 ? findColumn({ kind: "name", parts, origin }, input, env) : undefined;
  return match && fieldsOf(use(match), parts, env);
}

function fieldsOf(struct: Expr, path: Path, env: Environment): Named[] {
  if (struct.type.kind !== "struct")
    throw new SparkError(
      "INVALID_EXTRACT_BASE_FIELD_TYPE",
      `Only a struct has fields to expand, and ${quotedName(path)} is ${quotedType(struct.type)}.`,
    );
  return struct.type.fields.map(({ name }) => ({ expr: extractField(struct, name, env), name }));
}

/** Leaves out columns, and fields inside struct columns. */
function without(items: readonly Named[], paths: readonly Path[], env: Environment): Named[] {
  const columns = items.map(({ expr, name, column }) => column ?? newColumn(attributeFor(expr, name)));
  const input = { columns } as unknown as Resolved;
  const dropped = new Map<number, Path[]>();
  for (const parts of paths) {
    const match = findColumn({ kind: "name", parts }, input, env);
    if (!match?.column) throw unresolvedColumn(parts, columns.map(fullName));
    const { kind } = match.expr.type;
    if (match.fields.length > 0 && (kind === "array" || kind === "map"))
      throw new SparkError(
        "EXCEPT_NESTED_COLUMN_INVALID_TYPE",
        `EXCEPT can leave out only a field of a struct, and ${quotedName([match.name])} is ${quotedType(match.expr.type)}.`,
      );
    exprOfMatch(match, env);
    const others = dropped.get(match.column.identity) ?? [];
    const overlaps = (other: Path): boolean =>
      other.slice(0, match.fields.length).every((part, i) => sameName(part, match.fields[i], env));
    if (others.some(overlaps))
      throw new SparkError("EXCEPT_OVERLAPPING_COLUMNS", `${quotedName(parts)} overlaps another name in EXCEPT.`);
    dropped.set(match.column.identity, [...others, match.fields]);
  }
  return items.flatMap((item, i) => {
    const inner = dropped.get(columns[i].identity);
    if (!inner) return [item];
    if (inner[0].length === 0) return [];
    const kept = without(fieldsOf(item.expr, [item.name], env), inner, env);
    const args = kept.flatMap(({ expr, name }) => [literal(name, STRING), expr]);
    return [{ expr: env.binding.call("named_struct", ...args), name: item.name }];
  });
}
