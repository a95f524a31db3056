import { SparkError, unsupported } from "../../types/errors.js";
import { BOOLEAN, INT } from "../../types/sql-type.js";
import { columnRef, literal, newAttribute, type Expr } from "../expression.js";
import type { FunctionDefinition, PendingLambda } from "../function-definition.js";
import type { UnresolvedCall, UnresolvedExpr } from "../unresolved-expression.js";
import { idsOf, someExpr } from "../walk.js";
import { withCharsPadded } from "./char-padding.js";
import { absentFamilyOf } from "./absent-functions.js";
import { columnsUsed } from "./columns-used.js";
import type { Environment } from "./environment.js";
import { didYouMean, quoted, quotedName, textOf } from "./faults.js";
import { groupingCall } from "./grouping-sets.js";
import { attributeFor, checkOrderable } from "./nodes.js";
import { hasAggregate, isAggregate, isGenerator, isRandom } from "./placement.js";
import type { ExprOf, Scope } from "./scope.js";
import { expandStar } from "./stars.js";

/** Where a call stands, for the kinds of function that may stand only there. `aggregate` is for a macro found to be one. */
export type CallPlace = "value" | "window" | "generator" | "aggregate";

export function findDefinition(
  call: UnresolvedCall,
  { typed, analysis: { context } }: Environment,
): FunctionDefinition | undefined {
  const name = call.name.toLowerCase();
  return call.definition ?? (typed ? context.findBuiltin?.(name) : undefined) ?? context.findFunction(name);
}

function requireDefinition(call: UnresolvedCall, env: Environment): FunctionDefinition {
  const definition = findDefinition(call, env);
  if (definition) return definition;
  const name = quotedName([call.name]);
  if (call.name.toLowerCase() === "range")
    throw new SparkError("NOT_A_SCALAR_FUNCTION", `${name} gives a table, so it belongs in FROM.`);
  const family = absentFamilyOf(call.name);
  if (family) throw unsupported(`The function ${name}, like the others for ${family},`);
  const hint = didYouMean(call.name, env.analysis.context.functionNames());
  throw new SparkError("UNRESOLVED_ROUTINE", `Cannot resolve the function ${name}.${hint}`);
}

export function resolveCall(call: UnresolvedCall, outerScope: Scope, place: CallPlace = "value"): Expr {
  const { env } = outerScope;
  const name = call.name.toLowerCase();
  if (name === "grouping" || name === "grouping_id") {
    const args = call.args.map((arg) => outerScope.resolve(arg, outerScope));
    return groupingCall(name, args, env);
  }
  const definition = requireDefinition(call, env);
  const aggregates = place === "aggregate" || (definition.kind === "aggregate" && place !== "window");
  const scope = aggregates ? { ...outerScope, inAggregate: true } : outerScope;
  const site = {
    name,
    ...resolveArguments(call, name, scope),
    argNames: call.argNames,
    distinct: call.distinct,
    filter: call.filter && checkFilter(scope.resolve(call.filter, scope), env),
    withinGroup: call.withinGroup?.map((key) => ({ ...key, expr: checkOrderable(scope.resolve(key.expr, scope)) })),
    ignoreNulls: call.ignoreNulls,
    isPrefix: call.isPrefix,
    typed: call.typed === true || env.typed === true,
  };
  const expr = definition.bind(site, call.typed ? env.analysis.context.ansiBinding : env.binding);
  // A user's aggregate shows what it is only once it is bound, and names mean something else inside one.
  const isMacroAggregate =
    definition.kind === "macro" &&
    !aggregates &&
    place !== "window" &&
    hasAggregate(expr, env) &&
    !site.args.some((arg) => arg.kind === "pendingLambda" || hasAggregate(arg, env));
  if (isMacroAggregate) return resolveCall(call, outerScope, "aggregate");
  if (definition.kind === "window" && place !== "window")
    throw new SparkError(
      "WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE",
      `Window function ${quoted(expr)} requires an OVER clause.`,
    );
  if (place !== "generator" && definition.kind !== "scalar" && isGenerator(expr, env))
    throw new SparkError(
      "UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS",
      `The generator ${quoted(expr)} must be a whole item of a SELECT, or stand in FROM or LATERAL VIEW.`,
    );
  return aggregates && env.outer ? claimedByOuterQuery(expr, env) : expr;
}

/** `a.or(b).or(c)` is one call of three arguments, so that a long chain is not a deep tree. */
function operands(call: UnresolvedCall): readonly UnresolvedExpr[] {
  const groups: (readonly UnresolvedExpr[])[] = [];
  let args = call.args;
  for (let first = args.at(0); first?.kind === "call" && first.name === call.name; first = args.at(0)) {
    groups.push(args.slice(1));
    args = first.args;
  }
  return [args, ...groups.reverse()].flat();
}

