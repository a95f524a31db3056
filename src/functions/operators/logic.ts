import type { Code } from "../../codegen/code-writer.js";
import type { Call, Expr } from "../../plan/expression.js";
import type { Emitter } from "../../plan/function-definition.js";
import { BOOLEAN } from "../../types/sql-type.js";
import { boundCall } from "../calls.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import type { ScalarSpec } from "../specs.js";
import { emitSteps } from "./steps.js";

const params = [P.boolean, P.rest(P.boolean)] as const;

/** Spark parses a chain of terms to a balanced tree. */
function chainText(word: string, terms: readonly string[]): string {
  if (terms.length === 1) return terms[0];
  const half = Math.ceil(terms.length / 2);
  return `(${chainText(word, terms.slice(0, half))} ${word} ${chainText(word, terms.slice(half))})`;
}

/** `decisive` is the value of a term that settles the result: false for AND, and true for OR. */
function emitConnective({ args }: Call, decisive: boolean, emitter: Emitter): Code {
  const { writer } = emitter;
  const value = writer.variable(String(!decisive));
  const isNull = writer.variable("false");
  let mayBeNull = false;
  emitSteps(args, emitter, (term, stop) => {
    if (term.isNull !== "false") writer.line(`if (${term.isNull}) ${isNull} = true; else`);
    writer.line(`if (${decisive ? "" : "!"}${term.value}) { ${value} = ${decisive}; ${isNull} = false; ${stop} }`);
    mayBeNull ||= term.isNull !== "false";
  });
  return { value, isNull: mayBeNull ? isNull : "false" };
}

function connective(name: "and" | "or"): ScalarSpec<typeof params, typeof BOOLEAN, "ifAny", false> {
  const termsOf = (expr: Expr): readonly Expr[] => (expr.kind === "call" && expr.name === name ? expr.args : [expr]);
  return {
    name,
    params,
    returns: BOOLEAN,
    text: (args) => chainText(name.toUpperCase(), args),
    rewrite: (args, context) =>
      args.length === 1
        ? args[0]
        : boundCall(
            name,
            args.flatMap(termsOf),
            { type: BOOLEAN, nullable: args.some((arg) => arg.nullable) },
            context,
          ),
    emit: (call, emitter) => emitConnective(call, name === "or", emitter),
  };
}

/**
 * False if any term is false; else NULL if any is NULL; else true.
 * @example
 * ```sql
 * SELECT NULL AND false -- false
 * ```
 */
export const and = scalar(connective("and"));

/**
 * True if any term is true; else NULL if any is NULL; else false.
 * @example
 * ```sql
 * SELECT NULL OR false -- NULL
 * ```
 */
export const or = scalar(connective("or"));

/**
 * Turns true to false and false to true.
 * @example
 * ```sql
 * SELECT not(1 > 2) -- true
 * ```
 */
export const not = scalar({
  name: "not",
  aliases: ["!"],
  params: [P.boolean],
  returns: BOOLEAN,
  text: ([value]) => `(NOT ${value})`,
  inline: ([value]) => `!${value}`,
});
