// For qio's own packages. A program that only predicts imports this, and loads no estimator.
export { toChances } from "./logit/likelihood.js";
export { type ChancesUnder, chancesUnder } from "./people/taste.js";
