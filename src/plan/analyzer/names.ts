import { SparkError } from "../../types/errors.js";
import { STRING } from "../../types/sql-type.js";
import { columnRef, literal, type Expr } from "../expression.js";
import type { UnresolvedPlan } from "../unresolved-plan.js";
import { sameName, type Environment } from "./environment.js";
import { dottedName, quotedName, textOf, unresolvedColumn } from "./faults.js";
import { groupingCall } from "./grouping-sets.js";
import type { Column, Resolved } from "./resolved.js";
import type { ExprOf, Match, Scope } from "./scope.js";

/** Functions that may be written without parentheses. */
const BARE_FUNCTIONS = new Set(["current_date", "current_timestamp", "current_user", "user", "session_user"]);
const MAX_QUALIFIER = 3;

const indexes = new WeakMap<readonly Column[], Map<string, Column[]>>();

export function columnsNamed(columns: readonly Column[], name: string, { analysis }: Environment): readonly Column[] {
  let index = indexes.get(columns);
  if (!index) {
    indexes.set(columns, (index = new Map<string, Column[]>()));
    for (const column of columns) {
      const key = analysis.fold(column.attribute.name);
      if (!index.get(key)?.push(column)) index.set(key, [column]);
    }
  }
  return index.get(analysis.fold(name)) ?? [];
}

export function hasQualifier({ qualifier }: Column, written: readonly string[], env: Environment): boolean {
  const skipped = qualifier.length - written.length;
  return skipped >= 0 && written.every((part, i) => sameName(part, qualifier[skipped + i], env));
}

export const fullName = ({ qualifier, attribute }: Column): string[] => [...qualifier, attribute.name];

export const matchOf = (column: Column, name: string, fields: readonly string[]): Match => ({
  expr: columnRef(column.attribute),
  name,
  fields,
  column,
});

function search(
  columns: readonly Column[],
  { parts, exact }: ExprOf<"name">,
  least: number,
  env: Environment,
): Match | undefined {
  for (let length = Math.min(parts.length - 1, MAX_QUALIFIER); length >= least; length--) {
    const qualifier = parts.slice(0, length);
    const alike = columnsNamed(columns, parts[length], env).filter((column) => hasQualifier(column, qualifier, env));
    const same = exact ? alike.filter(({ attribute }) => attribute.name === parts[length]) : [];
    const found = same.length > 0 ? same : alike;
    if (found.length === 0) continue;
    if (found.every(({ identity }) => identity === found[0].identity))
      return matchOf(found[0], parts[length], parts.slice(length + 1));
    const choices = found.map((column) => quotedName(fullName(column))).sort();
    throw new SparkError(
      "AMBIGUOUS_REFERENCE",
      `Reference ${quotedName(parts)} is ambiguous, could be: [${choices.join(", ")}].`,
    );
  }
  return undefined;
}

/** The nodes below that were made from `origin`, nearest first, each with its depth. */
function* occurrences(input: Resolved, origin: UnresolvedPlan): Generator<[Resolved, number]> {
  // The two sides of a join are its condition's input, and both count as depth 0.
  let level = input.lineage?.node.kind === "join" && input.lineage.node !== origin ? input.lineage.inputs : [input];
  for (let depth = 0; level.length > 0; depth++) {
    for (const resolved of level) if (resolved.lineage?.node === origin) yield [resolved, depth];
    level = level.flatMap(({ lineage }) => (lineage && lineage.node !== origin ? lineage.inputs : []));
  }
}

/** What `pick` gives for the one node below that was made from `origin`. */
export function fromOrigin<T>(
  input: Resolved,
  origin: UnresolvedPlan,
  name: string,
  pick: (source: Resolved) => T | undefined,
): T | undefined {
  let best: { value: T; depth: number } | undefined;
  for (const [source, depth] of occurrences(input, origin)) {
    if (best?.depth === 0 && depth > 0) break;
    const value = pick(source);
    if (value === undefined) continue;
    if (best)
      throw new SparkError(
        "AMBIGUOUS_COLUMN_REFERENCE",
        `Column ${name} is ambiguous, since its Dataset is on both sides of a join. ` +
          'Give each side an alias, and name the column by it: `df.as("a").join(df.as("b"), col("a.id").gt(col("b.id")))`.',
      );
    best = { value, depth };
  }
  return best?.value;
}

