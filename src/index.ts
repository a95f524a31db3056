export { type ErrorPlace, SparkError } from "./types/errors.js";
