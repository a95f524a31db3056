export * from "./basic.js";
export * from "./by-key.js";
export * from "./collecting.js";
export * from "./estimates.js";
export * from "./logic.js";
export { median, percentile, percentileApprox } from "./percentiles.js";
export * from "./statistics.js";
export * from "./windows.js";
export * from "./aliases.js";
