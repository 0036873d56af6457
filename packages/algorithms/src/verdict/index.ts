export { type BindingLimit, bindingLimits } from "./binding.js";
export { type ClusterComparison, compareClusters, type TypicalLabel } from "./clusters.js";
export { checkObjective, type ObjectiveCheck, type ObjectiveOptions } from "./objective.js";
export { type ScoreOptions, score } from "./score.js";
export { type UnfamiliarCondition, unfamiliarConditions } from "./unfamiliar.js";
