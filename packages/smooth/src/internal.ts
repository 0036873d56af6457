// For qio's own packages, which are released together. Nothing here is promised to other callers.

export { Chances } from "./entropy/chances.js";
export { type Block, Sandwich } from "./entropy/errors.js";
export { FenchelYoung } from "./entropy/fenchel-young.js";
export { minimise } from "./entropy/newton.js";
export { costIn, deciderOf } from "./fit/decisions.js";
export { type Uncertainty, uncertaintyOf } from "./fit/draws.js";
export { firstLimits, sideOf } from "./fit/first-limits.js";
export { type Inside, insideOf } from "./fit/inside.js";
export { type Learned, learn, type Plan } from "./fit/learn.js";
export type { Shape } from "./fit/parameters.js";
export { sizesOf, spreadToPeers } from "./fit/sizes.js";
export {
  type Estimate,
  multiplied,
  type Row,
  type Situation,
  type Table,
  type WeightLimit,
  withLimits,
} from "./fit/table.js";
export { quantileOf } from "./linear/weighted-quantile.js";
export { Quadratic } from "./path/objective.js";
export { type Optimum, QuadraticSolver } from "./path/optimum.js";
export { type Place, type Region, regionsOf } from "./path/region.js";
export { StandardForm, TooLarge } from "./path/standard-form.js";
