// For qio's own packages, which are released together. Nothing here is promised to other callers.
export type { Answer, Decision, Forward, Question } from "./forward.js";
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
export type { Forecast, HeldOut } from "./verdict/held-out.js";
