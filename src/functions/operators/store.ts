// Checks on a value's way into a table's column, which each call's options hold.
import { SparkError } from "../../types/errors.js";
import { type Field, quoteName, typeSql } from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";
import { nonNullCaster } from "../../values/cast.js";
import { literalText } from "../../values/literal-text.js";
import { scalar } from "../define.js";
import { any } from "../parameters.js";
import { sameAs } from "../results.js";

/** A cast whose overflow names the column. */
export const storeCast = scalar({
  name: "store_cast",
  internal: true,
  params: [any],
  returns: sameAs(0),
  prepare({ args: [{ type: from }], type, mode, options }) {
    const [cast, { name }] = [nonNullCaster(from, type, mode), options as Field];
    return (value) => {
      try {
        return cast(value);
      } catch (error) {
        if (!(error instanceof SparkError && /^(CAST_OVERFLOW|NUMERIC_VALUE_OUT)/.test(error.condition))) throw error;
        const reason = `The column ${quoteName(name)} is ${typeSql(type)}, and ${literalText(value, from)} overflows it. Use try_cast to store NULL.`;
        throw new SparkError("CAST_OVERFLOW_IN_TABLE_INSERT", reason, { place: { field: name } });
      }
    };
  },
});

function checkNulls(value: Value, { type, nullable }: Omit<Field, "name">, path: string): void {
  if (value === null) {
    if (nullable) return;
    const reason = `${path} is NOT NULL, and was given NULL.`;
    throw new SparkError("NOT_NULL_ASSERT_VIOLATION", reason, { place: { field: path } });
  }
  const checkAll = (values: readonly Value[], member: Omit<Field, "name">): void =>
    values.forEach((one) => checkNulls(one, member, path));
  if (type.kind === "array") checkAll(value as Value[], { type: type.element, nullable: true });
  if (type.kind === "map") checkAll((value as MapValue).values, { type: type.value, nullable: true });
  if (type.kind !== "struct") return;
  type.fields.forEach((member, at) => checkNulls((value as Value[])[at], member, `${path}.${quoteName(member.name)}`));
}

/** Enforces NOT NULL, at any depth. */
export const storeNotNull = scalar({
  name: "store_not_null",
  internal: true,
  params: [any],
  returns: sameAs(0),
  seesNulls: true,
  prepare({ options }) {
    const column = options as Field;
    return (value) => (checkNulls(value, column, quoteName(column.name)), value);
  },
});
