export { fitWeights } from "./own-solver/fit-weights.js";
export type { CaseObservation, FitWeightsOptions, Solve, WeightRange, WeightsFit } from "./own-solver/types.js";
