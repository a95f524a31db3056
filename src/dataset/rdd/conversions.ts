// From an RDD's values to columns.
import type { Codec } from "../../encoders/codec.js";
import { inferCodec } from "../../encoders/infer.js";
import { after } from "../plans.js";
import type { Query } from "../query.js";
import { asObjects, moveRows, objectsQuery } from "../steps/objects.js";

/** The same rows under a plan of their own, since caching and what is known of a schema go by a plan's identity. */
export const detached = (query: Query): Query => moveRows(query, (input) => after(input, (known) => known));

/**
 * @param given The array that the values come from, if any. As in `createDataFrame`, all of it decides the schema.
 * @param tuples Whether an array is a row of several columns.
 */
export function withColumns(
  query: Query,
  given: readonly unknown[] | undefined,
  tuples: boolean,
  codec?: Codec,
): Query {
  if (!query.objects && !codec) return query;
  return objectsQuery(query.engine, asObjects(detached(query)), () => ({
    tuples,
    hint: codec ?? (given && inferCodec(given, { rule: "array", tuples })),
  }));
}
