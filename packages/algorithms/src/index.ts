export { fit } from "./fit.js";
export * from "./paper/algorithm-4/index.js";
export { type PathOptions, tauPath } from "./path.js";
export * from "./predict/index.js";
export type { FitOptions } from "./problem/options.js";
export * from "./verdict/index.js";