/** The column of the input that was once `earlier`. */
export function laterForm(earlier: Column, input: Resolved): Column | undefined {
  const isSame = ({ identity }: Column): boolean => identity === earlier.identity;
  return input.columns.find(isSame) ?? input.hidden?.find(isSame);
}

/** Looks for a name among the columns of one node. */
export function findColumn(name: ExprOf<"name">, input: Resolved, env: Environment): Match | undefined {
  const { parts, origin } = name;
  if (!origin || origin === input.lineage?.node)
    return search(input.columns, name, 0, env) ?? (input.hidden && search(input.hidden, name, 1, env));
  return fromOrigin(input, origin, quotedName(parts), (source) => {
    const match = findColumn({ ...name, origin: undefined }, source, env);
    const column = match?.column && laterForm(match.column, input);
    return column && matchOf(column, match.name, match.fields);
  });
}

const findLocal = (name: ExprOf<"name">, scope: Scope): Match | undefined =>
  scope.find ? scope.find(name, scope) : findColumn(name, scope.input, scope.env);

function findParameter({ parts, origin }: ExprOf<"name">, { parameters, env }: Scope): Match | undefined {
  const parameter = origin ? undefined : parameters?.find(({ name }) => sameName(name, parts[0], env));
  return parameter && { expr: columnRef(parameter), name: "namedlambdavariable()", fields: parts.slice(1) };
}

function findBareFunction({ parts, at }: ExprOf<"name">, scope: Scope): Match | undefined {
  const name = parts.length === 1 ? parts[0].toLowerCase() : "";
  if (name === "grouping__id") return { expr: groupingCall("grouping_id", [], scope.env), name: parts[0], fields: [] };
  if (!BARE_FUNCTIONS.has(name)) return undefined;
  const expr = scope.resolve({ kind: "call", name, args: [], at }, scope);
  return { expr, name: textOf(expr), fields: [], isFunction: true };
}

/** Notes that a subquery reads a column of the query around it. */
export function outerMatch(match: Match, { outer }: Environment): Match {
  if (match.expr.kind === "column") outer?.references.push(match.expr);
  return { ...match, isOuter: true, name: `outer(${dottedName([...(match.column?.qualifier ?? []), match.name])})` };
}

/** In an outer query and in ORDER BY, Spark reports an ambiguous name as one that it did not find. */
export function ambiguousAsUnresolved<T>(find: () => T): T {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof SparkError) || error.condition !== "AMBIGUOUS_REFERENCE") throw error;
    throw new SparkError("UNRESOLVED_COLUMN.WITH_SUGGESTION", error.reason);
  }
}

function findOuter(name: ExprOf<"name">, { env, inAggregate }: Scope): Match | undefined {
  const { outer } = env;
  const match = outer && ambiguousAsUnresolved(() => findLocal(name, { ...outer.scope, inAggregate }));
  return match && outerMatch(match, env);
}

function findName(name: ExprOf<"name">, scope: Scope): Match | undefined {
  return (
    findParameter(name, scope) ??
    findLocal(name, scope) ??
    findBareFunction(name, scope) ??
    scope.findAlias?.(name, scope) ??
    findOuter(name, scope)
  );
}

export function extractField(base: Expr, name: string, { binding }: Environment): Expr {
  return binding.call("extract_value", base, { ...literal(name, STRING), text: name });
}

export function exprOfMatch({ expr, name, fields, namesFields }: Match, env: Environment): Expr {
  const value = fields.reduce<Expr>((base, field) => extractField(base, field, env), { ...expr, text: name });
  return namesFields ? { ...value, text: name } : value;
}

export function requireName(name: ExprOf<"name">, scope: Scope): Match {
  const match = findName(name, scope);
  if (match) return match;
  const { origin, parts } = name;
  if (origin && scope.input.lineage && occurrences(scope.input, origin).next().done)
    throw new SparkError(
      "CANNOT_RESOLVE_DATAFRAME_COLUMN",
      `The column ${quotedName(parts)} belongs to a Dataset that is no part of this one.`,
    );
  throw unresolvedColumn(parts, scope.input.columns.map(fullName));
}
