// JavaScript values that have no Spark type, as the bytes in which they pass through Spark.
import { types } from "node:util";
import { deserialize, serialize } from "node:v8";
import { bytesOf } from "../../batch/build.js";
import { valuesOf } from "../../batch/read.js";
import type { Batch, Vector } from "../../batch/vector.js";
import { containerOf, isDecimal } from "../../closures/plain-data.js";
import { DataType, type StructType } from "../../types/data-types.js";
import { Decimal } from "../../types/decimal.js";
import { messageOf, SparkError } from "../../types/errors.js";
import { Row } from "../../types/row.js";
import { BINARY, type SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { isOpaque } from "../translate/sql-text.js";

/** The first byte of what `v8.serialize` gives, which UTF-8 never has. */
const V8_MARK = 0xff;
const MAX_JSON_DEPTH = 32;

/** Users' classes, by numbers that the client and the executors share. */
export interface Classes {
  idOf(prototype: object): number | undefined;
  prototypeOf(id: number): object | undefined;
}

/** A plain object in the copy, and what it is to become again. */
type Mark = readonly [standIn: object, kind: number | "row" | "decimal" | "bare"];

/** Whether JSON gives the value back as it is. It is several times faster than V8's format for small values. */
function isJson(value: unknown, depth: number): boolean {
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== "object") return typeof value === "string" || typeof value === "boolean";
  if (value === null) return true;
  if (depth === MAX_JSON_DEPTH) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Array.prototype) {
    for (const item of value as unknown[]) if (!isJson(item, depth + 1)) return false;
    return true;
  }
  if (prototype !== Object.prototype) return false;
  for (const key in value) if (!isJson((value as Record<string, unknown>)[key], depth + 1)) return false;
  return true;
}

const cannotPass = (what: string): SparkError =>
  new SparkError(
    "ENCODER_NOT_FOUND",
    `A value has to pass through the cluster, and holds ${what}. Give plain data or instances of your own classes, or pass an encoder.`,
  );

export class ObjectFormat {
  readonly #schemaTexts = new WeakMap<StructType, string>();
  readonly #schemas = new Map<string, StructType>();

  constructor(private readonly classes: Classes) {}

  write(value: unknown): Uint8Array {
    if (isJson(value, 0)) return Buffer.from(JSON.stringify(value));
    const marks: Mark[] = [];
    const copy = this.#copy(value, new Map(), marks);
    try {
      return serialize([copy, marks]);
    } catch (error) {
      throw cannotPass(`something that cannot be copied (${messageOf(error).slice(0, 100)})`);
    }
  }

  read(bytes: Uint8Array): unknown {
    if (bytes[0] !== V8_MARK) return JSON.parse(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString());
    // A copy, since typed arrays in the result would be views of the whole batch.
    const [value, marks] = deserialize(Uint8Array.from(bytes)) as [unknown, Mark[]];
    for (const [standIn, kind] of marks) this.#restore(standIn, kind);
    return value;
  }

  /** The batch with bytes in each column that has no Spark type. */
  toSpark(batch: Batch, columnTypes: readonly SqlType[]): Batch {
    return convert(batch, columnTypes, (vector, type) =>
      bytesOf(valuesOf(vector, type).map((value) => (value === null ? null : this.write(value)))),
    );
  }

  fromSpark(batch: Batch, columnTypes: readonly SqlType[]): Batch {
    return convert(batch, columnTypes, (vector) => ({
      kind: "values",
      data: valuesOf(vector, BINARY).map((bytes) => bytes && (this.read(bytes as Uint8Array) as Value)),
    }));
  }

  #copy(value: unknown, copies: Map<object, object>, marks: Mark[]): unknown {
    if (typeof value === "function" || typeof value === "symbol") throw cannotPass(`a ${typeof value}`);
    if (typeof value !== "object" || value === null) return value;
    if (copies.has(value)) return copies.get(value);
    const inner = (member: unknown): unknown => this.#copy(member, copies, marks);
    const start = <T extends object>(copy: T, kind?: Mark[1]): T => {
      copies.set(value, copy);
      if (kind !== undefined) marks.push([copy, kind]);
      return copy;
    };
    const container = containerOf(value);
    if (container === "array") {
      const copy = start<unknown[]>([]);
      for (const item of value as unknown[]) copy.push(inner(item));
      return copy;
    }
    if (container === "set")
      return [...(value as Set<unknown>)].reduce<Set<unknown>>((copy, item) => copy.add(inner(item)), start(new Set()));
    if (container === "map")
      return [...(value as Map<unknown, unknown>)].reduce(
        (copy, [key, item]) => copy.set(inner(key), inner(item)),
        start(new Map<unknown, unknown>()),
      );
    if (container || ArrayBuffer.isView(value) || types.isArrayBuffer(value) || types.isNativeError(value))
      return value;
    if (isDecimal(value)) return start({ unscaled: value.unscaled, scale: value.scale }, "decimal");
    if (value instanceof Row)
      return Object.assign(start({}, "row"), {
        values: inner(value.values),
        schema: value.schema && this.#textOf(value.schema),
      });
    const prototype = Object.getPrototypeOf(value) as object | null;
    const kind =
      prototype === Object.prototype ? undefined : prototype === null ? "bare" : this.classes.idOf(prototype);
    if (kind === undefined && prototype !== Object.prototype)
      throw cannotPass(`an instance of ${value.constructor?.name || "a class"}`);
    const copy = start({}, kind);
    for (const [key, member] of Object.entries(value))
      Object.defineProperty(copy, key, { value: inner(member), enumerable: true });
    return copy;
  }

  #textOf(schema: StructType): string {
    if (!this.#schemaTexts.has(schema)) this.#schemaTexts.set(schema, schema.json());
    return this.#schemaTexts.get(schema)!;
  }

  /** In place, since other parts of the value refer to the stand-in. */
  #restore(standIn: object, kind: Mark[1]): void {
    if (kind === "row") {
      const { schema } = standIn as { schema?: string };
      if (schema !== undefined && !this.#schemas.has(schema))
        this.#schemas.set(schema, DataType.fromJson(schema) as StructType);
      Object.assign(standIn, { schema: schema && this.#schemas.get(schema) });
    }
    const known = { row: Row.prototype, decimal: Decimal.prototype, bare: null };
    const prototype = typeof kind === "number" ? this.classes.prototypeOf(kind) : known[kind];
    if (prototype === undefined) throw cannotPass("an instance of a class that did not come along");
    Object.setPrototypeOf(standIn, prototype);
  }
}

function convert(
  { length, columns }: Batch,
  columnTypes: readonly SqlType[],
  change: (vector: Vector, type: SqlType) => Vector,
): Batch {
  return {
    length,
    columns: columns.map((vector, at) => (isOpaque(columnTypes[at]) ? change(vector, columnTypes[at]) : vector)),
  };
}
