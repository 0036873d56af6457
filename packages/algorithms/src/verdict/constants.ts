interface Budget {
  readonly least: number;
  readonly most: number;
  /** Between those two, as many as add up to this many of the model's coefficients. */
  readonly terms: number;
}

/** How much the verdict looks at. None of it depends on the clock, so a run that finishes is repeatable. */
export const effort: Readonly<Record<"rows" | "solvedRows" | "costs" | "sharedCosts" | "integerCosts", Budget>> = {
  /** A share of 400 rows is known to about 2.5 points. */
  rows: { least: 12, most: 400, terms: 4e6 },
  solvedRows: { least: 12, most: 120, terms: 3e5 },
  /** The thresholds are far apart, so a rough mean is enough. */
  costs: { least: 3, most: 24, terms: 3e4 },
  /** Where each cost serves all rows. A small model needs most, since few costs may move one of its variables. */
  sharedCosts: { least: 3, most: 24, terms: 1e4 },
  integerCosts: { least: 3, most: 6, terms: 1e4 },
};

/** Where the verdict changes. Errors are shares of an arbitrary cost's, so none has a unit. */
export const thresholds = {
  /** A row this near its prediction follows the cost. One cost with usual noise stays under 0.1. */
  near: 0.25,
  /** The share of rows that must follow it: clearly more than one of two equal camps. */
  following: 0.6,
  /** Where no cost made the rows, the best fit's error stays above this. */
  far: 0.5,
  /** The plain guess wins clearly where the fit's error is this many times its own. */
  beaten: 1.5,
  /** Rows that a plain guess predicts this well gather somewhere. Evenly scattered rows give 0.5. */
  gathered: 0.3,
  /** A gap below this is rounding or caution, even where it is all on one side. */
  slight: 0.1,
  /** For choices, misses as a share of an arbitrary cost's. A third of the rows may be bad under a right cost. */
  fewMisses: 0.45,
  manyMisses: 0.85,
  /** Fewer rows can gather near a corner by chance. */
  rows: 5,
  /** A smaller group is a few odd rows, and no camp. */
  camp: 0.2,
} as const;
