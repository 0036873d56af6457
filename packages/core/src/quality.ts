export type Verdict = "good" | "weak" | "poor";

/** One figure for the fitted cost, and the same for two baselines that learned no cost. */
export interface Comparison {
  readonly fit: number;
  /** The mean over costs drawn at random. */
  readonly arbitrary: number;
  /** The median of the rows with the most similar conditions, or for choices their commonest. */
  readonly guess: number;
}

/** How far a fit's cost can be trusted. The figures are absent where the run ended before they were known. */
export interface Quality {
  readonly verdict: Verdict;
  /** Plain sentences. The first compares the errors, and the rest name likely causes and say what to try. */
  readonly reasons: readonly string[];
  /**
   * The same for a program: "few-rows", "two-camps", "missing-limit", "not-linear", "broken-limits", "scattered",
   * "many-optima", "any-cost" or "unchecked". Later releases may add others.
   */
  readonly causes?: readonly string[];
  /** How far a typical row is from its prediction: the root mean square over variables, each as a share of its range. */
  readonly errors?: Comparison;
  /** Where decisions are choices of 0 or 1: the share of rows that are predicted exactly. */
  readonly hits?: Comparison;
  /** How many rows were compared. */
  readonly rows?: number;
  /** Whether each was predicted by a cost that was fitted without it. */
  readonly unseen?: boolean;
}
