export { pmod, tryAdd, tryDivide, tryMod, tryMultiply, trySubtract } from "./arithmetic.js";
export { equalNull } from "./comparisons.js";
export * from "./extremes.js";
export { not } from "./logic.js";
export * from "./nulls.js";
export * from "./signs.js";
export { namedStruct } from "./structs.js";
