// For qio's own packages, which are released together. Nothing here is promised to other callers.
export { coneRows } from "./cone/cone-rows.js";
// Only algorithms/src/own uses these.
export { limitCone } from "./cone/cost-limits.js";
export { type Interior, interiorOf } from "./cone/cost-program.js";
export { CostSet } from "./cone/cost-set.js";
export { CostSpace } from "./cone/cost-space.js";
export type { FaceCone } from "./cone/face-cone.js";
export { isTrivial, sharedEqualities } from "./cone/face-cone.js";
export { Directions, longestStep, type PolyhedralCone, remover, shortOf } from "./cone/polyhedral-cone.js";
export { nearestCost } from "./cone/ranges/nearest.js";
export { Simplex, type Step, TIE } from "./cone/simplex.js";
export { checkConeSource, costValues } from "./cone/source.js";
export { Walk } from "./cone/walk.js";
export { WidestMargin } from "./cone/widest-margin.js";
export { type Cut, separation } from "./distance/cut.js";
export { type Answer, type Comparison, DistanceOracle } from "./distance/oracle.js";
export { optimumOf } from "./forward/optimum.js";
export { forwardProgram, refuseIntegers } from "./forward/solve.js";
export { distanceBetween, dualNorm } from "./linear/norms.js";
export { tolerances } from "./linear/tolerances.js";
export { addDense, addScaled, between, dot, inner, normalAlong, type SparseVector, unitOf } from "./linear/vectors.js";
export { LOOSE } from "./polyhedron/basis.js";
export { Hull } from "./polyhedron/hull.js";
export {
  analyseModel,
  type ModelAnalysis,
  type ObservedRegions,
  observedRegions,
} from "./polyhedron/observed-regions.js";
export { Polyhedron } from "./polyhedron/polyhedron.js";
export { type Face, faceProgram, type Region, rowLimits, rowsOf, slackAt } from "./polyhedron/region.js";
export { roundToVertex } from "./polyhedron/round-to-vertex.js";
export { Vertex } from "./polyhedron/vertex.js";
