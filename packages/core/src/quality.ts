export type Verdict = "good" | "weak" | "poor";

/** One figure for the fitted cost, and the same for two baselines that learned no cost. */
export interface Comparison {
  readonly fit: number;
  /** The mean over weights drawn at random, from the same terms and within the same cost limits. */
  readonly arbitrary: number;
  /** The median of the rows with the most similar conditions, or for choices their commonest. */
  readonly guess: number;
}

/** How well a fit, or a plain baseline, predicts some recorded rows. Each row counts as its weight says. */
export interface Figures {
  /** The mean absolute error of a recorded value, in the user's units. `null` where no row got a decision. */
  readonly error: number | null;
  /** Where decisions are choices of 0 or 1: the share of rows that are predicted exactly. */
  readonly hits?: number;
  /** For the same: the mean share of a row's recorded ones that its prediction holds. */
  readonly overlap?: number;
  /** Where it gives chances: the mean log of the chance that it gave the recorded choice. */
  readonly logChance?: number;
  /** How many rows got no decision. They are misses in `hits` and `overlap`, and no part of `error`. */
  readonly unanswered?: number;
}

/**
 * Predictions that need no learned cost, with the best first: "typical", "similar" and "latest" copy recorded rows,
 * "only:NAME" is one attribute alone, "objective" is the model's own, and "arbitrary" is weights drawn at random.
 */
export type Baselines = Readonly<Record<string, Figures>>;

export interface VariableScore {
  /** The fit's mean absolute error. */
  readonly error: number;
  /** The mean of its prediction less the recorded value. */
  readonly bias: number;
  /** Each baseline's mean absolute error. */
  readonly baselines: Readonly<Record<string, number | null>>;
}

/** How a fit predicts recorded rows that it never saw, beside the plain baselines. */
export interface Score {
  /** How many rows were scored. */
  readonly rows: number;
  readonly fit: Figures;
  readonly baselines: Baselines;
  /** The fit and the best baseline, in sentences. */
  readonly explanation: string;
  /** For each variable that was recorded. */
  readonly variables?: Readonly<Record<string, VariableScore>>;
  /** Rows that were left out, and why, as sentences. */
  readonly warnings?: readonly string[];
}

/** How far a fit's cost can be trusted. The figures are absent where the run ended before they were known. */
export interface Quality {
  readonly verdict: Verdict;
  /** Plain sentences: whether the fit was cut short, how it compares with the best baseline, and what to try. */
  readonly reasons: readonly string[];
  /**
   * The same for a program: "few-rows", "two-camps", "missing-limit", "not-linear", "broken-limits", "scattered",
   * "many-optima", "tie", "drift", "beaten", "no-gain", "any-cost", "leak", "gaps", "cut-short" or "unchecked".
   * Later releases may add others.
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
  /** On those rows, in the user's units. */
  readonly fit?: Figures;
  readonly baselines?: Baselines;
}
