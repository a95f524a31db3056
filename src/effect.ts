/**
 * The session as a Layer, actions as Effects, and Datasets to and from Streams.
 * @module flintset/effect
 */
export * from "./integrations/effect.js";
