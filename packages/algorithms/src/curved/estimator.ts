// The smooth learner as a candidate for `compare`, on one run's rows.

import type { Clock } from "@quantile-io/core/internal";
import { sumOf } from "@quantile-io/core/internal";
import { type Candidate, enoughFolds, type Fold } from "@quantile-io/learner/internal";
import {
  deciderOf,
  type Estimate,
  type Learned,
  learn,
  type Plan,
  type Shape,
  sizesOf,
  type Table,
} from "@quantile-io/smooth/internal";

/** A fit that only serves to judge a candidate sees at most so many values. */
const MOST_FOLD_VALUES = 30_000;
/** Folds are fitted until they hold out so many rows, or so many values. */
const ENOUGH = { rows: 200, values: 25_000 };
/** A row that is wholly wrong has this error, however wrong it is. */
const WORST_ERROR = 3;

/** A table with what all its candidates share. */
export class Contestants {
  /** Each variable's usual size. */
  readonly sizes: Float64Array;
  readonly decide: (estimate: Estimate, row: number) => Float64Array;

  constructor(
    readonly table: Table,
    counts: Float64Array,
  ) {
    this.sizes = sizesOf(table.rows, counts).units;
    this.decide = deciderOf(table, this.sizes);
  }

  /** The mean absolute error, with each variable in its own size. */
  readonly errorOf = (row: number, decision: Float64Array | null): number => {
    if (!decision) return WORST_ERROR;
    const errors = this.table.rows[row]!.values.map((value, j) => Math.abs(value - decision[j]!) / this.sizes[j]!);
    const known = errors.filter((error) => !Number.isNaN(error));
    return Math.min(WORST_ERROR, sumOf(known) / known.length || 0);
  };

  /** The first folds, which are enough to judge by. */
  enoughOf(folds: readonly Fold[]): readonly Fold[] {
    return enoughFolds(folds, Math.min(ENOUGH.rows, ENOUGH.values / this.sizes.length));
  }
}

export class SmoothEstimator implements Candidate<Float64Array> {
  readonly name: string;
  /** Whether the clock ended one of its fits. */
  cutShort = false;
  private readonly forecasts = new Map<Fold, Float64Array[]>();
  /** The estimate of the latest fit. */
  latest: Estimate | undefined;

  constructor(
    private readonly contestants: Contestants,
    readonly shape: Shape,
    readonly firmness = 1,
  ) {
    this.name = shape;
  }

  async forecast(fold: Fold, clock: Clock): Promise<Float64Array[]> {
    const { counts, heldOut } = fold;
    if (this.forecasts.has(fold)) return this.forecasts.get(fold)!;
    const learned = await this.fit(counts, clock, { mostValues: MOST_FOLD_VALUES });
    const forecasts: Float64Array[] = [];
    for (const k of learned ? heldOut.slice(0, 2 * ENOUGH.rows) : []) {
      await clock.breathe();
      forecasts.push(this.contestants.decide(learned!.estimate, k));
    }
    this.forecasts.set(fold, forecasts);
    return forecasts;
  }

  async fit(
    counts: Float64Array,
    clock: Clock,
    plan: Pick<Plan, "mostValues" | "start">,
  ): Promise<Learned | undefined> {
    const { shape, firmness } = this;
    const learned = await learn(this.contestants.table, counts, { ...plan, shape, firmness }, clock);
    this.cutShort ||= !learned?.isWhole;
    this.latest = learned?.estimate ?? this.latest;
    return learned;
  }
}
