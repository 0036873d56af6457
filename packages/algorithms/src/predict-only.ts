// The entry for a program that only predicts from a saved fit. Nothing that it imports may load an estimator.
export { type ExpectedShares, expectedShares, type SharesOptions } from "./choice/shares.js";
export { unknownPeople } from "./choice/strangers.js";
export * from "./predict/index.js";
export { type PredictedRoutes, type PredictRoutesOptions, predictRoutes } from "./routes/predict.js";
export type { RoutePrediction } from "./routes/router.js";
