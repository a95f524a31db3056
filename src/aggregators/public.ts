export { MutableAggregationBuffer, UserDefinedAggregateFunction } from "./aggregate-function.js";
export { Aggregator, type AggregatorSteps } from "./aggregator.js";
export { Aggregators } from "./built-ins.js";
export { udaf, type UserDefinedAggregator } from "./udaf.js";
export { udf, udtf, type UserDefinedFunction, type UserDefinedTableFunction } from "./udf.js";
export type { UserFunction } from "./user-function.js";
