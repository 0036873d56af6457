export * from "./cone/index.js";
export { medianDecision } from "./decisions.js";
export { type SolveModelOptions, type SolveResult, solve } from "./forward/solve.js";
export { describeConflict } from "./polyhedron/conflict.js";
