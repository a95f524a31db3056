import { type DataType, toSqlType } from "../types/data-types.js";
import { scalarTypeNamed } from "../types/type-text.js";
import { adapterOf, codecOf } from "./codec-of.js";
import type { EncoderLike } from "./encoder.js";

/**
 * Says which Spark type holds a schema's values. The result is a schema of the same library, with the same JavaScript
 * values, so it can stand inside an object's schema. A type that cannot hold those values is an error.
 *
 * @param type A data type, or the name of one that is not nested, such as `"tinyint"`.
 * @example
 * ```ts
 * const Item = z.object({
 *   price: withSparkType(z.number(), "decimal(10,2)"),
 *   stars: withSparkType(z.int().max(5), "tinyint"),
 * });
 * console.log(Encoders.from(Item).schema.simpleString()); // struct<price:decimal(10,2),stars:tinyint>
 * ```
 */
export function withSparkType<Schema extends EncoderLike>(schema: Schema, type: DataType | string): Schema {
  const declared = typeof type === "string" ? scalarTypeNamed(type) : toSqlType(type);
  const copy = adapterOf(schema).withType(schema as never, declared) as Schema;
  // So that a mistake is reported here, not where the schema is used.
  codecOf(copy);
  return copy;
}
