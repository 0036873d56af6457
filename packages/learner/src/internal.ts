// For qio's own packages, which are released together. Nothing here is promised to other callers.

export * from "./classes/index.js";
export { alone, type Mixture, refit, sorted } from "./clusters/mixture.js";
export { combined, hasGaps, keyOf, signatureOf } from "./decisions.js";
export { drawWeights } from "./fitting/draws.js";
export { refine } from "./fitting/rounds.js";
export type { Workspace } from "./fitting/workspace.js";
export type { Answer, Decision, Forward, LocalSearch, NoisyRecord, Question, Rounded, Step } from "./forward.js";
export { learn, type Pilot, type Plan } from "./learn.js";
export type { Learned } from "./learned.js";
export * from "./logit/index.js";
export { lossOf } from "./losses/by-name.js";
export { Noise } from "./noise/noise.js";
export * from "./people/index.js";
export type { Example, Task, WeightLimits } from "./task.js";
export { Costs } from "./terms/costs.js";
export { tuning } from "./tuning.js";
export { type ChosenRecency, chooseRecency, type RecencyContest } from "./validation/choose-recency.js";
export {
  type Candidate,
  type Contest,
  compare,
  gainOf,
  heldOutErrors,
  isClearGain,
  type Scored,
  type Trial,
} from "./validation/compare.js";
export { type Design, enoughFolds, type Fold, foldsOf } from "./validation/folds.js";
export { driftInWords, driftOf } from "./verdict/drift.js";
export * from "./verdict/index.js";
export { allowed, signLimits } from "./weights/limits.js";
export { coordinatesOf, weightSpace, weightsAt } from "./weights/space.js";
