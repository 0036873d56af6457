import type { Progress } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
import { formatFlagValue, formatTau } from "@quantile-io/view/internal";
import { showProgress } from "./streams.js";

const PHASES: Record<Progress["phase"], string> = {
  prepare: "Preparing",
  search: "Searching",
  refine: "Refining",
  verify: "Verifying",
};

/** The progress line of a fit: pass it as `onProgress`. */
export function showFitProgress(progress: Progress): void {
  const { phase, seconds, best, upperBound, tau, tauLowerBound, explained, done } = progress;
  const parts = [`${PHASES[phase]}${done === undefined ? "" : ` ${percent(done)}`}`, `${seconds.toFixed(1)} s`];
  if (best > 0) parts.push(`${best}${upperBound === undefined ? "" : ` of at most ${upperBound}`} limits bind`);
  if (tau !== undefined) {
    parts.push(`tau ${formatTau(tau)}${tauLowerBound ? ` (at least ${formatFlagValue(tauLowerBound, "down")})` : ""}`);
  }
  if (explained !== undefined) parts.push(`${percent(explained)} of rows explained`);
  if ((best > 0 || explained !== undefined) && phase !== "verify") parts.push("Ctrl-C keeps this");
  showProgress(parts.join(", "));
}
