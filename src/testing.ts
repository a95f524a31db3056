/**
 * Assertions for tests of Aggregators and Datasets. They throw Node's `AssertionError`, so any test runner takes them.
 * @module flintset/testing
 */
export { assertAggregatorLaws, type LawOptions } from "./integrations/aggregator-laws.js";
export { assertDatasetEquals, type ComparisonOptions } from "./integrations/dataset-difference.js";
