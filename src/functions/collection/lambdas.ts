// Binds the lambdas of higher-order functions.
import { newAttribute, type Expr, type Lambda } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { BOOLEAN, field, INT, type Field, type MappingType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { unexpectedType } from "../bind-errors.js";
import { textOf } from "../calls.js";
import * as P from "../parameters.js";
import { elementType, holdsNulls } from "./elements.js";

export type Slot = Omit<Field, "name">;

export const lambda = P.matching<(...args: Value[]) => Value, unknown>("a lambda", () => true);

export const VARIABLE_TEXT = "namedlambdavariable()";
export const lambdaText = (body: string, arity: number): string =>
  `lambdafunction(${body}${`, ${VARIABLE_TEXT}`.repeat(arity)})`;

/** A lambda that binding itself makes. */
export function lambdaOver(slots: readonly Slot[], build: (parameters: Lambda["parameters"]) => Expr): Lambda {
  const parameters = slots.map((slot) => newAttribute({ ...slot, name: "x" }));
  const body = build(parameters);
  const text = lambdaText(textOf(body), slots.length);
  return { kind: "lambda", parameters, args: [body], type: body.type, nullable: body.nullable, text };
}

/** Argument `index`, as a function of the slots. Spark takes any other expression for one that ignores them. */
export function lambdaAt({ args }: CallSite, index: number, slots: readonly Slot[]): Lambda {
  const arg = args[index];
  if (arg.kind === "pendingLambda") return arg.resolve(slots);
  return arg.kind === "lambda" ? arg : lambdaOver(slots, () => arg);
}

export function conditionAt(site: CallSite, index: number, slots: readonly Slot[], context: BindContext): Lambda {
  const test = lambdaAt(site, index, slots);
  if (test.type.kind !== "boolean" && test.type.kind !== "null")
    throw unexpectedType(site.name, index, "BOOLEAN", test);
  return { ...test, type: BOOLEAN, args: [context.cast(test.args[0], BOOLEAN)] };
}

/** An argument that stands before the lambdas. */
export function inputAt(site: CallSite, index: number, parameter: P.Parameter, context: BindContext): Expr {
  const [input] = plainArguments({ ...site, args: [site.args[index]] });
  return castArgument(site.name, index, input, P.withoutFallbacks(parameter), context);
}

export const elementSlot = (list: Expr): Slot => ({ type: elementType(list), nullable: holdsNulls(list) });

/** An element, and its index if the lambda in the second argument asks for that. */
export function indexedSlots(list: Expr, { args: [, written] }: CallSite): Slot[] {
  const hasIndex = written.kind === "pendingLambda" && written.arity === 2;
  return hasIndex ? [elementSlot(list), { type: INT, nullable: false }] : [elementSlot(list)];
}

export function entryFields({ type }: Expr): [key: Field, value: Field] {
  const { key, value, valueContainsNull } = type as MappingType;
  return [field("key", key, false), field("value", value, valueContainsNull)];
}
