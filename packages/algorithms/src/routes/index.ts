export { fitRoutes } from "./fit.js";
export type { FitRoutesOptions } from "./options.js";
export { type PredictedRoutes, type PredictRoutesOptions, predictRoutes } from "./predict.js";
export type { RoutePrediction } from "./router.js";
export { type ScoreRoutesOptions, scoreRoutes } from "./score.js";
