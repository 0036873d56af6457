import type { Model } from "@quantile-io/core";

interface Budget {
  readonly least: number;
  readonly most: number;
  /** Between those two, as many as add up to this many of the model's coefficients. */
  readonly terms: number;
}

type Task = "rows" | "solvedRows" | "integerRows" | "costs" | "sharedCosts" | "integerCosts";

/** How much the verdict looks at. None of it depends on the clock, so a run that finishes is the same on any machine. */
export const effort: Readonly<Record<Task, Budget>> = {
  /** A share of 400 rows is known to about 2.5 points. */
  rows: { least: 12, most: 400, terms: 4e6 },
  /** Where each row is solved, once for the fit or for each baseline that has a cost. */
  solvedRows: { least: 12, most: 400, terms: 4e5 },
  integerRows: { least: 24, most: 400, terms: 2e4 },
  /** The thresholds are far apart, so a rough mean is enough. */
  costs: { least: 3, most: 60, terms: 3e4 },
  /** Where each cost serves all rows. A small model needs most, since few costs may move one of its variables. */
  sharedCosts: { least: 3, most: 24, terms: 1e4 },
  integerCosts: { least: 6, most: 60, terms: 1e3 },
};

/** How many of something to take, where each costs about as much as reading the model so many `times`. */
export function affordable({ variables, constraints }: Model, { least, most, terms }: Budget, times = 1): number {
  const size = constraints.reduce((sum, row) => sum + Object.keys(row.coefficients).length, variables.length);
  return Math.max(least, Math.min(most, Math.floor(terms / (size * times))));
}
