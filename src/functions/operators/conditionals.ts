import type { Code } from "../../codegen/code-writer.js";
import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext, CallSite, Emitter } from "../../plan/function-definition.js";
import { BOOLEAN, type SqlType } from "../../types/sql-type.js";
import { commonTypeOf } from "../../values/coercion.js";
import { plainArguments } from "../bind-arguments.js";
import { differentTypes, unexpectedType } from "../bind-errors.js";
import { scalar } from "../define.js";
import { assign } from "../emit.js";
import * as P from "../parameters.js";
import { commonType, computed } from "../results.js";
import { emitSteps } from "./steps.js";

// The arguments of CASE are conditions and values in turn, then any ELSE value.
const isCondition = (index: number, count: number): boolean => index % 2 === 0 && index < count - 1;
const valuesOf = (args: readonly Expr[]): Expr[] => args.filter((_, index) => !isCondition(index, args.length));

function caseType(args: readonly Expr[], context: BindContext, name = "CASE"): SqlType {
  const values = valuesOf(args);
  const type = commonTypeOf(
    values.map((value) => value.type),
    context.settings.ansi,
  );
  if (!type) throw differentTypes(name, values);
  return type;
}

function coerceCase(site: CallSite, context: BindContext): Expr[] {
  const args = plainArguments(site);
  const name = site.name === "when" ? "CASE" : site.name;
  const type = caseType(args, context, name);
  return args.map((arg, index) => {
    if (!isCondition(index, args.length)) return context.cast(arg, type);
    const isNullTest = arg.type.kind === "null" && name === "if";
    if (arg.type.kind !== "boolean" && !isNullTest) throw unexpectedType(name, index, "BOOLEAN", arg);
    return context.cast(arg, BOOLEAN);
  });
}

function caseText(args: readonly string[]): string {
  const keyword = (index: number): string =>
    index % 2 === 1 ? "THEN" : isCondition(index, args.length) ? "WHEN" : "ELSE";
  return `CASE ${args.map((arg, index) => `${keyword(index)} ${arg}`).join(" ")} END`;
}

function emitCase({ args, type, nullable }: Call, emitter: Emitter): Code {
  const result = emitter.result(type);
  const give = (expr: Expr): void => assign(result, emitter.emit(expr), emitter);
  emitSteps(
    args.filter((_, index) => index % 2 === 0),
    emitter,
    (code, stop, step) => {
      if (!isCondition(2 * step, args.length)) return assign(result, code, emitter);
      emitter.branch(`if (!${code.isNull} && ${code.value})`, () => {
        give(args[2 * step + 1]);
        emitter.writer.line(stop);
      });
    },
  );
  return nullable ? result : { value: result.value, isNull: "false" };
}

/**
 * The value that follows the first true condition; else the ELSE value, or NULL.
 * @example
 * ```sql
 * SELECT CASE WHEN 1 > 2 THEN 'a' WHEN 2 > 1 THEN 'b' END -- b
 * ```
 */
export const caseWhen = scalar({
  name: "when",
  params: [P.any, P.any, P.rest(P.any)],
  returns: computed(caseType),
  nullable: "maybe",
  isNullable: (args) => args.length % 2 === 0 || valuesOf(args).some((value) => value.nullable),
  coerce: coerceCase,
  text: caseText,
  emit: emitCase,
});

/**
 * The second argument if the first is true, and else the third.
 * @example
 * ```sql
 * SELECT if(2 > 1, 'yes', 'no') -- yes
 * ```
 */
export const ifElse = scalar({
  name: "if",
  params: [P.any, P.common(P.any), P.common(P.any)],
  returns: commonType,
  nullable: "maybe",
  coerce: coerceCase,
  text: (args) => `(IF(${args.join(", ")}))`,
  rewrite: (args, context) => context.call("when", ...args),
});
