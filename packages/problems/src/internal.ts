// For qio's own packages, which are released together. Nothing here is promised to other callers.
export { changedModelFor, kindOfModelFile } from "./kinds.js";
