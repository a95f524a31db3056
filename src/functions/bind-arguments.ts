// Puts a call's arguments in order, counts them, and casts them to what its parameters take.
import { literal, type Expr } from "../plan/expression.js";
import type { BindContext, CallSite } from "../plan/function-definition.js";
import { SparkError } from "../types/errors.js";
import { NULL } from "../types/sql-type.js";
import { canCastImplicitly, commonTypeOf } from "../values/coercion.js";
import { differentTypes, notConstant, unexpectedType, wrongArgumentCount } from "./bind-errors.js";
import { isFoldable, textOf } from "./calls.js";
import type { Parameter } from "./parameters.js";
import type { Parameters } from "./specs.js";

const fallbackOf = ({ fallbackValue, fallbacks }: Parameter): Expr =>
  literal(fallbackValue ?? null, fallbacks[0] ?? NULL);

/** Moves named arguments to their parameters' positions. */
export function positionArguments(site: CallSite, params: Parameters): CallSite {
  const { name: functionName, argNames = [] } = site;
  const firstNamed = argNames.findIndex((name) => name !== undefined);
  if (firstNamed < 0) return site;
  const fault = (condition: string, reason: string): SparkError =>
    new SparkError(condition, `Cannot call \`${functionName}\`: ${reason}.`);
  const names = params.flatMap(({ name }) => name ?? []);
  if (names.length === 0) throw fault("NAMED_PARAMETERS_NOT_SUPPORTED", "its parameters have no names");

  const args: (CallSite["args"][number] | undefined)[] = site.args.slice(0, firstNamed);
  for (let index = firstNamed; index < site.args.length; index++) {
    const name = argNames[index];
    if (name === undefined)
      throw fault("UNEXPECTED_POSITIONAL_ARGUMENT", "an argument with no name follows a named one");
    const position = params.findIndex((param) => param.name?.toLowerCase() === name.toLowerCase());
    if (position < 0) {
      throw fault("UNRECOGNIZED_PARAMETER_NAME", `it has no parameter \`${name}\`, only ${names.join(", ")}`);
    }
    if (args[position]) {
      const kind = position < firstNamed ? "BOTH_POSITIONAL_AND_NAMED" : "DOUBLE_NAMED_ARGUMENT_REFERENCE";
      throw fault(`DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.${kind}`, `\`${name}\` is given twice`);
    }
    args[position] = site.args[index];
  }
  const missing = params.find((param, index) => !args[index] && !param.isOptional && !param.isRest);
  if (missing) throw fault("REQUIRED_PARAMETER_NOT_FOUND", `\`${missing.name}\` is not given`);
  const placed = Array.from(args, (arg, index) => arg ?? fallbackOf(params[index]));
  return { ...site, args: placed, argNames: undefined, argAliases: undefined };
}

export function checkArgumentCount(functionName: string, count: number, params: Parameters): void {
  const least = params.filter((param) => !param.isOptional && !param.isRest).length;
  const most = params.at(-1)?.isRest ? Infinity : params.length;
  if (count >= least && count <= most) return;
  const expected = least === most ? least : most === Infinity ? `${least} or more` : `${least} to ${most}`;
  throw wrongArgumentCount(functionName, expected, count);
}

/** The arguments of a function that takes no lambda. */
export function plainArguments({ name, args }: CallSite): readonly Expr[] {
  if (args.some((arg) => arg.kind === "pendingLambda")) {
    throw new SparkError(
      "INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION",
      `\`${name}\` does not take a lambda function.`,
    );
  }
  return args as readonly Expr[];
}

export const parameterAt = (params: Parameters, index: number): Parameter | undefined =>
  params[index] ?? (params.at(-1)?.isRest ? params.at(-1) : undefined);

/** Casts argument `index` of a function to a type that the parameter takes, or throws. */
export function castArgument(
  functionName: string,
  index: number,
  arg: Expr,
  param: Parameter,
  context: BindContext,
): Expr {
  if (param.accepts(arg.type)) return arg;
  const target = param.fallbacks.find((type) => canCastImplicitly(arg.type, type, context.settings.ansi));
  if (target) return context.cast(arg, target);
  throw unexpectedType(functionName, index, param.expected, arg);
}

export function checkUncast({ name, typed }: CallSite, args: readonly Expr[], params: Parameters): void {
  if (typed) return;
  for (const [index, arg] of args.entries()) {
    const param = parameterAt(params, index);
    if (param?.isUncast && arg.type.kind !== "null" && !param.accepts(arg.type))
      throw unexpectedType(name, index, param.expected, arg);
  }
}

function castCommon(
  functionName: string,
  args: readonly Expr[],
  params: Parameters,
  context: BindContext,
): readonly Expr[] {
  if (!params.some((param) => param.isCommon)) return args;
  const isCommon = (_: Expr, index: number): boolean => parameterAt(params, index)?.isCommon === true;
  const shared = args.filter(isCommon);
  const type = commonTypeOf(
    shared.map((arg) => arg.type),
    context.settings.ansi,
  );
  if (!type) throw differentTypes(functionName, shared);
  return args.map((arg, index) => (isCommon(arg, index) ? context.cast(arg, type) : arg));
}

/** Casts each argument, folds the constant ones, and adds the defaults of those left out. */
export function conformArguments(
  functionName: string,
  given: readonly Expr[],
  params: Parameters,
  context: BindContext,
): Expr[] {
  const args = castCommon(functionName, given, params, context).map((arg, index) => {
    const param = parameterAt(params, index);
    if (!param || arg.kind === "lambda") return arg;
    const cast = castArgument(functionName, index, arg, param, context);
    if (!param.isConstant || cast.kind === "literal") return cast;
    if (!isFoldable(cast)) throw notConstant(functionName, index, arg);
    return { ...literal(context.evaluate(cast), cast.type), text: textOf(cast) };
  });
  while (params[args.length]?.fallbackValue !== undefined) args.push(fallbackOf(params[args.length]));
  return args;
}
