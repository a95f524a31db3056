import { containerOf, isDecimal, isObject } from "../../closures/plain-data.js";
import { SparkError } from "../../types/errors.js";

/**
 * Where a fold starts: a value, which is copied for each use, or a function that makes one.
 * No value is of the last type: it makes the compiler read `[0, 0]` as a pair.
 * @example
 * ```ts
 * const words = spark.sparkContext.parallelize(["a", "b", "a"]);
 * const seen = await words.aggregate(new Set<string>(), (set, word) => set.add(word), (a, b) => new Set([...a, ...b]));
 * console.log(seen.size); // 2
 * ```
 */
export type Zero<T> = T | (() => T) | readonly [never];

type Maker = () => unknown;

/** The functions capture only primitives and each other, so they can travel to any thread. */
function copier(value: unknown): Maker {
  if (!isObject(value) || isDecimal(value)) return () => value;
  const container = containerOf(value);
  if (container === "date") {
    const time = (value as Date).getTime();
    return () => new Date(time);
  }
  if (container === "typed") return () => (value as Uint8Array).slice();
  if (container === "array") {
    const items = Array.from(value as unknown[], copier);
    return () => items.map((make) => make());
  }
  if (container === "set" || container === "map") {
    const entries = copier([...(value as Iterable<unknown>)]) as () => [unknown, unknown][];
    return container === "set" ? () => new Set(entries()) : () => new Map(entries());
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) {
    throw new SparkError(
      "INVALID_PARAMETER_VALUE.ZERO",
      "A zero is copied for each use, which only plain data can be. Pass a function that makes one.",
    );
  }
  const entries = copier(Object.entries(value)) as () => [string, unknown][];
  return () => Object.fromEntries(entries());
}

/** @internal */
export function zeroMaker<T>(zero: Zero<T>): () => T {
  return (typeof zero === "function" ? zero : copier(zero)) as () => T;
}
