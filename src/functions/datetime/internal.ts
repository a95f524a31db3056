export * from "./addition.js";
export * from "./scaling.js";
