/**
 * io-ts codecs for the Spark types that io-ts lacks.
 * @module flintset/io-ts
 */
export * from "./integrations/io-ts.js";
