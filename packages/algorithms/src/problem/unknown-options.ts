import { warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { InternalFitOptions } from "./options.js";

/** Tells of each option that a fit does not have: to `warn`, or else to the console. */
export function warnOfUnknownFitOptions(
  owner: string,
  options: InternalFitOptions,
  warn?: (warning: string) => void,
): void {
  // biome-ignore format: a long list of short names
  warnOfUnknownOptions(owner, options, [
    "solver", "theta", "tau", "norm", "scale", "method", "criterion", "faces", "costLimits", "nonnegative", "costNorm",
    "unobserved", "attributes", "attributeTable", "features", "constants", "loss", "clusters", "clusterBy", "relax",
    "timeLimit", "seed", "executor", "signal", "onProgress", "maxTight", "fixWeightsAfter", "lpOnly", "analysis", "roundWork",
  ], warn);
}
