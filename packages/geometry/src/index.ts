export * from "./cone/index.js";
export { type SolveModelOptions, type SolveResult, solve } from "./forward/solve.js";
