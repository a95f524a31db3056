export * from "./csv.js";
export * from "./input-files.js";
export * from "./json-lookups.js";
export * from "./json.js";
