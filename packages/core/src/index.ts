export type { Curve, PersonTastes, Tastes } from "./choice-fit.js";
export { clusterFit } from "./cluster-fit.js";
export type { CurvedCost, CurvedDraw, LearnedLimit, LimitPrice, Ranges } from "./curved.js";
export type { ChanceBand, EntropyRecord } from "./entropy.js";
export { InputError, type Place, SolverError } from "./errors.js";
export type {
  Candidate,
  Criterion,
  Faces,
  Fit,
  FittedObservation,
  FoundFit,
  Method,
  NoFit,
  Norm,
  Progress,
  Scale,
  StopReason,
  TableReading,
  TauPath,
} from "./fit.js";
export { choices, isExact } from "./fit.js";
export { isFound } from "./found.js";
export {
  commonRemarks,
  type GroupColumn,
  type GroupOutcome,
  type GroupSummary,
  groupColumns,
  groupVerdict,
  mostVaried,
  summariseGroup,
  withUnitWeights,
} from "./group-summary.js";
export {
  type Attributes,
  type Cluster,
  type CostTerms,
  type LearnedCost,
  type LearnerRecord,
  type Loss,
  learnerChoices,
} from "./learned.js";
export type { Batch, LearnerState, Pattern } from "./learner.js";
export { applyLimits, type LimitChange, type Limits } from "./limits.js";
export {
  type ByName,
  type Constraint,
  defineModel,
  entry,
  type Model,
  type ModelDefinition,
  type Range,
  type Side,
  type Variable,
} from "./model.js";
export type { Conditions, Observation } from "./observation.js";
export type { Baselines, Comparison, Figures, Quality, Score, VariableScore, Verdict } from "./quality.js";
export type { FittedTrip, Journey, Road, RoutesCluster, RoutesFit, Trip } from "./routes.js";
export type { Recency, RowRecord } from "./rows.js";
export { sizeLimits } from "./size-limits.js";
export { suggest } from "./suggest.js";
export { allWeights } from "./weights.js";
