import type { Code, CodeWriter } from "../../codegen/code-writer.js";
import type { Call, Expr, Literal } from "../../plan/expression.js";
import type { BindContext, CallSite, Emitter } from "../../plan/function-definition.js";
import { BOOLEAN } from "../../types/sql-type.js";
import { commonTypeOf } from "../../values/coercion.js";
import { plainArguments } from "../bind-arguments.js";
import { differentTypes } from "../bind-errors.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { comparisonCode, isPrimitive } from "./comparison-code.js";
import { checkOrderable, constantIn, sameShape } from "./comparison-operands.js";
import { emitSteps } from "./steps.js";

/** Up to this many constants, comparing with each is faster than a Set. */
const MAX_COMPARED = 6;

function coerceList(site: CallSite, context: BindContext): readonly Expr[] {
  const given = plainArguments(site);
  const args = given.map((arg, index) => (index > 0 && constantIn(given[0].type, arg)) || arg);
  const isUniform = (list: readonly Expr[]): boolean => list.every(({ type }) => sameShape(type, list[0].type));
  const type = isUniform(args)
    ? undefined
    : commonTypeOf(
        given.map((arg) => arg.type),
        context.settings.ansi,
      );
  const cast = type ? given.map((arg) => context.cast(arg, type)) : args;
  if (!isUniform(cast)) throw differentTypes("in", given);
  checkOrderable("in", cast[0].type);
  return cast;
}

function constantsTest(value: string, subject: Expr, constants: readonly Literal[], writer: CodeWriter): string {
  const values = constants.map((item) => item.value).filter((item) => item !== null);
  // A Set, like Spark, takes NaN for NaN and -0 for 0.
  if (values.length > MAX_COMPARED) return `${writer.constant(new Set(values))}.has(${value})`;
  return (
    values.map((item) => comparisonCode("=", [value, writer.constant(item)], [subject], writer)).join(" || ") || "false"
  );
}

function emitIn({ args }: Call, emitter: Emitter): Code {
  const { writer } = emitter;
  if (args.length === 1) return { value: "false", isNull: "false" };
  const [subject, ...items] = args;
  const isConstant = (item: Expr): item is Literal => item.kind === "literal" && isPrimitive(item.type);
  const constants = items.filter(isConstant);
  const others = items.filter((item): boolean => !isConstant(item));
  const hasNull = constants.some((item) => item.value === null);

  const sought = emitter.emit(subject);
  const value = writer.variable(`!${sought.isNull} && (${constantsTest(sought.value, subject, constants, writer)})`);
  if (others.length === 0 && !hasNull) return { value, isNull: sought.isNull };
  const isNull = writer.variable(`${sought.isNull} || (${hasNull} && !${value})`);
  if (others.length === 0) return { value, isNull };
  emitter.branch(`if (!${sought.isNull} && !${value})`, () =>
    emitSteps(others, emitter, (item, stop) => {
      const equal = comparisonCode("=", [sought.value, item.value], [subject], writer);
      writer.line(
        `if (${item.isNull}) ${isNull} = true; else if (${equal}) { ${value} = true; ${isNull} = false; ${stop} }`,
      );
    }),
  );
  return { value, isNull: args.some((arg) => arg.nullable) ? isNull : "false" };
}

/**
 * Whether a value equals any in a list. If it equals none and the list holds NULL, the answer is NULL.
 * @example
 * ```sql
 * SELECT 2 IN (1, 2, 3), 4 IN (1, NULL) -- true | NULL
 * ```
 */
export const inList = scalar({
  name: "in",
  params: [P.any, P.rest(P.any)],
  returns: BOOLEAN,
  coerce: coerceList,
  text: ([value, ...items]) => `(${value} IN (${items.join(", ")}))`,
  emit: emitIn,
});
