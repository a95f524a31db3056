// Nested values to and from the columns of their parts.
import { vectorOf } from "../../batch/build.js";
import { valuesOf } from "../../batch/read.js";
import type { Vector } from "../../batch/vector.js";
import type { ListType, MappingType, RecordType, SqlType } from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";

/** Where a struct is null, so are its members. */
export function membersOf(vector: Vector, type: RecordType): Vector[] {
  const records = valuesOf(vector, type) as readonly (readonly Value[] | null)[];
  return type.fields.map((member, i) =>
    vectorOf(
      records.map((record) => record && record[i]),
      member.type,
    ),
  );
}

export interface Items {
  /** Row `i` has the items from `offsets[i]` up to `offsets[i + 1]`. */
  readonly offsets: Int32Array;
  /** The elements, or the keys and the values. */
  readonly parts: readonly { readonly vector: Vector; readonly type: SqlType }[];
}

export function itemsOf(vector: Vector, type: ListType | MappingType): Items {
  const rows = valuesOf(vector, type);
  const offsets = new Int32Array(rows.length + 1);
  function gather(itemType: SqlType, pick: (row: never) => readonly Value[]): Items["parts"][number] {
    const items: Value[] = [];
    rows.forEach((row, i) => {
      if (row !== null) for (const item of pick(row as never)) items.push(item);
      offsets[i + 1] = items.length;
    });
    return { vector: vectorOf(items, itemType), type: itemType };
  }
  const parts =
    type.kind === "array"
      ? [gather(type.element, (list: readonly Value[]) => list)]
      : [gather(type.key, (map: MapValue) => map.keys), gather(type.value, (map: MapValue) => map.values)];
  return { offsets, parts };
}

export function mapOf(keys: readonly Value[], values: readonly Value[]): MapValue {
  if (keys.includes(null)) throw new Error("a map has a null key.");
  return { keys, values };
}
