export { learn } from "./learn.js";
export { fitPooled, learnedFit } from "./learned-fit.js";
export type { LearnOptions } from "./state.js";
