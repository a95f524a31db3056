export * from "./buckets.js";
export * from "./calendar.js";
export * from "./current.js";
export * from "./epoch.js";
export * from "./extract.js";
export * from "./fields.js";
export * from "./make.js";
export * from "./text.js";
