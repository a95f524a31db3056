/**
 * Sessions, Datasets, columns, Aggregators and the built-in functions.
 * @module flintset
 */
import { Aggregator } from "./aggregators/public.js";
import { registerExports } from "./closures/index.js";
import { parseDataType, parseSchema } from "./sql/index.js";
import { useDdlParser } from "./types/data-types.js";
import { SparkError } from "./types/errors.js";
import { Decimal, Row, StructType } from "./types/public.js";

export { type ErrorPlace, SparkError } from "./types/errors.js";
export * from "./types/public.js";
export * from "./encoders/public.js";
export * from "./aggregators/public.js";
export * from "./columns/public.js";
export * from "./dataset/public.js";

export * from "./functions/aggregate/index.js";
export * from "./functions/collection/index.js";
export * from "./functions/datetime/index.js";
export * from "./functions/formats/index.js";
export * from "./functions/math/index.js";
export * from "./functions/operators/index.js";
export * from "./functions/string/index.js";
export * from "./functions/column-only.js";
export * from "./functions/other-names.js";

registerExports({ Aggregator, Decimal, Row, SparkError, StructType });
useDdlParser({ type: parseDataType, schema: parseSchema });
