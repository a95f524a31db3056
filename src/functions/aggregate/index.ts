export * from "./basic.js";
