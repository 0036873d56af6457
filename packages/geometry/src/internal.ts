// For qio's own packages, which are released together. Nothing here is promised to other callers.
export * from "./cone/internal.js";
export { type Cut, separation } from "./distance/cut.js";
export * from "./distance/oracle.js";
export { optimumOf } from "./forward/optimum.js";
export { forwardProgram, refuseIntegers, significant } from "./forward/solve.js";
export { distanceBetween, dualNorm } from "./linear/norms.js";
export { tolerances } from "./linear/tolerances.js";
export { addScaled, dot, type SparseVector } from "./linear/vectors.js";
export * from "./option-checks.js";
export { median, medianPoint, select } from "./order-statistics.js";
export { describeConflict, findConflict } from "./polyhedron/conflict.js";
export { type Frame, frameFor, fromFrame, plainFrame, tidy, toFrame } from "./polyhedron/frame.js";
export { Hull } from "./polyhedron/hull.js";
export { innerPoint } from "./polyhedron/inner-point.js";
export * from "./polyhedron/observed-regions.js";
export * from "./polyhedron/region.js";
export * from "./random.js";
