// The verdict and the score, as far as they need no model: they read records, forecasts and baselines.
export { type WeightLimit, withinLimits } from "./arbitrary-weights.js";
export { type Asked, type Baseline, baselineLabel, costBaseline, type Guess, rowBaselines } from "./baselines.js";
export { type Diagnosis, plainMisfit } from "./doubts.js";
export type { Grade } from "./grade.js";
export type { Forecast, HeldOut } from "./held-out.js";
export { type Diagnoser, judge, unchecked } from "./judge.js";
export type { Mark, Marks } from "./marks.js";
export { areBinary, type Match, matchOf } from "./measures.js";
export type { Records } from "./records.js";
export { scoreOf } from "./score.js";
export { ARBITRARY, Scorecard } from "./scorecard.js";
export { thresholds } from "./thresholds.js";
export { medianOf } from "./typical.js";
