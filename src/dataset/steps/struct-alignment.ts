// Matches the fields of nested structs by name, for a union.
import { macroNode } from "../../columns/nodes.js";
import { structOf } from "../../columns/struct-fields.js";
import { columnRef, type Expr, type Lambda, literal, newAttribute } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import { SparkError } from "../../types/errors.js";
import { type Field, INT, NULL, quoteName, type SqlType } from "../../types/sql-type.js";

/** Whether some struct's fields have other names, or another order, in the one type than in the other. */
function differ(a: SqlType, b: SqlType): boolean {
  if (a.kind === "array" && b.kind === "array") return differ(a.element, b.element);
  if (a.kind !== "struct" || b.kind !== "struct") return false;
  return (
    a.fields.length !== b.fields.length ||
    a.fields.some(({ name, type }, index) => name !== b.fields[index].name || differ(type, b.fields[index].type))
  );
}

function align(value: Expr, a: SqlType, b: SqlType, allowMissing: boolean, context: BindContext): Expr {
  const own = value.type;
  if (!differ(a, b)) return value;
  if (own.kind === "array" && a.kind === "array" && b.kind === "array") {
    const element = newAttribute({ name: "element", type: own.element, nullable: own.containsNull });
    const body = align(columnRef(element), a.element, b.element, allowMissing, context);
    const lambda: Lambda = {
      kind: "lambda",
      parameters: [element],
      args: [body],
      type: body.type,
      nullable: body.nullable,
    };
    return context.call("transform", value, lambda);
  }
  if (own.kind !== "struct" || a.kind !== "struct" || b.kind !== "struct") return value;
  const fold = (name: string): string => (context.settings.caseSensitive ? name : name.toLowerCase());
  const find = (fields: readonly Field[], name: string): Field | undefined =>
    fields.find((field) => fold(field.name) === fold(name));
  const members = [...a.fields, ...b.fields.filter(({ name }) => !find(a.fields, name))].map(({ name }) => {
    const [inA, inB, field] = [find(a.fields, name), find(b.fields, name), find(own.fields, name)];
    if (!(inA && inB) && !allowMissing)
      throw new SparkError("FIELD_NOT_FOUND", `Only one side of the union has the struct field ${quoteName(name)}.`);
    const member = field
      ? context.call("get_field", value, literal(own.fields.indexOf(field), INT))
      : literal(null, NULL);
    return [name, inA && inB ? align(member, inA.type, inB.type, allowMissing, context) : member] as const;
  });
  const struct = structOf(members, context);
  return value.nullable ? context.call("when", context.call("isnotnull", value), struct) : struct;
}

/** A value of type `a` or `b`, with `a`'s fields in their order and then those that only `b` has. */
export function alignedStruct(value: UnresolvedExpr, a: SqlType, b: SqlType, allowMissing: boolean): UnresolvedExpr {
  return differ(a, b)
    ? macroNode("union", [value], ([arg], context) => align(arg, a, b, allowMissing, context))
    : value;
}
