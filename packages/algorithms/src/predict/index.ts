export type { Predictable, PredictOptions, PredictRows } from "./options.js";
export { predict, predictEach, preparePredictions } from "./predict.js";
export type { Chances, Interval, Prediction, Spread } from "./prediction.js";
