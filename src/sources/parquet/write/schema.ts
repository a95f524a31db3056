// Fields as Parquet's schema, in Spark's layout. Only a map's key is required.
import type { Field, SqlType } from "../../../types/sql-type.js";
import { Converted, type LogicalType, Physical, Repetition, type SchemaElement } from "../thrift.js";

export const TIMESTAMP_FORMS = ["TIMESTAMP_MICROS", "TIMESTAMP_MILLIS", "INT96"] as const;
export type TimestampForm = (typeof TIMESTAMP_FORMS)[number];

export interface WrittenLeaf {
  readonly type: SqlType;
  readonly physical: number;
  /** Of a fixed-width value. */
  readonly width?: number;
  readonly inMillis: boolean;
  readonly path: readonly Uint8Array[];
  readonly defined: number;
  readonly repeated: number;
}

type Annotated = Omit<SchemaElement, "field_4">;

const stored = (physical: number | undefined, converted?: number, logical?: LogicalType): Annotated => ({
  field_1: physical,
  field_6: converted,
  field_10: logical,
});

function decimalElement(precision: number, scale: number): Annotated {
  const physical = precision <= 9 ? Physical.int32 : precision <= 18 ? Physical.int64 : Physical.fixed;
  return {
    ...stored(physical, Converted.decimal, { field_5: { field_1: scale, field_2: precision } }),
    field_2: physical === Physical.fixed ? Math.ceil((precision * Math.log2(10) + 1) / 8) : undefined,
    field_7: scale,
    field_8: precision,
  };
}

function timestampElement(isInstant: boolean, form: TimestampForm): Annotated {
  if (form === "INT96") return stored(Physical.int96);
  const [converted, unit] =
    form === "TIMESTAMP_MILLIS"
      ? [Converted.timestampMillis, { field_1: {} }]
      : [Converted.timestampMicros, { field_2: {} }];
  return stored(Physical.int64, isInstant ? converted : undefined, { field_8: { field_1: isInstant, field_2: unit } });
}

function elementOf(type: SqlType, timestamps: TimestampForm): Annotated {
  switch (type.kind) {
    case "null":
      return stored(Physical.boolean, undefined, { field_11: {} });
    case "boolean":
      return stored(Physical.boolean);
    case "byte":
      return stored(Physical.int32, Converted.int8);
    case "short":
      return stored(Physical.int32, Converted.int16);
    case "int":
    case "yearMonth":
      return stored(Physical.int32);
    case "long":
    case "dayTime":
      return stored(Physical.int64);
    case "float":
      return stored(Physical.float);
    case "double":
      return stored(Physical.double);
    case "decimal":
      return decimalElement(type.precision, type.scale);
    case "string":
      return stored(Physical.bytes, Converted.utf8, { field_1: {} });
    case "date":
      return stored(Physical.int32, Converted.date, { field_6: {} });
    case "timestamp":
      return timestampElement(true, timestamps);
    case "timestampNtz":
      return timestampElement(false, "TIMESTAMP_MICROS");
    case "array":
      return { ...stored(undefined, Converted.list, { field_3: {} }), field_5: 1 };
    case "map":
      return { ...stored(undefined, Converted.map, { field_2: {} }), field_5: 1 };
    case "struct":
      return { field_5: type.fields.length };
    default:
      return stored(Physical.bytes);
  }
}

type Place = Pick<WrittenLeaf, "path" | "defined" | "repeated">;

export interface WrittenSchema {
  readonly elements: readonly SchemaElement[];
  /** The leaves of each field, depth first. */
  readonly leaves: readonly (readonly WrittenLeaf[])[];
}

export function writeSchema(fields: readonly Field[], timestamps: TimestampForm): WrittenSchema {
  const elements: SchemaElement[] = [{ field_4: Buffer.from("spark_schema"), field_5: fields.length }];

  function enter({ path, defined, repeated }: Place, name: string, repetition: number, element: Annotated): Place {
    const { field_1, field_2, field_5, field_6, field_7, field_8, field_10 } = element;
    const field_4 = Buffer.from(name);
    // The library wants members in the order of their numbers.
    elements.push({ field_1, field_2, field_3: repetition, field_4, field_5, field_6, field_7, field_8, field_10 });
    return {
      path: [...path, field_4],
      defined: defined + Number(repetition !== Repetition.required),
      repeated: repeated + Number(repetition === Repetition.repeated),
    };
  }

  function add(above: Place, name: string, type: SqlType, repetition: number = Repetition.optional): WrittenLeaf[] {
    const element = elementOf(type, timestamps);
    const place = enter(above, name, repetition, element);
    if (type.kind === "struct") return type.fields.flatMap((member) => add(place, member.name, member.type));
    if (type.kind === "array")
      return add(enter(place, "list", Repetition.repeated, { field_5: 1 }), "element", type.element);
    if (type.kind === "map") {
      const entry = enter(place, "key_value", Repetition.repeated, { field_5: 2 });
      return [...add(entry, "key", type.key, Repetition.required), ...add(entry, "value", type.value)];
    }
    const inMillis = element.field_6 === Converted.timestampMillis;
    return [{ ...place, type, physical: element.field_1!, width: element.field_2, inMillis }];
  }

  return { elements, leaves: fields.map(({ name, type }) => add({ path: [], defined: 0, repeated: 0 }, name, type)) };
}
