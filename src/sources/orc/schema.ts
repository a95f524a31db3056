import {
  arrayType,
  BINARY,
  BOOLEAN,
  BYTE,
  DATE,
  decimalType,
  DOUBLE,
  field,
  FLOAT,
  INT,
  LONG,
  mapType,
  MAX_PRECISION,
  SHORT,
  type SqlType,
  STRING,
  structType,
  TIMESTAMP,
} from "../../types/sql-type.js";
import { checkNesting } from "../columnar/limits.js";
import { utf8 } from "../columnar/open-file.js";
import { typeFromJson } from "../columnar/spark-schema.js";
import { Kind, SPARK_TYPE_KEY, TypeInfo } from "./definitions.js";
import { damagedMetadata, type Message } from "./protobuf.js";

/** Every type has a column, numbered depth first. */
export interface Column {
  readonly id: number;
  readonly kind: number;
  readonly type: SqlType;
  readonly children: readonly Column[];
}

const SIMPLE_TYPES: Partial<Record<number, SqlType>> = {
  [Kind.boolean]: BOOLEAN,
  [Kind.byte]: BYTE,
  [Kind.short]: SHORT,
  [Kind.int]: INT,
  [Kind.long]: LONG,
  [Kind.float]: FLOAT,
  [Kind.double]: DOUBLE,
  [Kind.string]: STRING,
  [Kind.varchar]: STRING,
  [Kind.char]: STRING,
  [Kind.binary]: BINARY,
  [Kind.geometry]: BINARY,
  [Kind.geography]: BINARY,
  [Kind.date]: DATE,
  [Kind.timestamp]: TIMESTAMP,
  [Kind.instant]: TIMESTAMP,
};

/** The kinds that Spark stores its own types as. */
export const STORED_AS: Partial<Record<SqlType["kind"], number>> = {
  yearMonth: Kind.int,
  dayTime: Kind.long,
  timestampNtz: Kind.long,
};

function sparkType(info: Message, kind: number): SqlType | undefined {
  const name = info
    .messages(TypeInfo.attributes)
    .find((pair) => pair.text(1) === SPARK_TYPE_KEY)
    ?.text(2);
  const type = name === undefined ? undefined : typeFromJson(JSON.stringify(name));
  return type && STORED_AS[type.kind] === kind ? type : undefined;
}

/** Hive 0.11's decimals declare nothing, and each value has its own scale. */
const UNDECLARED_SCALE = 10;

function decimalOf(info: Message): SqlType {
  const declared = info.number(TypeInfo.precision) ?? 0;
  if (declared === 0) return decimalType(MAX_PRECISION, UNDECLARED_SCALE);
  const scale = info.number(TypeInfo.scale) ?? 0;
  if (declared <= MAX_PRECISION && scale <= declared) return decimalType(declared, scale);
  throw new Error(`it has a decimal(${declared},${scale}), and decimals have 1 to ${MAX_PRECISION} digits.`);
}

function typeOf(info: Message, kind: number, children: readonly SqlType[]): SqlType {
  const names = info.allBytes(TypeInfo.names).map(utf8);
  if (kind === Kind.decimal) return decimalOf(info);
  if (kind === Kind.array && children.length === 1) return arrayType(children[0]);
  if (kind === Kind.map && children.length === 2) return mapType(children[0], children[1]);
  if (kind === Kind.union) return structType(children.map((type, i) => field(`member${i}`, type)));
  if (kind === Kind.struct && names.length === children.length)
    return structType(children.map((type, i) => field(names[i], type)));
  const type = sparkType(info, kind) ?? SIMPLE_TYPES[kind];
  if (!type) throw damagedMetadata();
  return type;
}

export function readSchema(types: readonly Message[]): Column {
  let next = 0;
  function read(id: number, depth: number): Column {
    checkNesting(depth);
    if (id !== next++ || id >= types.length) throw damagedMetadata();
    const kind = types[id].number(TypeInfo.kind) ?? 0;
    const children = types[id].numbers(TypeInfo.children).map((child) => read(child, depth + 1));
    return {
      id,
      kind,
      children,
      type: typeOf(
        types[id],
        kind,
        children.map(({ type }) => type),
      ),
    };
  }
  return read(0, 0);
}
