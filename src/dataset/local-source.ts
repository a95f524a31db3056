import type { Engine } from "../catalog/engine.js";
import { type Codec, hasUnknownType, nullableCodec, scalarCodec } from "../encoders/codec.js";
import { inferCodec } from "../encoders/infer.js";
import type { Plan } from "../plan/plan.js";
import { SparkError } from "../types/errors.js";
import { OBJECT } from "../types/sql-type.js";
import { chunksOf, isIterable } from "./chunks.js";
import { scanArray, scanStream } from "./local-relation.js";
import { resolved } from "./plans.js";
import { layoutOf, type Query, queryOf } from "./query.js";
import { objectsQuery, withInferredParts } from "./steps/objects.js";

/**
 * Rows in this process: an array, any iterable, an async iterable, a stream, or a function that makes one for each
 * scan.
 * @example
 * ```ts
 * function* squares() { for (let n = 1; n <= 3; n++) yield n * n; }
 * await spark.createDataset(squares, Encoders.int).show();
 * ```
 */
export type RowSource<T> = Iterable<T> | AsyncIterable<T> | (() => Iterable<T> | AsyncIterable<T>);

const spent = new WeakSet<object>();

/** An iterator, a Node.js stream or a web stream. */
const readsOnce = (source: object): boolean => "next" in source || "on" in source || "getReader" in source;

function opener(source: RowSource<unknown>): () => unknown {
  if (typeof source === "function") return source;
  if (!isIterable(source)) {
    throw new SparkError(
      "INVALID_SOURCE",
      "A Dataset's rows must be an array, an iterable, a stream, or a function that makes one.",
    );
  }
  return () => {
    if (spent.has(source)) {
      throw new SparkError(
        "SOURCE_ALREADY_READ",
        "The Dataset's generator or stream can be read only once, and has been. Call cache() before the first action, or pass a function that makes a new one.",
      );
    }
    if (readsOnce(source)) spent.add(source);
    return source;
  };
}

function scan(source: RowSource<unknown>, codec: Codec): Plan {
  // A copy, so that the Dataset does not change when the array does.
  if (Array.isArray(source)) return scanArray(source.slice(), codec);
  const open = opener(source);
  return scanStream("iterable", (signal) => chunksOf(open, signal), codec);
}

/** With no codec, an array's is inferred from all its values, and any other source's as after `map`. */
export function localQuery(engine: Engine, source: RowSource<unknown>, given?: Codec, tuples = false): Query {
  const codec = given ?? (Array.isArray(source) ? inferCodec(source, { rule: "array", tuples }) : undefined);
  if (!codec)
    return objectsQuery(engine, resolved(scan(source, nullableCodec(scalarCodec(OBJECT)))), () => ({ tuples }));
  const query = queryOf(engine, resolved(scan(source, codec)), layoutOf(codec));
  return hasUnknownType(codec) ? withInferredParts(query, codec) : query;
}
