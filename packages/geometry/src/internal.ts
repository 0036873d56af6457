// For qio's own packages, which are released together. Nothing here is promised to other callers.
export { coneRows } from "./cone/cone-rows.js";
export { CostSpace } from "./cone/cost-space.js";
export type { FaceCone } from "./cone/face-cone.js";
export { nearestCost } from "./cone/ranges/nearest.js";
export { checkConeSource, costValues } from "./cone/source.js";
export type { Cut } from "./distance/cut.js";
export { type Comparison, DistanceOracle } from "./distance/oracle.js";
export { Relaxation } from "./distance/relaxation.js";
export { roundToVertex } from "./distance/round-to-vertex.js";
export { ForwardModel, hasFreeIntegers, type Instance } from "./forward/forward-model.js";
export { optimumOf } from "./forward/optimum.js";
export { refuseIntegers } from "./forward/solve.js";
export { WarmForward } from "./forward/warm-forward.js";
export { distanceBetween, dualNorm } from "./linear/norms.js";
export { tolerances } from "./linear/tolerances.js";
export { normalAlong } from "./linear/vectors.js";
export {
  analyseModel,
  type ModelAnalysis,
  type ObservedRegions,
  observedRegions,
} from "./observed/observed-regions.js";
export { fromFrame } from "./polyhedron/frame.js";
export { Hull } from "./polyhedron/hull.js";
export { Polyhedron } from "./polyhedron/polyhedron.js";
export { type Face, faceProgram, type Region, rowsOf, slackAt, tightAt } from "./polyhedron/region.js";
export { RegionProgram } from "./polyhedron/region-program.js";
export { Vertex } from "./polyhedron/vertex.js";
