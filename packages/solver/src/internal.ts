// For qio's own packages, which are released together. Nothing here is promised to other callers.

export { checkSolver } from "./check-solver.js";
export { isSmall } from "./integer-session.js";
export { meter } from "./meter.js";
export { ProgramBuilder, sumOf, type Term } from "./program-builder.js";
export { openSession, type Session, solveVerified } from "./session.js";
export { Stoppable, type Thread } from "./stoppable.js";
export { largest } from "./vectors.js";
export type { Verified } from "./verified.js";
export { asSolverError } from "./verifier.js";
export { withoutDuals, wrapSolves } from "./wrap-solves.js";
