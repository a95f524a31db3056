import type { Code } from "../../codegen/code-writer.js";
import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext, CallSite, Emitter } from "../../plan/function-definition.js";
import { commonTypeOf, widerTypeKeepingText } from "../../values/coercion.js";
import { plainArguments } from "../bind-arguments.js";
import { differentTypes } from "../bind-errors.js";
import { scalar } from "../define.js";
import { assign } from "../emit.js";
import * as P from "../parameters.js";
import { commonType } from "../results.js";
import { comparisonCode } from "./comparison-code.js";
import { checkOrderable } from "./comparison-operands.js";

function coerce(site: CallSite, context: BindContext): Expr[] {
  const args = plainArguments(site);
  const type = commonTypeOf(
    args.map((arg) => arg.type),
    context.settings.ansi,
    widerTypeKeepingText,
  );
  if (!type) throw differentTypes(site.name, args);
  checkOrderable(site.name, type);
  return args.map((arg) => context.cast(arg, type));
}

function emit(call: Call, emitter: Emitter): Code {
  const { writer } = emitter;
  const best = emitter.result(call.type);
  for (const arg of call.args) {
    const code = emitter.emit(arg);
    const isBetter = comparisonCode(call.name === "least" ? "<" : ">", [code.value, best.value], [arg], writer);
    writer.block(`if (!${code.isNull} && (${best.isNull} || ${isBetter}))`, () => assign(best, code, emitter));
  }
  return call.nullable ? best : { value: best.value, isNull: "false" };
}

const candidate = P.common(P.any);
const extreme = {
  params: [candidate, candidate, P.rest(candidate)],
  returns: commonType,
  nullable: "ifAll",
  coerce,
  emit,
} as const;

/**
 * The greatest of its arguments, leaving out NULLs.
 * @example
 * ```sql
 * SELECT greatest(3, NULL, 8) -- 8
 * ```
 */
export const greatest = scalar({ name: "greatest", ...extreme });

/**
 * The least of its arguments, leaving out NULLs.
 * @example
 * ```sql
 * SELECT least('pear', 'fig') -- fig
 * ```
 */
export const least = scalar({ name: "least", ...extreme });
