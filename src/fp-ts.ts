/**
 * Aggregators from a Monoid or a Semigroup, and actions as `TaskEither`.
 * @module flintset/fp-ts
 */
export * from "./integrations/fp-ts.js";
