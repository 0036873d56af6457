import type { Clock } from "@quantile-io/core/internal";
import type { Workspace } from "../fitting/workspace.js";
import { tuning } from "../tuning.js";
import type { Candidate } from "../validation/compare.js";
import type { Fold } from "../validation/folds.js";
import type { Fitted, Prediction } from "./fitted.js";

/** A way to fit all rows. It is fitted when it is first asked for, on a copy of the pools. */
export class Estimator<Case> implements Candidate<Prediction<Case>> {
  fitted: Fitted<Case> | undefined;
  private isTried = false;

  /** `make` gives `undefined` where the candidate does not suit the rows. */
  constructor(
    readonly name: string,
    private readonly make: (clock: Clock) => Promise<Fitted<Case> | undefined>,
    private readonly mostRows: number,
  ) {}

  async fit(clock: Clock): Promise<Fitted<Case> | undefined> {
    if (!this.isTried) this.fitted = await this.make(clock);
    this.isTried = true;
    return this.fitted;
  }

  async forecast(fold: Fold, clock: Clock): Promise<Prediction<Case>[]> {
    return (await (await this.fit(clock))?.predict(fold, this.mostRows, clock)) ?? [];
  }
}

/** How many of each fold's rows are predicted. */
export function rowsPerFold<Case>({ pools }: Workspace<Case>, folds: readonly Fold[]): number {
  const { listsAll, isDear } = pools.task.forward;
  return listsAll ? Infinity : Math.ceil(tuning.choosing.solved[isDear ? "dear" : "cheap"] / folds.length);
}
