export * from "./addition.js";
export * from "./scaling.js";
export * from "./window-parts.js";
