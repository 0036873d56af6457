// For qio's own packages. A program that only predicts imports this, and loads no estimator.
export { Chances } from "./entropy/chances.js";
export { withLimits } from "./fit/table.js";
export { Quadratic } from "./path/objective.js";
export { QuadraticSolver } from "./path/optimum.js";
export { type Place, type Region, regionsOf } from "./path/region.js";
