import { literal, type Call, type Expr } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import * as T from "../../types/sql-type.js";
import type { SqlType } from "../../types/sql-type.js";
import { canCast, canTryCast, canUpCast, castMayGiveNull, isExactNumeric } from "../../values/cast-rules.js";
import { caster, nonNullCaster } from "../../values/cast.js";
import { withNullableMembers } from "../../values/coercion.js";
import { parseSpecialDatetime } from "../../values/datetime/index.js";
import { asDecimalType, holdsDecimal } from "../../values/decimal-types.js";
import { SAFE_DIGITS } from "../../values/decimal.js";
import { bitsOf } from "../../values/integers.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { boundCall, isFoldable, modeOf, textOf } from "../calls.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { computed } from "../results.js";

/** A call's `options` where it gives NULL in place of an error. */
export const OR_NULL = "orNull";

/** The code of a cast that cannot fail and is no more than arithmetic. */
function wideningCode(value: string, from: SqlType, to: SqlType): string | undefined {
  if (T.sameType(from, to) || (from.kind === "float" && to.kind === "double")) return value;
  if (T.isIntegral(from) && T.isIntegral(to)) return bitsOf(from) <= bitsOf(to) ? value : undefined;
  if (!isExactNumeric(from)) return undefined;
  const source = asDecimalType(from);
  if (to.kind === "double" && source.scale === 0) return T.isWhole(from) ? `Number(${value})` : value;
  if (to.kind !== "decimal" || !holdsDecimal(to, source)) return undefined;
  const places = to.scale - source.scale;
  if (places === 0) return value;
  return source.precision + places <= SAFE_DIGITS ? `${value} * 1e${places}` : undefined;
}

/** Converts a value to another type. */
export const castCall = scalar({
  name: "cast",
  internal: true,
  params: [P.any],
  returns: computed(([value]) => value.type),
  nullable: "maybe",
  inline([value], { args: [{ type: from }], type: to, mode, options }: Call, writer) {
    const simple = wideningCode(value, from, to);
    if (simple) return simple;
    const general = `${writer.constant(nonNullCaster(from, to, mode, options === OR_NULL))}(${value})`;
    if (from.kind !== "decimal" || to.kind !== "double" || from.scale > 22) return general;
    return `typeof ${value} === "number" ? ${value} / 1e${from.scale} : ${general}`;
  },
});

/** What a cast gives where that is known while binding, and cannot be an error. */
function foldedCast(expr: Expr, type: SqlType, context: BindContext): Expr | undefined {
  if (expr.kind === "literal" && expr.value === null) return literal(null, type);
  const { kind } = type;
  if (expr.type.kind !== "string" || (kind !== "date" && kind !== "timestamp" && kind !== "timestampNtz"))
    return undefined;
  if (!isFoldable(expr)) return undefined;
  const text = (expr.kind === "literal" ? expr.value : context.evaluate(expr)) as string | null;
  const special = text === null ? null : parseSpecialDatetime(text, kind, context.settings.timeZone, context.now);
  return special === null ? undefined : literal(special, type);
}

function castTo(expr: Expr, type: SqlType, orNull: boolean, context: BindContext): Expr {
  // Spark takes a cast between dates and timestamps for safe, but it can overflow.
  const mayFail = orNull
    ? !canUpCast(expr.type, type) || (T.isDatetime(type) && expr.type.kind !== type.kind)
    : castMayGiveNull(expr.type, type);
  const result = { type, nullable: expr.nullable || mayFail, ...(orNull && { options: OR_NULL }) };
  return foldedCast(expr, type, context) ?? boundCall("cast", [expr], result, context);
}

/** A cast that the user did not write, so that it does not show in the column's name. */
export function implicitCast(expr: Expr, type: SqlType, context: BindContext): Expr {
  if (T.sameType(expr.type, type)) return expr;
  const text = textOf(expr);
  const isWidening =
    T.isNumeric(expr.type) && T.isNumeric(type) && (canUpCast(expr.type, type) || type.kind === "double");
  // A cast that was written is not folded like this, since a literal's digits decide a decimal result's precision.
  if (expr.kind === "literal" && isWidening)
    return { ...literal(caster(expr.type, type, modeOf(context))(expr.value), type), text };
  return { ...castTo(expr, type, false, context), text };
}

/** The context of a function such as `try_add`, in which text that is no number gives NULL. */
export function tryingText(context: BindContext): BindContext {
  const cast: BindContext["cast"] = (expr, type) =>
    expr.type.kind === "string" && T.isNumeric(type) && context.settings.ansi
      ? { ...castTo(expr, type, true, context), text: textOf(expr) }
      : context.cast(expr, type);
  return { ...context, cast };
}

/** Outside a table's declaration, CHAR and VARCHAR are plain strings. */
function withoutBounds(type: SqlType): SqlType {
  if (type.kind === "string") return T.STRING;
  if (type.kind === "array") return { ...type, element: withoutBounds(type.element) };
  if (type.kind === "map") return { ...type, key: withoutBounds(type.key), value: withoutBounds(type.value) };
  if (type.kind !== "struct") return type;
  return T.structType(type.fields.map((field) => ({ ...field, type: withoutBounds(field.type) })));
}

/** CAST, or TRY_CAST with `orNull`. It throws if Spark has no such cast. */
export function explicitCast(expr: Expr, target: SqlType, orNull: boolean, context: BindContext): Expr {
  const from = expr.type;
  const type = withoutBounds(orNull ? withNullableMembers(target) : target);
  const { ansi } = context.settings;
  const call = `${orNull ? "TRY_CAST" : "CAST"}(${textOf(expr)} AS ${T.typeSql(type)})`;
  if (!(orNull ? canTryCast(from, type) : canCast(from, type, ansi))) {
    const reason = `cannot cast ${quoteType(from)} to ${quoteType(type)}`;
    if (orNull || !canCast(from, type, false)) throw typeMismatch("CAST_WITHOUT_SUGGESTION", call, `${reason}.`);
    throw typeMismatch("CAST_WITH_CONF_SUGGESTION", call, `${reason} while spark.sql.ansi.enabled is on.`);
  }
  return { ...castTo(expr, type, orNull, context), text: T.isNested(type) ? textOf(expr) : call };
}
