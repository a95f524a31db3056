import { isAscii } from "node:buffer";
import { bytesOf } from "../../batch/build.js";
import { viewOf } from "../../batch/take.js";
import type { BytesVector } from "../../batch/vector.js";
import { SparkError } from "../../types/errors.js";
import type { SqlType } from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";
import { sortedByKey } from "../../values/ordering.js";

// A key that is an ASCII string is its own bytes, so no tag is ASCII.
const TAG = {
  null: 128,
  undefined: 129,
  false: 130,
  true: 131,
  number: 132,
  bigint: 133,
  string: 134,
  bytes: 135,
  list: 136,
  date: 137,
  record: 138,
};
const MAX_DEPTH = 200;

/** Writes values so that two have the same bytes exactly when they are equal as keys. */
class KeyWriter {
  bytes = Buffer.allocUnsafe(256);
  size = 0;
  private view = viewOf(this.bytes);
  /** The last record's names, as they came and sorted. Most records have the same. */
  private names: { readonly own: readonly string[]; readonly sorted: readonly string[] } = { own: [], sorted: [] };

  private reserve(room: number): void {
    if (this.size + room <= this.bytes.length) return;
    this.bytes = Buffer.concat([this.bytes], (this.size + room) * 2);
    this.view = viewOf(this.bytes);
  }

  /** Seven bits to a byte, since short keys are quicker to hash and compare. */
  private varint(value: number): void {
    for (; value > 127; value >>>= 7) this.bytes[this.size++] = value | 128;
    this.bytes[this.size++] = value;
  }

  private sortedNames(record: object): readonly string[] {
    const own = Object.keys(record);
    const last = this.names.own;
    let same = 0;
    while (same < own.length && own[same] === last[same]) same++;
    if (same !== own.length || same !== last.length) this.names = { own, sorted: own.toSorted() };
    return this.names.sorted;
  }

  private head(tag: number, room: number): void {
    this.reserve(room + 9);
    this.bytes[this.size++] = tag;
  }

  private count(tag: number, count: number, room = 0): void {
    this.head(tag, room);
    this.varint(count);
  }

  private number(tag: number, value: number): void {
    this.head(tag, 0);
    this.view.setFloat64(this.size, value !== value ? NaN : value + 0, true);
    this.size += 8;
  }

  private text(tag: number, text: string): void {
    this.count(tag, text.length, text.length * 3);
    for (let i = 0; i < text.length; i++) this.varint(text.charCodeAt(i));
  }

  key(value: Value, type: SqlType): void {
    if (typeof value !== "string" || Buffer.byteLength(value) !== value.length) return this.engineValue(value, type);
    this.reserve(value.length);
    this.size += this.bytes.write(value, this.size, "latin1");
  }

  engineValue(value: Value, type: SqlType): void {
    if (value === null) return this.any(null, 0);
    if (type.kind === "array" || type.kind === "struct") {
      const items = value as Value[];
      this.count(TAG.list, items.length);
      items.forEach((item, index) =>
        this.engineValue(item, type.kind === "array" ? type.element : type.fields[index].type),
      );
    } else if (type.kind === "map") {
      const { keys, values } = sortedByKey(value as MapValue, type.key);
      this.count(TAG.list, keys.length);
      for (const index of keys.keys()) {
        this.engineValue(keys[index], type.key);
        this.engineValue(values[index], type.value);
      }
    } else {
      this.any(value, 0);
    }
  }

  private any(value: unknown, depth: number): void {
    if (typeof value === "string") return this.text(TAG.string, value);
    if (typeof value === "number") return this.number(TAG.number, value);
    if (typeof value === "bigint") return this.text(TAG.bigint, value.toString(32));
    if (value === null || value === undefined || typeof value === "boolean") return this.head(TAG[`${value}`], 0);
    if (typeof value === "object" && depth < MAX_DEPTH) return this.object(value, depth + 1);
    const what =
      typeof value === "object" ? `is circular, or nested more than ${MAX_DEPTH} deep` : `holds a ${typeof value}`;
    throw new SparkError("GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE", `A key is compared by value, but this one ${what}.`);
  }

  private object(value: object, depth: number): void {
    if (Array.isArray(value)) {
      this.count(TAG.list, value.length);
      for (const item of value) this.any(item, depth);
    } else if (value instanceof Date) {
      this.number(TAG.date, value.getTime());
    } else if (ArrayBuffer.isView(value)) {
      this.count(TAG.bytes, value.byteLength, value.byteLength);
      this.bytes.set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength), this.size);
      this.size += value.byteLength;
    } else if (value instanceof Map || value instanceof Set) {
      this.any([...value].map((entry) => keyText(entry, { kind: "object" })).sort(), depth);
    } else if (
      "toJSON" in value &&
      typeof value.toJSON === "function" &&
      Object.getPrototypeOf(value) !== Object.prototype
    ) {
      // A class may keep its state in private fields.
      this.any(value.toJSON(), depth);
    } else {
      const names = this.sortedNames(value);
      this.count(TAG.record, names.length);
      for (const name of names) {
        this.text(TAG.string, name);
        this.any((value as Record<string, unknown>)[name], depth);
      }
    }
  }
}

/** Nested values and JavaScript values as bytes that can be hashed and compared. NULL is a value like any other. */
export function keyBytes(values: readonly Value[], type: SqlType): BytesVector {
  if (values.every((value) => typeof value === "string")) {
    const vector = bytesOf(values);
    if (isAscii(vector.bytes)) return vector;
  }
  const writer = new KeyWriter();
  const offsets = new Int32Array(values.length + 1);
  for (let i = 0; i < values.length; i++) {
    writer.key(values[i], type);
    offsets[i + 1] = writer.size;
  }
  return { kind: "bytes", bytes: writer.bytes, offsets, nulls: null };
}

/** The same bytes for one value, as a key for a `Map`. */
export function keyText(value: unknown, type: SqlType): string {
  const writer = new KeyWriter();
  writer.engineValue(value as Value, type);
  return writer.bytes.toString("latin1", 0, writer.size);
}
