// Batches in the form that Spark exchanges: Arrow streams with columns by position, and every member nullable.
import { constantVector } from "../batch/build.js";
import { inSlices } from "../batch/take.js";
import type { Batch } from "../batch/vector.js";
import { decodeArrow, encodeArrow } from "../sources/arrow/ipc.js";
import { BINARY, BOOLEAN, type Field, field, INT, type SqlType, STRING } from "../types/sql-type.js";
import { isOpaque } from "./translate/sql-text.js";

function wireType(type: SqlType): SqlType {
  if (isOpaque(type)) return BINARY;
  if (type.kind === "string") return STRING;
  if (type.kind === "array") return { ...type, element: wireType(type.element), containsNull: true };
  if (type.kind === "map")
    return { ...type, key: wireType(type.key), value: wireType(type.value), valueContainsNull: true };
  return type.kind === "struct"
    ? { ...type, fields: type.fields.map((member) => field(member.name, wireType(member.type))) }
    : type;
}

/** pyarrow has no class for a column of year-month intervals, so those pass through Python as their months. */
export const pythonType = (type: SqlType): SqlType => (type.kind === "yearMonth" ? INT : type);

/** Rows of no columns get one, since not every reader keeps their number. */
export const wireFields = (types: readonly SqlType[]): Field[] =>
  (types.length > 0 ? types : [BOOLEAN]).map((type, at) => field(`f${at}`, wireType(type)));

/** Columns with no Spark type must be bytes by now. */
export function toArrow({ length, columns }: Batch, types: readonly SqlType[]): Uint8Array {
  return encodeArrow(wireFields(types), [
    { length, columns: types.length > 0 ? columns : [constantVector(true, BOOLEAN, length)] },
  ]);
}

export async function fromArrow(bytes: Uint8Array, width: number): Promise<Batch[]> {
  const { batches } = await decodeArrow(bytes);
  return batches.flatMap(({ length, columns }) =>
    length === 0 ? [] : [...inSlices({ length, columns: columns.slice(0, width) })],
  );
}
