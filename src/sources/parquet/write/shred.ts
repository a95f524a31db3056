// A column as the repetition and definition levels of its leaves.
import { vectorOf } from "../../../batch/build.js";
import { valuesOf } from "../../../batch/read.js";
import { type Vector, vectorLength } from "../../../batch/vector.js";
import { isNested, type SqlType } from "../../../types/sql-type.js";
import type { MapValue, Value } from "../../../types/value.js";
import { withoutNulls } from "../../columnar/forms.js";

export interface Shredded {
  /** Empty outside any list. */
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  /** Only those that are not null. */
  readonly values: Vector;
}

interface Entries {
  readonly type: SqlType;
  readonly repetitions: number[];
  readonly definitions: number[];
  readonly values: Value[];
}

type Shred = (value: Value, repetition: number) => void;

/** `defined` is the level of a value that is not null, and `repeated` the number of lists around it. */
function shredder(type: SqlType, defined: number, repeated: number, leaves: Entries[]): Shred {
  const first = leaves.length;
  const filled = filledShredder(type, defined, repeated, leaves);
  const below = leaves.slice(first);
  return (value, repetition) => {
    if (value !== null && filled(value, repetition)) return;
    for (const leaf of below) {
      leaf.repetitions.push(repetition);
      leaf.definitions.push(value === null ? defined - 1 : defined);
    }
  };
}

/** The result gives false for an empty list or map, which has put nothing in its leaves. */
function filledShredder(
  type: SqlType,
  defined: number,
  repeated: number,
  leaves: Entries[],
): (value: Value, repetition: number) => boolean {
  const itemsShredder = (itemType: SqlType, itemDefined: number): ReturnType<typeof filledShredder> => {
    const item = shredder(itemType, itemDefined, repeated + 1, leaves);
    return (value, repetition) => {
      const items = value as readonly Value[];
      for (let i = 0; i < items.length; i++) item(items[i], i === 0 ? repetition : repeated + 1);
      return items.length > 0;
    };
  };
  if (type.kind === "array") return itemsShredder(type.element, defined + 2);
  if (type.kind === "map") {
    const [keys, values] = [itemsShredder(type.key, defined + 1), itemsShredder(type.value, defined + 2)];
    return (map, repetition) =>
      keys((map as MapValue).keys, repetition) && values((map as MapValue).values, repetition);
  }
  if (type.kind === "struct") {
    const members = type.fields.map((member) => shredder(member.type, defined + 1, repeated, leaves));
    return (record, repetition) => {
      for (let i = 0; i < members.length; i++) members[i]((record as readonly Value[])[i], repetition);
      return true;
    };
  }
  const leaf: Entries = { type, repetitions: [], definitions: [], values: [] };
  leaves.push(leaf);
  return (value, repetition) => {
    leaf.repetitions.push(repetition);
    leaf.definitions.push(defined);
    leaf.values.push(value);
    return true;
  };
}

export function shred(vector: Vector, type: SqlType): Shredded[] {
  if (!isNested(type)) {
    const { dense, nulls } = withoutNulls(vector);
    const definitions = new Uint8Array(vectorLength(vector)).fill(1);
    if (nulls) for (let i = 0; i < nulls.length; i++) definitions[i] ^= nulls[i];
    return [{ repetitions: new Uint8Array(), definitions, values: dense }];
  }
  const leaves: Entries[] = [];
  const shredRow = shredder(type, 1, 0, leaves);
  for (const value of valuesOf(vector, type)) shredRow(value, 0);
  return leaves.map((leaf) => ({
    repetitions: new Uint8Array(leaf.repetitions),
    definitions: new Uint8Array(leaf.definitions),
    values: vectorOf(leaf.values, leaf.type),
  }));
}
