// `value.field` and `value[key]`.
import { literal, type Expr } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { arrayType, INT, isIntegral, type MappingType, type RecordType } from "../../types/sql-type.js";
import type { MapValue, Value, Whole } from "../../types/value.js";
import { canCastImplicitly } from "../../values/coercion.js";
import { comparator } from "../../values/ordering.js";
import { quoteType, unexpectedType } from "../bind-errors.js";
import { boundCall, textOf } from "../calls.js";
import { scalar } from "../define.js";
import { emitUnless } from "../emit.js";
import * as P from "../parameters.js";
import { byRewrite, elementOf, sameAs, valueOf } from "../results.js";
import { checkOrderable } from "./comparison-operands.js";

function fieldIndex({ fields }: RecordType, key: Expr, { settings }: BindContext): number {
  if (key.kind !== "literal" || typeof key.value !== "string") {
    const reason = `A field's name must be a string literal, and "${textOf(key)}" is not.`;
    throw new SparkError("INVALID_EXTRACT_FIELD_TYPE", reason);
  }
  const fold = (name: string): string => (settings.caseSensitive ? name : name.toLowerCase());
  const wanted = fold(key.value);
  const found = fields.flatMap(({ name }, index) => (fold(name) === wanted ? index : []));
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    throw new SparkError(
      "AMBIGUOUS_REFERENCE_TO_FIELDS",
      `The struct has ${found.length} fields named \`${key.value}\`.`,
    );
  }
  const names = fields.map(({ name }) => `\`${name}\``).join(", ");
  throw new SparkError("FIELD_NOT_FOUND", `There is no field \`${key.value}\` among ${names}.`);
}

/** A struct's field, by a constant name or position. Once bound, it has the position as its `options`. */
export const getField = scalar({
  name: "get_field",
  internal: true,
  params: [P.struct, P.constant(P.any)],
  returns: byRewrite(),
  nullable: "maybe",
  text: ([struct, name]) => `${struct}.${name}`,
  rewrite([struct, key], context) {
    const record = struct.type as RecordType;
    const index =
      key.kind === "literal" && typeof key.value === "number" ? key.value : fieldIndex(record, key, context);
    const { type, nullable } = record.fields[index];
    return boundCall("get_field", [struct], { type, nullable: nullable || struct.nullable, options: index }, context);
  },
  emit({ args, type, nullable, options }, emitter) {
    const { value, isNull } = emitter.emit(args[0]);
    return emitUnless(isNull, type, nullable, emitter, () => `${value}[${options as number}]`);
  },
});

/** One field of each struct in an array. */
export const getFields = scalar({
  name: "get_fields",
  internal: true,
  params: [P.array],
  returns: byRewrite(),
  prepare:
    ({ options }) =>
    (structs) =>
      structs.map((struct) => struct && (struct as Value[])[options as number]),
});

/** An array's element, counted from 0. */
export const arrayItem = scalar({
  name: "array_item",
  internal: true,
  params: [P.array, P.integral],
  returns: elementOf(sameAs(0)),
  nullable: "maybe",
  prepare:
    ({ mode }) =>
    (items, index: Whole) => {
      if (index >= 0 && index < items.length) return items[index as number];
      if (!mode.ansi) return null;
      const reason = `The index ${index} is out of bounds: the array has ${items.length} elements. Use get() to get NULL instead.`;
      throw new SparkError("INVALID_ARRAY_INDEX", reason);
    },
});

/** A map's value for a key of the map's key type. */
export const mapItem = scalar({
  name: "map_item",
  internal: true,
  params: [P.map, P.any],
  returns: valueOf(sameAs(0)),
  nullable: "maybe",
  prepare({ args }) {
    const compare = comparator(args[1].type);
    return ({ keys, values }: MapValue, key) => {
      const isPlain = typeof key !== "object" && key === key;
      return values[isPlain ? keys.indexOf(key) : keys.findIndex((own) => compare(own, key) === 0)] ?? null;
    };
  },
});

function mapLookup(map: Expr, key: Expr, context: BindContext): Expr {
  const keyType = (map.type as MappingType).key;
  checkOrderable("[]", keyType);
  if (!canCastImplicitly(key.type, keyType, context.settings.ansi))
    throw unexpectedType("[]", 1, quoteType(keyType), key);
  return context.call("map_item", map, context.cast(key, keyType));
}

function extract(value: Expr, key: Expr, context: BindContext): Expr {
  const { type } = value;
  if (type.kind === "null") return value;
  if (type.kind === "map") return mapLookup(value, key, context);
  if (type.kind === "struct") return context.call("get_field", value, literal(fieldIndex(type, key, context), INT));
  if (type.kind !== "array") {
    const reason = `Cannot take a part of "${textOf(value)}": it is ${quoteType(type)}, not a struct, array or map.`;
    throw new SparkError("INVALID_EXTRACT_BASE_FIELD_TYPE", reason);
  }
  if (type.element.kind === "struct" && key.kind === "literal" && key.type.kind === "string") {
    const options = fieldIndex(type.element, key, context);
    const field = type.element.fields[options];
    const result = {
      type: arrayType(field.type, field.nullable || type.containsNull),
      nullable: value.nullable,
      options,
    };
    return boundCall("get_fields", [value], result, context);
  }
  if (!isIntegral(key.type) && key.type.kind !== "null") throw unexpectedType("[]", 1, "INTEGRAL", key);
  return context.call("array_item", value, key);
}

/** Whichever of the above fits the type of its first argument. */
export const extractValue = scalar({
  name: "extract_value",
  internal: true,
  params: [P.any, P.any],
  returns: byRewrite(),
  nullable: "maybe",
  rewrite: ([value, key], context) => extract(value, key, context),
  text: ([value, key], _site, _context, bound) =>
    bound.kind === "call" && bound.name.startsWith("get_field") ? `${value}.${key}` : `${value}[${key}]`,
});
