export { type Bend, hinge } from "./bends.js";
export { amountsOf, type ChoiceSets, withAmounts } from "./choice-sets.js";
export { transformed } from "./cholesky.js";
export { BEND_RIDGE, chooseShape, type Shape } from "./choose-bends.js";
export { type Estimate, estimateLogit, TOLERANCE } from "./estimate.js";
export { type ChoiceForecast, forecastsOf, logitCandidate, negativeLogChance, usableCounts } from "./forecasts.js";
export { toChances } from "./likelihood.js";
export { covarianceOf, fitLogit } from "./logit.js";
