// For qio's own packages, which are released together. Nothing here is promised to other callers.
export type { Answer, Decision, Forward, Question } from "./forward.js";
export * from "./logit/index.js";
export * from "./people/index.js";
export { type ChosenRecency, chooseRecency, type RecencyContest } from "./validation/choose-recency.js";
export {
  type Candidate,
  type Contest,
  compare,
  gainOf,
  isClearGain,
  type Scored,
  type Trial,
} from "./validation/compare.js";
export { type Design, type Fold, foldsOf } from "./validation/folds.js";
export { countsUnder, type RecencyRule } from "./validation/recency.js";
export { type Drift, driftInWords, driftOf } from "./verdict/drift.js";
export * from "./verdict/index.js";
