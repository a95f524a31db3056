export { isPure } from "./analyse.js";
export { registerExports } from "./builtins.js";
export { type Comparison, comparisonsOf } from "./comparisons.js";
export { fieldsRead, methodFieldsRead } from "./fields-read.js";
export { pack, type PackResult } from "./pack.js";
export type { Packed } from "./packed.js";
export { isPlainData } from "./plain-data.js";
export {
  Accumulator,
  type AccumulatorUpdate,
  applyAccumulatorUpdates,
  Broadcast,
  takeAccumulatorUpdates,
} from "./shared-variables.js";
export { unpack } from "./unpack.js";
