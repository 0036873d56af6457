import type { ByName, FoundFit } from "@quantile-io/core";
import { median, select, vectorOf } from "@quantile-io/core/internal";
import { effort } from "./constants.js";
import { affordable, conditionsVary, type Forecast, type Forecasting } from "./forecasts.js";
import { OtherCosts } from "./other-costs.js";

/** The error of one arbitrary cost is a steady mean over this many, and each solve takes about as long as the fit. */
const MANY_VARIABLES = 20_000;

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/**
 * Measures errors without the user's units: each variable counts as a share of its range, over the rows and the decisions
 * of arbitrary costs. Variables that no cost moves are left out, since their noise says nothing about any cost.
 */
export class ErrorScale {
  /** The sampled rows, in the order of `fitted` and of the `predicted` decisions. */
  readonly rows: readonly Float64Array[];
  /** 1 over each variable's range, or 0 where it is left out. */
  readonly weights: Float64Array;
  /** The arbitrary costs' decisions, each beside a row that had its limits. */
  readonly arbitrary: readonly (readonly [row: Float64Array, decision: Float64Array])[];

  /** `undefined` where the clock or the solver left nothing to compare. */
  static async of(
    fit: FoundFit,
    fitted: readonly Forecast[],
    { solver, clock, random }: Forecasting,
  ): Promise<ErrorScale | undefined> {
    if (fitted.length === 0) return undefined;
    const vectors = new Map<ByName | null, Float64Array>();
    const predicted = fitted.map(
      ({ decision }) => vectors.get(decision) ?? vectors.set(decision, vectorOf(fit.model, decision)).get(decision)!,
    );
    const others = new OtherCosts(fit, solver);
    const budget = fit.integer ? effort.integerCosts : conditionsVary(fit) ? effort.costs : effort.sharedCosts;
    const count = fit.model.variables.length > MANY_VARIABLES ? 1 : affordable(fit.model, budget);
    const arbitrary: (readonly [k: number, decision: Float64Array])[] = [];
    try {
      // Where nearly every cost agrees with the fitted one, it takes more draws to see what else the limits allow.
      for (let draw = 0, differs = false; draw < (differs ? count : 4 * count); draw++) {
        const k = draw % fitted.length;
        const decision = await others.decideArbitrarily(fitted[k]!.position, random, clock);
        if (!decision) continue;
        arbitrary.push([k, decision]);
        differs ||= decision.some((value, j) => !(Math.abs(value - predicted[k]![j]!) <= 1e-6 * others.reach[j]!));
      }
    } finally {
      others.dispose();
    }
    return arbitrary.length > 0 ? new ErrorScale(fit, fitted, predicted, arbitrary, others.reach) : undefined;
  }

  private constructor(
    readonly fit: FoundFit,
    readonly fitted: readonly Forecast[],
    readonly predicted: readonly Float64Array[],
    arbitrary: readonly (readonly [k: number, decision: Float64Array])[],
    readonly reach: Float64Array,
  ) {
    const { model, observations } = fit;
    this.rows = fitted.map(({ position }) => vectorOf(model, observations[position]!.values));
    const alike = observations.every(({ limits }) => limits === undefined);
    this.arbitrary = arbitrary.flatMap(([k, decision]) =>
      (alike ? this.rows.slice(0, ROWS_FOR_EACH_COST) : [this.rows[k]!]).map((row) => [row, decision] as const),
    );
    this.weights = weightsOf(this.rows, [...new Set(predicted), ...arbitrary.map(([, decision]) => decision)], reach);
  }

  /** From 0 to 1, which is also the error of having no decision. */
  error(row: Float64Array, decision: Float64Array): number {
    const { weights } = this;
    let [squares, count] = [0, 0];
    for (let j = 0; j < weights.length; j++) {
      if (weights[j] === 0 || Number.isNaN(row[j])) continue;
      squares += ((row[j]! - decision[j]!) * weights[j]!) ** 2;
      count++;
    }
    return Number.isNaN(squares) ? 1 : Math.min(1, Math.sqrt(squares / (count || 1)));
  }

  /** Each sampled row's error under one decision for each. */
  errors(decisions: readonly Float64Array[]): number[] {
    return decisions.map((decision, k) => this.error(this.rows[k]!, decision));
  }

  typicalError(decisions: readonly Float64Array[]): number {
    return median(this.errors(decisions));
  }

  /** A mean, since in a small model half of all costs may be right by chance. */
  get arbitraryError(): number {
    return mean(this.arbitrary.map(([row, decision]) => this.error(row, decision)));
  }

  /** Whether rows and predictions are all made of 0 and 1, so that a prediction hits or misses. */
  get isChoice(): boolean {
    const binary = (vector: Float64Array, k: number): boolean =>
      vector.every(
        (value, j) => Number.isNaN(this.rows[k]![j]) || !(Math.min(Math.abs(value), Math.abs(value - 1)) > 1e-6),
      );
    return [this.rows, this.predicted].every((vectors) => vectors.filter(binary).length >= 0.9 * vectors.length);
  }
}

const ROWS_FOR_EACH_COST = 40;

export function isHit(row: Float64Array, decision: Float64Array): boolean {
  return row.every((value, j) => Number.isNaN(value) || Math.abs(value - decision[j]!) < 0.5);
}

function weightsOf(
  rows: readonly Float64Array[],
  decisions: readonly Float64Array[],
  reach: Float64Array,
): Float64Array {
  const column = new Float64Array(rows.length);
  const weights = reach.map((unit, j) => {
    let [low, high, count] = [Infinity, -Infinity, 0];
    for (const decision of decisions) {
      if (decision[j]! < low) low = decision[j]!;
      if (decision[j]! > high) high = decision[j]!;
    }
    for (const row of rows) if (!Number.isNaN(row[j])) column[count++] = row[j]!;
    if (count === 0 || !(high - low > 1e-7 * unit)) return 0;
    // The outer tenths of the rows may be wild.
    const [known, tenth] = [column.subarray(0, count), Math.floor(count / 10)];
    return 1 / (Math.max(high, select(known, count - 1 - tenth)) - Math.min(low, select(known, tenth)));
  });
  return weights.some((weight) => weight > 0) ? weights : reach.map((unit) => 1 / unit);
}
