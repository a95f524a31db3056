// Spark notes its own schema in a file, as JSON, for the types that the format cannot tell apart.
import { DataType, toDataType } from "../../types/data-types.js";
import { SparkError } from "../../types/errors.js";
import { containsType, type Field, type SqlType, typeName } from "../../types/sql-type.js";

/** flintset has no TIME, so a time of day is read as the time since midnight. */
export const TIME_OF_DAY: SqlType = { kind: "dayTime", start: "hour", end: "second" };

export const typeToJson = (type: SqlType): string => toDataType(type).json();

/** A class of the user's is read as the type that it is stored as. Undefined for a type that flintset lacks. */
export function typeFromJson(json: string): SqlType | undefined {
  const withoutClasses = (_: string, value: { type?: unknown; sqlType?: unknown } | null): unknown =>
    value?.type === "udt" ? value.sqlType : value;
  try {
    return DataType.fromJson(JSON.stringify(JSON.parse(json, withoutClasses))).sqlType;
  } catch {
    return undefined;
  }
}

export function fieldsFromJson(json: string | undefined): readonly Field[] | undefined {
  const type = json === undefined ? undefined : typeFromJson(json);
  return type?.kind === "struct" ? type.fields : undefined;
}

/** Refuses the columns that a format cannot hold. */
export function checkWritable(format: string, fields: readonly Field[], lacks: readonly SqlType["kind"][]): void {
  if (
    fields.length === 0 ||
    fields.some(({ type }) => containsType(type, (inner) => inner.kind === "struct" && inner.fields.length === 0))
  ) {
    throw new SparkError(
      "EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE",
      `${format} cannot hold a table or a struct with no fields.`,
    );
  }
  const refused = fields.find(({ type }) =>
    containsType(type, ({ kind }) => kind === "object" || lacks.includes(kind)),
  );
  if (!refused) return;
  const reason = `${format} cannot hold the column ${refused.name}, of type ${typeName(refused.type)}.`;
  throw new SparkError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", reason, { place: { field: refused.name } });
}
