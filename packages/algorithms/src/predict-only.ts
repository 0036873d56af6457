// The entry for a program that only predicts from a saved fit. Nothing that it imports may load an estimator.

export * from "./predict/index.js";
export { type ExpectedShares, expectedShares, type SharesOptions } from "./predict/shares.js";
export { unknownPeople } from "./predict/unknown-people.js";
export { type PredictedRoutes, type PredictRoutesOptions, predictRoutes } from "./routes/predict.js";
export type { RoutePrediction } from "./routes/router.js";
