import { type Constraint, InputError, type Loss } from "@quantile-io/core";
import { refuseUnknownOptions } from "@quantile-io/core/internal";
import { checkOption, optionTable } from "@quantile-io/core/internal/options";
import type { Solver } from "@quantile-io/solver";
import type { RowOptions } from "../rows/row-fields.js";

export interface FitRoutesOptions extends RowOptions {
  /** With "all", each road also has a cost of its own. Default "none", unless the roads have no attributes. */
  readonly constants?: "all" | "none";
  /** Keeps each attribute's weight at 0 or more. A road's cost is never below 0, whatever this says. */
  readonly nonnegative?: boolean;
  /** Known facts about the weights, as rows over the names of attributes, and of roads that have constants. */
  readonly costLimits?: readonly Constraint[];
  /** Needed only with `costLimits`. */
  readonly solver?: Solver;
  /** Default "auto": the simplest that predicts held-out trips about as well as any. */
  readonly loss?: Loss | "auto";
  /** How many kinds of traveller there are. */
  readonly clusters?: number | "auto";
  /** The label whose trips stay together in one cluster. */
  readonly clusterBy?: string;
  /** In seconds. Default 300. */
  readonly timeLimit?: number;
  readonly seed?: number;
  /** Aborting ends the fit with the best weights so far. */
  readonly signal?: AbortSignal;
  /** Told after each round what share of the trips the best weights so far explain. */
  readonly onProgress?: (progress: { readonly seconds: number; readonly explained: number }) => void;
}

/** Those that `fit` has too, and that are plain values. */
// biome-ignore format: a long list of short names
export const ROUTES_OPTIONS = [
  "constants", "nonnegative", "loss", "clusters", "clusterBy", "timeColumn", "halfLife", "weightColumn", "personColumn", "timeLimit", "seed",
] as const;

export function checkRoutesOptions(options: FitRoutesOptions): void {
  refuseUnknownOptions("fitRoutes", options, [...ROUTES_OPTIONS, "costLimits", "solver", "signal", "onProgress"]);
  for (const name of ROUTES_OPTIONS) checkOption(name, optionTable[name].value, options[name]);
  if (options.costLimits !== undefined && options.solver === undefined)
    throw new InputError("`costLimits` on routes need a `solver`, which finds weights within them");
}
