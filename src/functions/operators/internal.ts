export { div, dividedBy, minus, modulo, plus, times, tryEval } from "./arithmetic.js";
export { castCall } from "./cast.js";
export {
  atLeast,
  atMost,
  between,
  equalTo,
  greaterThan,
  lessThan,
  notEqualTo,
  nullSafeEqualTo,
} from "./comparisons.js";
export * from "./conditionals.js";
export * from "./conversions.js";
export * from "./extraction.js";
export * from "./in-list.js";
export { and, or } from "./logic.js";
export { withValue } from "./once.js";
export { struct } from "./structs.js";
export * from "./store.js";
