// Applies a function's rules for the type and the nullability of its result.
import type { Expr } from "../plan/expression.js";
import type { BindContext } from "../plan/function-definition.js";
import { arrayType, mapType, NULL, type Field } from "../types/sql-type.js";
import { commonTypeOf } from "../values/coercion.js";
import { parameterAt } from "./bind-arguments.js";
import type { ResultRule } from "./results.js";
import type { Nullability, Parameters } from "./specs.js";

type Member = Omit<Field, "name">;

const NOTHING: Member = { type: NULL, nullable: true };

/** The type that a rule gives, and whether what it refers to can be null. */
export function applyRule(rule: ResultRule, args: readonly Expr[], params: Parameters, context: BindContext): Member {
  const apply = (inner: ResultRule): Member => applyRule(inner, args, params, context);
  switch (rule.kind) {
    case "argument":
      return args[rule.index] ?? NOTHING;
    case "common": {
      const shared = args.filter((_, index) => parameterAt(params, index)?.isCommon);
      // They are of one type by now, but may differ in which members are nullable.
      const type =
        commonTypeOf(
          shared.map((arg) => arg.type),
          context.settings.ansi,
        ) ?? shared[0].type;
      return { type, nullable: shared.some((arg) => arg.nullable) };
    }
    case "elementOf": {
      const { type } = apply(rule.of);
      return type.kind === "array" ? { type: type.element, nullable: type.containsNull } : NOTHING;
    }
    case "keyOf":
    case "valueOf": {
      const { type } = apply(rule.of);
      if (type.kind !== "map") return NOTHING;
      if (rule.kind === "keyOf") return { type: type.key, nullable: false };
      return { type: type.value, nullable: type.valueContainsNull };
    }
    case "arrayOf": {
      const element = apply(rule.of);
      return { type: arrayType(element.type, rule.containsNull ?? element.nullable), nullable: false };
    }
    case "mapOf": {
      const value = apply(rule.value);
      return { type: mapType(apply(rule.key).type, value.type, value.nullable), nullable: false };
    }
    case "computed":
      return { type: rule.type(args, context), nullable: true };
    default:
      return { type: rule, nullable: false };
  }
}

export function isNullableBy(nullability: Nullability, args: readonly Expr[]): boolean {
  if (nullability === "ifAny") return args.some((arg) => arg.nullable && arg.kind !== "lambda");
  if (nullability === "ifAll") return args.every((arg) => arg.nullable);
  if (nullability === "ifFirst") return args[0].nullable;
  return nullability === "maybe";
}
