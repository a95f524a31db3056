import { types } from "node:util";
import { Decimal } from "../types/decimal.js";
import { Row } from "../types/row.js";

/** Deeper than this, a structured clone may overflow the stack. */
const MAX_DEPTH = 500;

/** Listing the keys of a longer array would cost far more than cloning it, so only its elements are looked at. */
const MAX_LISTED_KEYS = 256;

export const TYPED_ARRAYS = [
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
] as const;

const TYPED_PROTOTYPES = new Set<unknown>(TYPED_ARRAYS.map((type) => type.prototype));

export const isObject = (value: unknown): value is object =>
  typeof value === "object" ? value !== null : typeof value === "function";

export const isDecimal = (value: unknown): value is Decimal =>
  isObject(value) && Object.getPrototypeOf(value) === Decimal.prototype;

/** A Row of primitives and Decimals. Nothing can change one, so like a Decimal it counts as a primitive. */
export const isFlatRow = (value: object): value is Row =>
  Object.getPrototypeOf(value) === Row.prototype &&
  [...(value as Row)].every((cell) => !isObject(cell) || isDecimal(cell));

export type Container = "array" | "map" | "set" | "date" | "regexp" | "typed";

/** Which built-in container an object is. Subclasses and look-alikes are none. */
export function containerOf(value: object): Container | undefined {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return undefined;
  if (prototype === Array.prototype && Array.isArray(value)) return "array";
  if (prototype === Map.prototype && types.isMap(value)) return "map";
  if (prototype === Set.prototype && types.isSet(value)) return "set";
  if (prototype === Date.prototype && types.isDate(value)) return "date";
  if (prototype === RegExp.prototype && types.isRegExp(value)) return "regexp";
  const isTyped = TYPED_PROTOTYPES.has(prototype) && types.isTypedArray(value);
  return isTyped && !types.isSharedArrayBuffer(value.buffer) ? "typed" : undefined;
}

/** Whether a structured clone of a value cannot be told from the value. */
export function isPlainData(value: unknown): boolean {
  return isObject(value) ? isPlain(value, new Set(), 0) : typeof value !== "symbol";
}

function isPlain(value: unknown, seen: Set<object>, depth: number): boolean {
  if (typeof value !== "object") return typeof value !== "function" && typeof value !== "symbol";
  if (value === null || seen.has(value)) return true;
  if (depth > MAX_DEPTH || types.isProxy(value) || !Object.isExtensible(value)) return false;
  const container = containerOf(value);
  if (container === "array" && (value as unknown[]).length > MAX_LISTED_KEYS) {
    seen.add(value);
    return (value as unknown[]).every((item) => isPlain(item, seen, depth + 1));
  }
  if (container === undefined || container === "array") return hasPlainProperties(value, container, seen, depth);
  if (container === "typed")
    return Object.getOwnPropertySymbols(value).length === 0 && hasOnlyElements(value as Uint8Array);
  if (container === "regexp") return (value as RegExp).lastIndex === 0 && Reflect.ownKeys(value).length === 1;
  if (Reflect.ownKeys(value).length > 0) return false;
  if (container === "date") return true;
  seen.add(value);
  for (const [key, item] of (value as Map<unknown, unknown>).entries()) {
    if (!isPlain(key, seen, depth + 1) || !isPlain(item, seen, depth + 1)) return false;
  }
  return true;
}

const hasOnlyElements = (array: Uint8Array): boolean =>
  array.length > MAX_LISTED_KEYS || Object.keys(array).length === array.length;

function hasPlainProperties(value: object, container: "array" | undefined, seen: Set<object>, depth: number): boolean {
  if (!container && Object.getPrototypeOf(value) !== Object.prototype) return false;
  for (const key of Reflect.ownKeys(value)) {
    if (typeof key === "symbol") return false;
    if (container && key === "length") continue;
    const property = Object.getOwnPropertyDescriptor(value, key)!;
    if (!property.writable || !property.enumerable || !property.configurable) return false;
    // Only an object that holds another can be part of a cycle, so flat rows never touch the set.
    if (isObject(property.value)) seen.add(value);
    if (!isPlain(property.value, seen, depth + 1)) return false;
  }
  return true;
}
