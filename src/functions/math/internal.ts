export * from "./bit-operators.js";
