// For qio's own packages, which are released together. Nothing here is promised to other callers.

export { checkArgument, refuseUnknownOptions, warnOfUnknownOptions } from "./call-checks.js";
export { categoryFeature, isChoice, optionTaken } from "./choice.js";
export { alongCurve } from "./choice-fit.js";
export { Clock } from "./clock.js";
export { largestCluster } from "./cluster-fit.js";
export { unexpectedAmong } from "./entropy.js";
export { choices } from "./fit.js";
export { amountOf, confidenceInterval, type Ends, type Quantity, runawayOf, varianceOf } from "./intervals.js";
export { INFINITE_LIMIT, limitTarget } from "./limits.js";
export { checkModel, entry, signOf } from "./model.js";
export { extremesOf, median, medianPoint, select } from "./numbers/order-statistics.js";
export { normal, type Random, seededRandom, shuffle } from "./numbers/random.js";
export { significant, tidy } from "./numbers/rounding.js";
export { evenSample, lowest } from "./numbers/subsets.js";
export {
  addDense,
  addScaled,
  denseOf,
  dot,
  inner,
  type SparseVector,
  sparseOf,
  sumOf,
  unitOf,
} from "./numbers/vectors.js";
export { weightedMedian, weightedMedianPoint } from "./numbers/weighted.js";
export { checkObservations, quorumOf } from "./observation.js";
export { checkFoundFit, checkSeed, checkTimeLimit } from "./option-checks.js";
export { type QuadraticTerm, quadraticField, quadraticTerms, withLinearObjective } from "./quadratic.js";
export { reachOf } from "./reach.js";
export { byName, byVariable, keptVectorOf, vectorOf } from "./row-vectors.js";
export { countedRows, countsOf, fadingOf } from "./rows.js";
export { checkSize } from "./size-limits.js";
export { suggest } from "./suggest.js";
export { capitalised, costWord, figure, foldName, listed, percent, weightWord, whyNoFace } from "./words.js";
