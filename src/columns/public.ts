export {
  asc,
  ascNullsFirst,
  ascNullsLast,
  callFunction,
  type CaseWhen,
  col,
  column,
  desc,
  descNullsFirst,
  descNullsLast,
  expr,
  lit,
  when,
} from "./builders.js";
export { Column } from "./column.js";
export type { ColumnFunction } from "./column-function.js";
export type { SortOrder } from "./sort-order.js";
export type { Aggregates, NullIfEmpty } from "./static-types.js";
export { Window, type WindowSpec } from "./window.js";
export { countDistinct, struct, sumDistinct } from "./constructors.js";
