// From a call as it was written to a resolved expression, as the function's spec says.
import type { AggregateCall, Expr } from "../plan/expression.js";
import type { BindContext, CallSite } from "../plan/function-definition.js";
import { SparkError } from "../types/errors.js";
import { BOOLEAN } from "../types/sql-type.js";
import {
  checkArgumentCount,
  checkUncast,
  conformArguments,
  plainArguments,
  positionArguments,
} from "./bind-arguments.js";
import { quoteType } from "./bind-errors.js";
import { applyRule, isNullableBy } from "./bind-result.js";
import { modeOf, textOf } from "./calls.js";
import type { ResultRule } from "./results.js";
import type { Nullability, Parameters, Spec } from "./specs.js";

export interface AnySpec extends Spec<Parameters, ResultRule, Nullability> {
  readonly clauses?: readonly string[];
  readonly volatile?: true;
}

function checkClauses(site: CallSite, { clauses = [] }: AnySpec, isAggregate: boolean): void {
  const refuse = (clause: string): never => {
    const reason = `The function \`${site.name}\` does not take ${clause}.`;
    throw new SparkError("INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX", reason);
  };
  if (site.distinct && !isAggregate) refuse("DISTINCT");
  if (site.filter && !isAggregate) refuse("a FILTER clause");
  if (site.withinGroup?.length && !clauses.includes("withinGroup")) refuse("WITHIN GROUP");
  if (site.ignoreNulls && !clauses.includes("ignoreNulls")) refuse("IGNORE NULLS");
}

function checkedArguments(spec: AnySpec, site: CallSite, context: BindContext): readonly Expr[] {
  // The keys of WITHIN GROUP become arguments only in `coerce`.
  const countsLate = Boolean(site.withinGroup?.length);
  if (!countsLate) checkArgumentCount(site.name, site.args.length, spec.params);
  const given = spec.coerce ? spec.coerce(site, context) : plainArguments(site);
  if (countsLate && given.length < spec.params.length) checkArgumentCount(site.name, given.length, spec.params);
  checkUncast(site, given, spec.params);
  return conformArguments(site.name, given, spec.params, context);
}

function callText(spec: AnySpec, args: readonly Expr[], site: CallSite, context: BindContext, bound: Expr): string {
  const texts = args.map((arg, index) => (index === 0 && site.distinct ? `DISTINCT ${textOf(arg)}` : textOf(arg)));
  const call = spec.text ? spec.text(texts, site, context, bound) : `${site.name}(${texts.join(", ")})`;
  return site.filter ? `${call} FILTER (WHERE ${textOf(site.filter)})` : call;
}

function filterOf({ filter }: CallSite, context: BindContext): Expr | undefined {
  if (!filter || filter.type.kind === "boolean") return filter;
  if (filter.type.kind === "null") return context.cast(filter, BOOLEAN);
  const reason = `The FILTER condition "${textOf(filter)}" must be BOOLEAN, but is ${quoteType(filter.type)}.`;
  throw new SparkError("INVALID_AGGREGATE_FILTER.NOT_BOOLEAN", reason);
}

/** Gives DISTINCT and FILTER to each aggregate in an expression. */
function withClauses(expr: Expr, distinct: boolean, filter: Expr | undefined, context: BindContext): Expr {
  if (!distinct && !filter) return expr;
  if (expr.kind !== "aggregate") {
    return { ...expr, args: expr.args.map((arg) => withClauses(arg, distinct, filter, context)) };
  }
  const call: AggregateCall = { ...expr, distinct: expr.distinct || distinct };
  if (!filter) return call;
  if (!call.filtered) return { ...call, filtered: true, args: [...call.args, filter] };
  return { ...call, args: call.args.with(-1, context.call("and", filter, call.args[call.args.length - 1])) };
}

export function bind(spec: AnySpec, kind: "call" | "aggregate", written: CallSite, context: BindContext): Expr {
  checkClauses(written, spec, kind === "aggregate");
  const site = positionArguments(written, spec.params);
  const args = checkedArguments(spec, site, context);
  const options = spec.options?.(args, context, site);
  const bound: Expr = spec.rewrite?.(args, context, site) ?? {
    name: spec.name,
    args,
    type: applyRule(spec.returns, args, spec.params, context).type,
    // An aggregate of no rows is NULL, whatever its arguments.
    nullable:
      spec.isNullable?.(args, context) ??
      (kind === "aggregate" ? spec.nullable !== "never" : isNullableBy(spec.nullable ?? "ifAny", args)),
    mode: modeOf(context),
    ...(options !== undefined && { options }),
    ...(spec.volatile && { volatile: spec.volatile }),
    ...(kind === "aggregate" ? { kind, distinct: false, filtered: false } : { kind }),
  };
  const text = callText(spec, args, site, context, bound);
  return { ...withClauses(bound, site.distinct === true, filterOf(site, context), context), text };
}
