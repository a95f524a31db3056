import type { SqlType } from "../types/sql-type.js";

/** How JavaScript values of one kind map to a Spark type: plain data, apart from `UserCode` boxes. */
export interface Codec {
  readonly type: SqlType;
  readonly nullable: boolean;
}
