import type { Fold } from "../validation/folds.js";

/** What an estimator predicted for a row that it had not seen. */
export interface Forecast<D> {
  /** A position among all the rows. */
  readonly row: number;
  /** A position among the folds. */
  readonly fold: number;
  /** What `predict` would answer with that fold's fit, in the user's units. `null` where it has no optimum. */
  readonly decision: D | null;
  /** The log of the chance that it gave the recorded decision, where it gives chances. */
  readonly logChance?: number | undefined;
}

/** All that an estimator tells the verdict, besides its fit. The verdict scores the baselines on the same folds. */
export interface HeldOut<D> {
  readonly folds: readonly Fold[];
  /** For the rows that the folds hold out, or for a fair sample of them. */
  readonly forecasts: readonly Forecast<D>[];
  /** The share of all rows that only a second cost explains, where one was looked for. */
  readonly secondCluster?: number | undefined;
}
