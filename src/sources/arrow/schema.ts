// Spark's types as Arrow's, the way that Spark itself has them, and back.
import * as arrow from "@uwdata/flechette";
import { type DataType, IntervalUnit, Precision, TimeUnit, Type } from "@uwdata/flechette";
import { internalError, SparkError } from "../../types/errors.js";
import {
  arrayType,
  BINARY,
  BOOLEAN,
  BYTE,
  CALENDAR_INTERVAL,
  containsType,
  DATE,
  DAY_TIME,
  decimalType,
  DOUBLE,
  type Field,
  field,
  FLOAT,
  INT,
  LONG,
  mapType,
  MAX_PRECISION,
  NULL,
  SHORT,
  type SqlType,
  STRING,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  YEAR_MONTH,
} from "../../types/sql-type.js";
import { checkNesting } from "../columnar/limits.js";
import { fieldsFromJson, TIME_OF_DAY, typeToJson } from "../columnar/spark-schema.js";
import { damagedMetadata, type FlatTable } from "./flatbuffer.js";
import { inMemory, messageHead, MessageKind, readMessage } from "./messages.js";

/** Arrow's intervals do not say which units they show. */
const SCHEMA_KEY = "flintset.schema";

function toArrowType(type: SqlType, timeZone: string): DataType {
  const child = (name: string, inner: SqlType, nullable: boolean): arrow.Field =>
    arrow.field(name, toArrowType(inner, timeZone), nullable || inner.kind === "null");
  switch (type.kind) {
    case "null":
      return arrow.nullType();
    case "boolean":
      return arrow.bool();
    case "byte":
      return arrow.int8();
    case "short":
      return arrow.int16();
    case "int":
      return arrow.int32();
    case "long":
      return arrow.int64();
    case "float":
      return arrow.float32();
    case "double":
      return arrow.float64();
    case "decimal":
      return arrow.decimal128(type.precision, type.scale);
    case "string":
      return arrow.utf8();
    case "binary":
      return arrow.binary();
    case "date":
      return arrow.dateDay();
    case "timestamp":
      return arrow.timestamp(TimeUnit.MICROSECOND, timeZone);
    case "timestampNtz":
      return arrow.timestamp(TimeUnit.MICROSECOND);
    case "yearMonth":
      return arrow.interval(IntervalUnit.YEAR_MONTH);
    case "dayTime":
      return arrow.duration(TimeUnit.MICROSECOND);
    case "calendarInterval":
      return arrow.interval(IntervalUnit.MONTH_DAY_NANO);
    case "array":
      return arrow.list(child("element", type.element, type.containsNull));
    case "struct":
      return arrow.struct(type.fields.map((member) => child(member.name, member.type, member.nullable)));
    case "map": {
      const entry = arrow.struct([child("key", type.key, false), child("value", type.value, type.valueContainsNull)]);
      return {
        typeId: Type.Map,
        keysSorted: false,
        children: [arrow.field("entries", entry, false)],
        offsets: Int32Array,
      };
    }
    case "object":
      throw internalError("JavaScript objects have no Arrow type.");
  }
}

export function writeSchema(fields: readonly Field[], timeZone: string): FlatTable {
  const record = structType(fields);
  const hasUnits = containsType(record, ({ kind }) => kind === "yearMonth" || kind === "dayTime");
  const schema = {
    fields: (toArrowType(record, timeZone) as arrow.StructType).children,
    metadata: hasUnits ? new Map([[SCHEMA_KEY, typeToJson(record)]]) : null,
  };
  return readMessage(inMemory(arrow.tableToIPC(new arrow.Table(schema, []), {})!), 0)!.header;
}

const SIGNED: Partial<Record<number, SqlType>> = { 8: BYTE, 16: SHORT, 32: INT, 64: LONG };

function decimalOf({ precision, scale }: arrow.DecimalType): SqlType {
  if (precision >= 1 && precision <= MAX_PRECISION && scale >= 0 && scale <= precision)
    return decimalType(precision, scale);
  throw new SparkError(
    "UNSUPPORTED_ARROWTYPE",
    `it has a decimal(${precision},${scale}), and decimals have 1 to ${MAX_PRECISION} digits and no negative scale.`,
  );
}

export function fromArrowType(type: DataType): SqlType {
  switch (type.typeId) {
    case Type.Null:
      return NULL;
    case Type.Bool:
      return BOOLEAN;
    case Type.Int:
      return SIGNED[type.signed ? type.bitWidth : 2 * type.bitWidth] ?? decimalType(20, 0);
    case Type.Float:
      return type.precision === Precision.DOUBLE ? DOUBLE : FLOAT;
    case Type.Decimal:
      return decimalOf(type);
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return STRING;
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return BINARY;
    case Type.Date:
      return DATE;
    case Type.Time:
      return TIME_OF_DAY;
    case Type.Timestamp:
      return type.timezone ? TIMESTAMP : TIMESTAMP_NTZ;
    case Type.Duration:
      return DAY_TIME;
    case Type.Interval:
      return type.unit === IntervalUnit.YEAR_MONTH ? YEAR_MONTH : CALENDAR_INTERVAL;
    case Type.Dictionary:
      return fromArrowType(type.dictionary);
    case Type.RunEndEncoded:
      return fromArrowType(type.children[1].type);
    case Type.List:
    case Type.LargeList:
    case Type.ListView:
    case Type.LargeListView:
    case Type.FixedSizeList:
      return arrayType(fromArrowType(type.children[0].type));
    case Type.Struct:
    case Type.Union:
      return structType(fieldsOf(type.children));
    case Type.Map: {
      const entry = fromArrowType(type.children[0].type);
      if (entry.kind !== "struct" || entry.fields.length !== 2) throw damagedMetadata();
      return mapType(entry.fields[0].type, entry.fields[1].type);
    }
    default:
      throw damagedMetadata();
  }
}

/** Arrow does not hold a writer to what it says of nulls, so anything may be null. */
const fieldsOf = (fields: readonly arrow.Field[]): Field[] =>
  fields.map(({ name, type }) => field(name ?? "", fromArrowType(type)));

/** The library allocates each vector at the length that it declares, and visits a table as often as it is pointed to. */
function checkSchema(schema: FlatTable): void {
  let budget = schema.bytes.length;
  function checkField(member: FlatTable, depth: number): void {
    checkNesting(depth / 2);
    if ((budget -= 1 + member.items(6, 4).length) < 0) throw damagedMetadata();
    if (member.number(2, 1) === Type.Union) member.table(3)?.items(1, 4);
    for (const child of member.tables(5)) checkField(child, depth + 1);
  }
  schema.items(2, 4);
  for (const member of schema.tables(1)) checkField(member, 0);
  if (schema.number(0, 2) !== arrow.Endianness.Little) throw new Error("it is big-endian, which is not supported.");
}

function decodeSchema(table: FlatTable): arrow.Schema {
  try {
    return arrow.tableFromIPC(messageHead(MessageKind.schema, table, 0)).schema;
  } catch (cause) {
    throw new Error("its schema is damaged, or has a type that is not supported.", { cause });
  }
}

export interface ArrowSchema {
  readonly types: readonly DataType[];
  readonly fields: readonly Field[];
  readonly declaredFields?: readonly Field[];
}

export function readSchema(table: FlatTable): ArrowSchema {
  checkSchema(table);
  const { fields, metadata } = decodeSchema(table);
  return {
    types: fields.map(({ type }) => type),
    fields: fieldsOf(fields),
    declaredFields: fieldsFromJson(metadata?.get(SCHEMA_KEY)),
  };
}
