import type { Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { structType, type RecordType } from "../../types/sql-type.js";
import { typeMismatch, wrongArgumentCount } from "../bind-errors.js";
import { boundCall, isFoldable, textOf } from "../calls.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { byRewrite } from "../results.js";

function memberName(arg: Expr, index: number, site: CallSite): string {
  return site.argAliases?.[index] ?? (arg.kind === "column" ? arg.name : `col${index + 1}`);
}

const recordOf = (names: readonly string[], values: readonly Expr[]): RecordType =>
  structType(values.map(({ type, nullable }, index) => ({ name: names[index], type, nullable })));

/** Every struct is built by this call, whose arguments are the fields and whose type has their names. */
const structCall = (names: readonly string[], values: readonly Expr[], context: BindContext): Expr =>
  boundCall("struct", values, { type: recordOf(names, values), nullable: false }, context);

/**
 * A struct of its arguments. A field is named after its column or alias, and else `col1`, `col2` and so on.
 * @example
 * ```sql
 * SELECT struct(1 AS id, 'a').col2 -- a
 * ```
 */
export const struct = scalar({
  name: "struct",
  params: [P.rest(P.any)],
  returns: byRewrite(),
  nullable: "never",
  seesNulls: true,
  rewrite: (args, context, site) =>
    structCall(
      args.map((arg, index) => memberName(arg, index, site)),
      args,
      context,
    ),
  inline: (fields) => `[${fields.join(", ")}]`,
});

function fieldName(name: Expr, context: BindContext): string {
  if (name.type.kind !== "string" || !isFoldable(name)) {
    const reason = `each name must be constant text, and "${textOf(name)}" is not.`;
    throw typeMismatch("CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING", "named_struct", reason);
  }
  const text = name.kind === "literal" ? name.value : context.evaluate(name);
  if (text === null) throw typeMismatch("UNEXPECTED_NULL", "named_struct", "a field's name must not be NULL.");
  return text as string;
}

/**
 * A struct from names and values in turn.
 * @example
 * ```sql
 * SELECT named_struct('x', 1, 'y', 2).y -- 2
 * ```
 */
export const namedStruct = scalar({
  name: "named_struct",
  params: [P.rest(P.any)],
  returns: byRewrite(),
  nullable: "never",
  rewrite(args, context) {
    if (args.length % 2 === 1) throw wrongArgumentCount("named_struct", "an even number of", args.length);
    const names = args.filter((_, index) => index % 2 === 0).map((name) => fieldName(name, context));
    return structCall(
      names,
      args.filter((_, index) => index % 2 === 1),
      context,
    );
  },
});
