export { ExecutorError } from "./executor-error.js";
export type { FitInput, FitSettings, MeasuredFit } from "./fit-job.js";
export { fitGroups, type GroupOptions, type GroupResult, splitGroups } from "./groups.js";
export { loadSolver, locate as locateAdapter } from "./modules.js";
export { type ThreadExecutor, type ThreadOptions, type ThreadRunOptions, threadExecutor } from "./threads.js";