function resolveArguments(
  call: UnresolvedCall,
  name: string,
  scope: Scope,
): { args: readonly (Expr | PendingLambda)[]; argAliases: (string | undefined)[] } {
  const only = call.args.length === 1 ? call.args[0] : undefined;
  if (name === "count" && only?.kind === "star" && !call.distinct && !only.except) {
    if (only.qualifier.length === 0) return { args: [{ ...literal(1, INT), text: "1" }], argAliases: [undefined] };
    if (expandStar(only, scope).some(({ column }) => column))
      throw new SparkError(
        "INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT",
        `count(${only.qualifier.join(".")}.*) is not allowed. Write count(*), or list the columns.`,
      );
  }
  if (name === "count" && call.args.length === 0 && call.at)
    throw new SparkError("WRONG_NUM_ARGS.WITH_SUGGESTION", "`count` needs an argument. To count rows, write count(*).");
  const args: (Expr | PendingLambda)[] = [];
  const argAliases: (string | undefined)[] = [];
  for (const arg of name === "and" || name === "or" ? operands(call) : call.args) {
    if (arg.kind === "star") {
      for (const item of expandStar(arg, scope)) {
        args.push(item.expr);
        argAliases.push(item.name);
      }
    } else {
      args.push(arg.kind === "lambda" ? pendingLambda(arg, scope) : scope.resolve(arg, scope));
      argAliases.push(aliasOf(arg));
    }
  }
  return { args: withCharsPadded(name, args, scope), argAliases };
}

function aliasOf(arg: UnresolvedExpr): string | undefined {
  if (arg.kind === "alias") return arg.names[0];
  if (arg.kind === "name") return arg.parts.at(-1);
  if (arg.kind === "resolved" && arg.expr.kind === "column") return arg.expr.name;
  if (arg.kind === "extract" && arg.key.kind === "literal" && typeof arg.key.value === "string") return arg.key.value;
  return undefined;
}

function pendingLambda({ parameters: names, body }: ExprOf<"lambda">, scope: Scope): PendingLambda {
  if (new Set(names.map((name) => scope.env.analysis.fold(name))).size < names.length)
    throw new SparkError(
      "INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES",
      `The parameters of a lambda need different names, and are: ${names.join(", ")}.`,
    );
  return {
    kind: "pendingLambda",
    arity: names.length,
    resolve(types) {
      if (types.length !== names.length)
        throw new SparkError(
          "INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH",
          `The lambda has ${names.length} parameters, and the function gives it ${types.length}.`,
        );
      const parameters = names.map((name, i) => newAttribute({ ...types[i], name }));
      const result = scope.resolve(body, { ...scope, parameters: [...parameters, ...(scope.parameters ?? [])] });
      if (someExpr(result, ({ kind }) => kind === "subquery"))
        throw new SparkError(
          "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION",
          "A lambda cannot hold a subquery.",
        );
      const own = idsOf(parameters);
      if (
        someExpr(
          result,
          (node) => (isAggregate(node) || node.kind === "over") && columnsUsed(node).some(({ id }) => own.has(id)),
        )
      )
        throw unsupported("An aggregate or a window function of a lambda's parameter");
      const text = `lambdafunction(${textOf(result)}${", namedlambdavariable()".repeat(names.length)})`;
      return { kind: "lambda", parameters, args: [result], type: result.type, nullable: result.nullable, text };
    },
  };
}

function checkFilter(filter: Expr, { binding }: Environment): Expr {
  const refuse = (condition: string, reason: string): never => {
    throw new SparkError(`INVALID_AGGREGATE_FILTER.${condition}`, `The FILTER ${quoted(filter)} ${reason}.`);
  };
  if (isRandom(filter)) refuse("NON_DETERMINISTIC", "is not deterministic");
  if (filter.type.kind !== "boolean" && filter.type.kind !== "null") refuse("NOT_BOOLEAN", "is not a boolean");
  if (someExpr(filter, ({ kind }) => kind === "over")) refuse("CONTAINS_WINDOW_FUNCTION", "holds a window function");
  if (someExpr(filter, isAggregate)) refuse("CONTAINS_AGGREGATE", "holds an aggregate");
  return binding.cast(filter, BOOLEAN);
}

/** An aggregate of only an outer query's columns is that query's, and to the subquery it is one more outer column. */
function claimedByOuterQuery(expr: Expr, { outer, analysis }: Environment): Expr {
  const outerIds = new Set(outer?.references.map(({ id }) => id));
  const used = columnsUsed(expr);
  if (!used.some(({ id }) => outerIds.has(id))) return expr;
  if (!used.every(({ id }) => outerIds.has(id)))
    throw new SparkError(
      "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES",
      `The aggregate ${quoted(expr)} reads columns of both the subquery and the query around it.`,
    );
  if (!outer?.scope.lendsAggregates)
    throw new SparkError(
      "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE",
      `The aggregate ${quoted(expr)} reads only columns of the query around its subquery, which does not aggregate here.`,
    );
  const attribute = attributeFor(expr);
  analysis.outerAggregates.set(attribute.id, expr);
  return columnRef(attribute);
}
