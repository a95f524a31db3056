import { SparkError } from "../../types/errors.js";
import { columnRef, type Attribute, type Expr } from "../expression.js";
import type { UnresolvedExpr } from "../unresolved-expression.js";
import { someExpr } from "../walk.js";
import type { Block, Item } from "./block.js";
import { resolveCall } from "./calls.js";
import { columnsUsed } from "./columns-used.js";
import type { Environment } from "./environment.js";
import { located, quoted, quotedName, textOf } from "./faults.js";
import { generationOf, type Generation } from "./generators.js";
import { exprOfMatch, requireName } from "./names.js";
import { attributeFor } from "./nodes.js";
import { checkNoGenerator, isGenerator } from "./placement.js";
import { columnWithId } from "./resolved.js";
import type { ExprOf, Match, Scope } from "./scope.js";
import { expandStar, type Named } from "./stars.js";

/** Resolves an expression of a clause other than the select list, and names it as Spark names a column. */
export function resolveNamed(node: UnresolvedExpr, clause: string, scope: Scope): Named {
  const named = resolveItem(node, scope);
  checkNoGenerator(named.expr, clause, scope.env);
  return named;
}

function resolveItem(node: UnresolvedExpr, scope: Scope): Named {
  try {
    switch (node.kind) {
      case "alias":
        return { expr: resolveItem(node.value, scope).expr, name: node.names[0] };
      case "name": {
        const match = requireName(node, scope);
        const expr = exprOfMatch(match, scope.env);

        const isOwn = match.fields.length === 0 && !match.isOuter;
        const name = match.isFunction ? match.name : node.parts[node.parts.length - 1];
        return { expr, name, column: isOwn ? match.column : undefined };
      }
      case "call": {
        const expr = resolveCall(node, scope, "generator");
        return { expr, name: textOf(expr) };
      }
      default: {
        const expr = scope.resolve(node, scope);
        const castName = node.kind === "cast" && node.value.kind === "name" ? columnName(node.value, scope) : undefined;
        const column =
          node.kind === "resolved" && expr.kind === "column" ? columnWithId(scope.input.columns, expr.id) : undefined;
        return { expr, name: castName ?? textOf(expr), column };
      }
    }
  } catch (error) {
    throw located(error, node.at);
  }
}

/** The name's last part, if it stands for a whole column. */
function columnName(name: ExprOf<"name">, scope: Scope): string | undefined {
  const { fields, isFunction } = requireName(name, { ...scope, env: withoutRecording(scope.env) });
  return fields.length === 0 && !isFunction ? name.parts.at(-1) : undefined;
}

const withoutRecording = (env: Environment): Environment =>
  env.outer ? { ...env, outer: { ...env.outer, references: [] } } : env;

/** The items of a SELECT, with stars expanded. Each may use the aliases of those before it. */
export class ItemList implements Pick<Block, "items" | "generations" | "hasLateralAliases"> {
  readonly items: Item[] = [];
  readonly generations: Generation[] = [];
  hasLateralAliases = false;
  private readonly aliases = new Map<string, Item[]>();
  private readonly scope: Scope;

  constructor(nodes: readonly UnresolvedExpr[], scope: Scope) {
    this.scope = { ...scope, findAlias: (name, inner) => this.findAlias(name, inner) };
    for (const node of nodes) {
      if (node.kind === "star") for (const named of expandStar(node, scope)) this.add(named, node);
      else this.add(resolveItem(node, this.scope), node);
    }
  }

  private add({ expr, name, column }: Named, node: UnresolvedExpr): void {
    const { env } = this.scope;
    const names = node.kind === "alias" ? node.names : [];
    if (isGenerator(expr, env)) {
      const alias = aliasIn(expr, this.items);
      if (alias) throw located(misplacedAlias(alias.name, "GENERATOR", "a generator"), node.at);
      const generation = generationOf(expr, names, false, env);
      this.generations.push(generation);
      for (const attribute of generation.generated) this.push({ expr: columnRef(attribute), attribute }, true);
      return;
    }
    if (names.length > 1)
      throw new SparkError("MULTI_ALIAS_WITHOUT_GENERATOR", `${quoted(expr)} is no generator, so it takes one alias.`);
    if (this.hasLateralAliases) this.checkWindows(expr);
    const isAlias = node.kind === "alias" || (node.kind === "name" && !column);
    this.push({ expr, attribute: attributeFor(expr, name), column, at: node.at }, isAlias);
  }

  private push(item: Item, isAlias: boolean): void {
    this.items.push(item);
    if (!isAlias) return;
    const key = this.scope.env.analysis.fold(item.attribute.name);
    if (!this.aliases.get(key)?.push(item)) this.aliases.set(key, [item]);
  }

  private findAlias(
    { parts: [name, ...fields], origin }: ExprOf<"name">,
    { env, inAggregate }: Scope,
  ): Match | undefined {
    const found = origin ? undefined : this.aliases.get(env.analysis.fold(name));
    if (!found) return undefined;
    if (found.length > 1)
      throw new SparkError(
        "AMBIGUOUS_LATERAL_COLUMN_ALIAS",
        `${found.length} earlier items are named ${quotedName([name])}.`,
      );
    if (inAggregate) throw misplacedAlias(name, "AGGREGATE_FUNC", "an aggregate");
    const [{ expr, attribute }] = found;
    this.hasLateralAliases = true;
    if (isGenerated(found[0])) return { expr, name, fields };
    // A constant stays one, for the functions that need it to be.
    const value = expr.kind === "literal" ? expr : columnRef(attribute);
    return { expr: value, name: `lateralAliasReference(${fields.at(-1) ?? name})`, fields, namesFields: true };
  }

  private checkWindows(expr: Expr): void {
    someExpr(expr, (node) => {
      if (node.kind !== "over") return false;
      const alias = aliasIn(node, this.items);
      if (alias) throw misplacedAlias(alias.name, "WINDOW", "a window function");
      return false;
    });
  }
}

/** Whether the item is a column that a generator gives. */
export const isGenerated = ({ expr, attribute }: Item): boolean => expr.kind === "column" && expr.id === attribute.id;

/** An item that the expression reads by its alias. A generator's columns are no aliases. */
function aliasIn(expr: Expr, items: readonly Item[]): Attribute | undefined {
  return columnsUsed(expr).find(({ id }) => items.some((item) => item.attribute.id === id && !isGenerated(item)));
}

/** What an item computes from the rows, for a place where the other items are not yet known. */
export function beforeGrouping({ expr }: Item, items: readonly Item[], place: "GROUP_BY" | "AGGREGATE_FUNC"): Expr {
  const alias = aliasIn(expr, items);
  if (alias) throw misplacedAlias(alias.name, place, place === "GROUP_BY" ? "GROUP BY" : "an aggregate");
  return expr;
}

const misplacedAlias = (name: string, condition: string, place: string): SparkError =>
  new SparkError(
    `UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_${condition}`,
    `The alias ${quotedName([name])} of an earlier item cannot be used in ${place}. Repeat its expression.`,
  );
