import { type Expr, literal } from "../plan/expression.js";
import type { BindContext } from "../plan/function-definition.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import { SparkError } from "../types/errors.js";
import { STRING, typeSql } from "../types/sql-type.js";
import { macroNode, nameParts } from "./nodes.js";

export type Member = readonly [name: string, value: Expr];

export function structOf(members: readonly Member[], context: BindContext): Expr {
  return context.call("named_struct", ...members.flatMap(([name, value]) => [literal(name, STRING), value]));
}

/** The struct with the field at `path` set to `value`, or left out if there is none. */
function updated(
  struct: Expr,
  [name, ...inner]: readonly string[],
  value: Expr | undefined,
  context: BindContext,
): Expr {
  if (struct.type.kind !== "struct") {
    throw new SparkError(
      "DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE",
      `Only a struct has a field "${name}" to change, and this is ${typeSql(struct.type)}.`,
    );
  }
  const isNamed = (other: string): boolean =>
    context.settings.caseSensitive ? other === name : other.toLowerCase() === name.toLowerCase();
  const fieldOf = (field: string): Expr => context.call("extract_value", struct, literal(field, STRING));
  const replacement = inner.length > 0 ? updated(fieldOf(name), inner, value, context) : value;
  const added: Member[] = replacement ? [[name, replacement]] : [];
  const { fields } = struct.type;
  const members = fields.flatMap((field): Member[] =>
    isNamed(field.name) ? added : [[field.name, fieldOf(field.name)]],
  );
  if (!fields.some((field) => isNamed(field.name))) members.push(...added);
  if (members.length === 0)
    throw new SparkError("DATATYPE_MISMATCH.CANNOT_DROP_ALL_FIELDS", "A struct must keep at least one field.");
  const result = structOf(members, context);
  return struct.nullable ? context.call("when", context.call("isnotnull", struct), result) : result;
}

export function withFieldNode(struct: UnresolvedExpr, name: string, value: UnresolvedExpr): UnresolvedExpr {
  return macroNode("update_fields", [struct, value], (args, context) => ({
    ...updated(args[0], nameParts(name), args[1], context),
    text: `update_fields(${args[0].text}, WithField(${args[1].text}))`,
  }));
}

export function dropFieldsNode(struct: UnresolvedExpr, names: readonly string[]): UnresolvedExpr {
  return macroNode("update_fields", [struct], ([whole], context) => ({
    ...names.reduce((left, name) => updated(left, nameParts(name), undefined, context), whole),
    text: `update_fields(${whole.text}${", dropfield()".repeat(names.length)})`,
  }));
}
