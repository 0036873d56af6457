// The options of a fit that other commands take too.
import type { Norm, Scale } from "@quantile-io/core";
import type { Option } from "commander";
import { flagFor } from "./from-table.js";

export const thetaOption = (): Option => flagFor("theta");
/** Its value is a number or "auto", and is absent unless given. */
export const tauOption = (description?: string): Option => flagFor("tau", description);
export const normOption = (): Option => flagFor("norm");
export const scaleOption = (): Option => flagFor("scale");
export const facesOption = (): Option => flagFor("faces");
export const costLimitsOption = (): Option => flagFor("costLimits");
export const nonnegativeOption = (): Option => flagFor("nonnegative");
export const costNormOption = (): Option => flagFor("costNorm");
export const unobservedOption = (): Option => flagFor("unobserved");

/** What `thetaOption`, `normOption`, `scaleOption` and `unobservedOption` give. */
export interface DistanceFlags {
  readonly theta: number;
  readonly norm: Norm;
  readonly scale: Scale;
  readonly unobserved?: string[];
}
