export { type CostCone, costCone, type SampleOptions } from "./cost-cone.js";
export { type CostRangeOptions, costRanges } from "./ranges/cost-ranges.js";
export { type ReadableRange, rankingChains, readableRanges } from "./ranges/for-reading.js";
export type { CostDifference, CostRange, CostRanges } from "./ranges/result.js";
export type { ConeSource } from "./source.js";
