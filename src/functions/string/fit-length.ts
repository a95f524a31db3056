import { SparkError } from "../../types/errors.js";
import { type Field, quoteName, type SqlType, typeSql } from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";
import { scalar } from "../define.js";
import { any } from "../parameters.js";
import { sameAs } from "../results.js";

/** With `onlyPads`, text that is too long is left as it is. */
type Target = Field & { readonly onlyPads?: boolean };

function fit(value: Value, type: SqlType, column: Target): Value {
  if (value === null) return null;
  const fitAll = (values: Value, member: SqlType): Value[] =>
    (values as Value[]).map((one) => fit(one, member, column));
  if (type.kind === "array") return fitAll(value, type.element);
  if (type.kind === "struct") return (value as Value[]).map((one, index) => fit(one, type.fields[index].type, column));
  if (type.kind === "map") {
    const { keys, values } = value as MapValue;
    return { keys: fitAll(keys, type.key), values: fitAll(values, type.value) };
  }
  if (type.kind !== "string" || !type.bound) return value;
  const { length, padded } = type.bound;
  const characters = [...(value as string)];
  if (characters.length <= length) return padded ? (value as string) + " ".repeat(length - characters.length) : value;
  if (column.onlyPads) return value;
  if (characters.slice(length).every((character) => character === " ")) return characters.slice(0, length).join("");
  const reason = `Text of ${characters.length} characters is too long for the ${typeSql(type)} in ${quoteName(column.name)}.`;
  throw new SparkError("EXCEED_LIMIT_LENGTH", reason);
}

/** Pads CHAR(n) and checks VARCHAR(n), at any depth, on the way into the column that the call's options hold. */
export const fitLength = scalar({
  name: "fit_length",
  internal: true,
  params: [any],
  returns: sameAs(0),
  prepare(call) {
    const column = call.options as Target;
    return (value) => fit(value, column.type, column);
  },
});
