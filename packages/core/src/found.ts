import { checkArgument } from "./call-checks.js";
import type { Fit, FoundFit } from "./fit.js";

/** Whether a fit has a cost, which is so where its status is "optimal" or "feasible". */
export function isFound(fit: Fit): fit is FoundFit {
  checkArgument("isFound", "fit", fit, "an object");
  return fit.status === "optimal" || fit.status === "feasible";
}
