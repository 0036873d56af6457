export { type Executor, inlineExecutor, type Job } from "./executor.js";
export type { Edge, Multipliers, Program, Row, Solution } from "./program.js";
export { openSession, type Session, solveVerified } from "./session.js";
export type { SolveOptions, Solver, WarmProgram } from "./solver.js";
export type { Verified, VerifyOptions } from "./verified.js";
