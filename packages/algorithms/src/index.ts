export { type ExpectedShares, expectedShares, type SharesOptions } from "./choice/shares.js";
export { unknownPeople } from "./choice/strangers.js";
export { fit } from "./fit.js";
export * from "./paper/algorithm-4/index.js";
export { type PathOptions, tauPath } from "./path.js";
export * from "./predict/index.js";
export type { FitOptions } from "./problem/options.js";
export { solveModel } from "./solve.js";
export * from "./verdict/index.js";
