import { SparkError } from "../../types/errors.js";
import {
  BINARY,
  BOOLEAN,
  BYTE,
  CALENDAR_INTERVAL,
  DATE,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  LONG,
  MAX_PRECISION,
  SHORT,
  type SqlType,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from "../../types/sql-type.js";
import type { OldCalendar } from "../columnar/calendar.js";
import { checkedSize, MAX_BLOCK_BYTES } from "../columnar/limits.js";
import { utf8 } from "../columnar/open-file.js";
import { TIME_OF_DAY } from "../columnar/spark-schema.js";
import { Converted, Physical, type SchemaElement, type TimeType } from "./thrift.js";

/** How the values of a column with no children are stored, and what they are read as. */
export interface LeafType {
  readonly physical: number;
  /** The bytes of a value, or 0 where that varies or is less than one. */
  readonly width: number;
  readonly type: SqlType;
  /** Where the stored value is not the engine's. */
  readonly form?: "unsigned" | "millis" | "nanos" | "uuid";
  readonly calendar?: OldCalendar;
}

export interface TypeChoices {
  readonly binaryAsString: boolean;
  readonly nanosAsLong: boolean;
  readonly infersNtz: boolean;
  readonly calendar?: OldCalendar;
  readonly int96Calendar?: OldCalendar;
}

type Meaning = Omit<LeafType, "physical" | "width">;

const WIDTHS = [0, 4, 8, 12, 4, 8, 0];
const SIGNED: Partial<Record<number, SqlType>> = { 8: BYTE, 16: SHORT };
const UNSIGNED: Partial<Record<number, SqlType>> = { 8: SHORT, 16: INT };
const CONVERTED_INTEGERS: Partial<Record<number, readonly [bits: number, isSigned: boolean]>> = {
  [Converted.int8]: [8, true],
  [Converted.int16]: [16, true],
  [Converted.uint8]: [8, false],
  [Converted.uint16]: [16, false],
  [Converted.uint32]: [32, false],
  [Converted.uint64]: [64, false],
};

const unitOf = ({ field_2: unit }: TimeType): Meaning["form"] =>
  unit.field_1 ? "millis" : unit.field_3 ? "nanos" : undefined;

function decimalOf({
  field_4: name,
  field_6: converted,
  field_7,
  field_8,
  field_10: logical,
}: SchemaElement): Meaning | undefined {
  if (!logical?.field_5 && converted !== Converted.decimal) return undefined;
  const [scale, precision] = [logical?.field_5?.field_1 ?? field_7 ?? 0, logical?.field_5?.field_2 ?? field_8 ?? 0];
  if (precision >= 1 && precision <= MAX_PRECISION && scale >= 0 && scale <= precision)
    return { type: decimalType(precision, scale) };
  throw new SparkError(
    "PARQUET_TYPE_ILLEGAL",
    `${utf8(name)} is decimal(${precision},${scale}), and decimals have 1 to ${MAX_PRECISION} digits.`,
  );
}

function integerOf({
  field_6: converted = -1,
  field_10: logical,
}: SchemaElement): readonly [bits: number, isSigned: boolean] {
  return logical?.field_10
    ? [logical.field_10.field_1, logical.field_10.field_2]
    : (CONVERTED_INTEGERS[converted] ?? [0, true]);
}

function int32Meaning(element: SchemaElement, { calendar }: TypeChoices): Meaning {
  const { field_6: converted, field_10: logical } = element;
  if (logical?.field_6 || converted === Converted.date) return { type: DATE, calendar };
  if (logical?.field_7 || converted === Converted.timeMillis) return { type: TIME_OF_DAY, form: "millis" };
  const [bits, isSigned] = integerOf(element);
  if (isSigned) return { type: SIGNED[bits] ?? INT };
  return UNSIGNED[bits] ? { type: UNSIGNED[bits] } : { type: LONG, form: "unsigned" };
}

function int64Meaning(element: SchemaElement, { calendar, nanosAsLong, infersNtz }: TypeChoices): Meaning {
  const { field_6: converted, field_10: logical } = element;
  if (logical?.field_8) {
    const form = unitOf(logical.field_8);
    if (form === "nanos" && nanosAsLong) return { type: LONG };
    return logical.field_8.field_1 || !infersNtz ? { type: TIMESTAMP, form, calendar } : { type: TIMESTAMP_NTZ, form };
  }
  if (logical?.field_7) return { type: TIME_OF_DAY, form: unitOf(logical.field_7) };
  if (converted === Converted.timestampMillis) return { type: TIMESTAMP, form: "millis", calendar };
  if (converted === Converted.timestampMicros) return { type: TIMESTAMP, calendar };
  if (converted === Converted.timeMicros) return { type: TIME_OF_DAY };
  return integerOf(element)[1] ? { type: LONG } : { type: decimalType(20, 0), form: "unsigned" };
}

function bytesMeaning(
  { field_6: converted, field_10: logical }: SchemaElement,
  { binaryAsString }: TypeChoices,
): Meaning {
  const isText =
    logical?.field_1 ??
    logical?.field_4 ??
    logical?.field_12 ??
    (converted === Converted.utf8 || converted === Converted.enum || converted === Converted.json);
  return { type: isText || binaryAsString ? STRING : BINARY };
}

function fixedMeaning({ field_2: width, field_6: converted, field_10: logical }: SchemaElement): Meaning {
  if (logical?.field_14 && width === 16) return { type: STRING, form: "uuid" };
  if (logical?.field_15 && width === 2) return { type: FLOAT };
  return { type: converted === Converted.interval && width === 12 ? CALENDAR_INTERVAL : BINARY };
}

function meaningOf(element: SchemaElement, choices: TypeChoices): Meaning {
  switch (element.field_1) {
    case Physical.boolean:
      return { type: BOOLEAN };
    case Physical.float:
      return { type: FLOAT };
    case Physical.double:
      return { type: DOUBLE };
    case Physical.int96:
      return { type: TIMESTAMP, calendar: choices.int96Calendar };
    case Physical.int32:
      return decimalOf(element) ?? int32Meaning(element, choices);
    case Physical.int64:
      return decimalOf(element) ?? int64Meaning(element, choices);
    case Physical.bytes:
      return decimalOf(element) ?? bytesMeaning(element, choices);
    case Physical.fixed:
      return decimalOf(element) ?? fixedMeaning(element);
    default:
      throw new Error(`${utf8(element.field_4)} has no type that Parquet defines.`);
  }
}

export function leafTypeOf(element: SchemaElement, choices: TypeChoices): LeafType {
  const meaning = meaningOf(element, choices);
  const physical = element.field_1!;
  return {
    ...meaning,
    physical,
    width: WIDTHS[physical] ?? checkedSize(element.field_2, MAX_BLOCK_BYTES, "the width of a value"),
  };
}
