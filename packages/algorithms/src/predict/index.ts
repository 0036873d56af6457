export { type PredictOptions, predict, predictEach } from "./predict.js";
export type { Chances, Prediction, Spread } from "./prediction.js";
