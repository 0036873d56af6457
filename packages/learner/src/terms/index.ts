// For qio's own packages. A program that only predicts imports this, and loads no estimator.
export { CostMap } from "./cost-map.js";
export type { RowTerms } from "./cost-term.js";
