// `int(x)` and its kin, which are short for CAST. In TypeScript, `Column.cast` does their work.
import * as T from "../../types/sql-type.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import type { ScalarSpec } from "../specs.js";
import { explicitCast } from "./cast.js";

function conversion(name: string, type: T.SqlType): ScalarSpec<[typeof P.any], T.SqlType, "maybe", false> {
  return {
    name,
    params: [P.any],
    returns: type,
    nullable: "maybe",
    text: ([value]) => value,
    rewrite: ([value], context) => explicitCast(value, type, false, context),
  };
}

/**
 * Casts a value to BOOLEAN.
 * @example
 * ```sql
 * SELECT boolean('yes') -- true
 * ```
 */
export const asBoolean = scalar(conversion("boolean", T.BOOLEAN));

/**
 * Casts a value to TINYINT.
 * @example
 * ```sql
 * SELECT tinyint('12') -- 12
 * ```
 */
export const asTinyint = scalar(conversion("tinyint", T.BYTE));

/**
 * Casts a value to SMALLINT.
 * @example
 * ```sql
 * SELECT smallint(true) -- 1
 * ```
 */
export const asSmallint = scalar(conversion("smallint", T.SHORT));

/**
 * Casts a value to INT.
 * @example
 * ```sql
 * SELECT int(7.9) -- 7
 * ```
 */
export const asInt = scalar(conversion("int", T.INT));

/**
 * Casts a value to BIGINT.
 * @example
 * ```sql
 * SELECT bigint('9007199254740993') -- 9007199254740993
 * ```
 */
export const asBigint = scalar(conversion("bigint", T.LONG));

/**
 * Casts a value to FLOAT.
 * @example
 * ```sql
 * SELECT float(1 / 3) -- 0.33333334
 * ```
 */
export const asFloat = scalar(conversion("float", T.FLOAT));

/**
 * Casts a value to DOUBLE.
 * @example
 * ```sql
 * SELECT double('1e7') -- 1.0E7
 * ```
 */
export const asDouble = scalar(conversion("double", T.DOUBLE));

/**
 * Casts a value to DECIMAL(10,0).
 * @example
 * ```sql
 * SELECT decimal(2.5) -- 3
 * ```
 */
export const asDecimal = scalar(conversion("decimal", T.decimalType(10, 0)));

/**
 * Casts a value to DATE.
 * @example
 * ```sql
 * SELECT date('2024-2-9') -- 2024-02-09
 * ```
 */
export const asDate = scalar(conversion("date", T.DATE));

/**
 * Casts a value to TIMESTAMP.
 * @example
 * ```sql
 * SELECT timestamp('2024-02-09T08:30') -- 2024-02-09 08:30:00
 * ```
 */
export const asTimestamp = scalar(conversion("timestamp", T.TIMESTAMP));

/**
 * Casts a value to BINARY.
 * @example
 * ```sql
 * SELECT hex(binary('é')) -- C3A9
 * ```
 */
export const asBinary = scalar(conversion("binary", T.BINARY));

/**
 * Casts a value to STRING.
 * @example
 * ```sql
 * SELECT string(1.50) -- 1.50
 * ```
 */
export const asString = scalar(conversion("string", T.STRING));
