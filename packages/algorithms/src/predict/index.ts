export {
  type Predictable,
  type PredictOptions,
  type PredictRows,
  predict,
  predictEach,
  preparePredictions,
} from "./predict.js";
export type { Chances, Interval, Prediction, Spread } from "./prediction.js";
