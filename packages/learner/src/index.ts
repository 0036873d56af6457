export { fitWeights } from "./own-solver/fit-weights.js";
export type {
  Amounts,
  CaseObservation,
  FitWeightsOptions,
  Solve,
  WeightRange,
  WeightsFit,
} from "./own-solver/types.js";
