import { warnOfUnknownOptions } from "@quantile-io/core/internal";
import { optionEntries } from "@quantile-io/core/internal/options";
import type { InternalFitOptions } from "./options.js";

/** The options that only a program can give, and that the table therefore lacks. */
const OF_PROGRAMS = [
  "solver",
  "executor",
  "signal",
  "onProgress",
  "lpOnly",
  "analysis",
  "roundWork",
  "workBeforeThreads",
] as const;

/**
 * Tells of each option that a fit does not have: to `warn`, or else to the console. This does not compile while a
 * member of `FitOptions` is missing from the table of options.
 */
export function warnOfUnknownFitOptions(
  owner: string,
  options: InternalFitOptions,
  warn?: (warning: string) => void,
): void {
  warnOfUnknownOptions(owner, options, [...optionEntries.map(([name]) => name), ...OF_PROGRAMS], warn);
}
