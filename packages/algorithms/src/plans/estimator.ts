// The Fenchel-Young loss as a candidate for `compare`. Its forecasts are chances, so no program is solved to choose by.

import type { Clock } from "@quantile-io/core/internal";
import type { Candidate, Fold } from "@quantile-io/learner/internal";
import { type PlanTable, TOLERANCE } from "../problem/plan-table.js";

export class EntropyEstimator implements Candidate<Float64Array> {
  readonly name = "entropy";

  constructor(
    private readonly plans: PlanTable,
    readonly ridge: number,
  ) {}

  async forecast({ counts, heldOut }: Fold, clock: Clock): Promise<Float64Array[]> {
    const { plans } = this;
    const weights = await plans.fit(counts, this.ridge, TOLERANCE.fold, clock);
    const forecasts: Float64Array[] = [];
    for (const row of heldOut) {
      await clock.breathe();
      // A fit that was cut short still holds some of the last one, which may have seen these rows.
      if (clock.stopped) break;
      forecasts.push(plans.loss.chancesIn(row, weights).slice());
    }
    return forecasts;
  }
}
