// For qio's own packages, which are released together. Nothing here is promised to other callers.
export { analyseModel, type ModelAnalysis } from "@quantile-io/geometry/internal";
export { type FitJobInput, runJob } from "./jobs.js";
export { prepare } from "./problem/prepare.js";
export { buildProblem, type Problem, pointOf } from "./problem/problem.js";
export { allVotes, voteOf, votesOf } from "./problem/votes.js";
export { recordedLoads, weightsAsFit } from "./routes/as-fit.js";
export { ROUTES_OPTIONS } from "./routes/options.js";
export { plainName } from "./rows/column.js";
export { designOf } from "./rows/design.js";
export { withRowFields } from "./rows/row-fields.js";
