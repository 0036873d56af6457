import type { FoundFit } from "@quantile-io/core";
import type { Clock, Random } from "@quantile-io/core/internal";
import {
  ARBITRARY,
  areBinary,
  type Baseline,
  costBaseline,
  type Decision,
  type Fold,
  type Forecast,
  rowBaselines,
  Scorecard,
} from "@quantile-io/learner/internal";
import { Arbitrary } from "./arbitrary.js";
import { affordable, effort } from "./effort.js";
import type { OtherCosts } from "./other-costs.js";
import type { ModelRecords } from "./records.js";
import { similarityOf } from "./similarity.js";
import { statedCosts } from "./stated-costs.js";

interface Scoring {
  readonly records: ModelRecords;
  readonly others: OtherCosts;
  readonly folds: readonly Fold[];
  /** In a random order. */
  readonly forecasts: readonly Forecast<Decision>[];
  readonly random: Random;
  readonly clock: Clock;
}

/** Multiplications to spend on finding similar rows, and the fewest rows to look among. */
const SEARCH = { effort: 2e7, rows: 400 };

/** A fit's forecasts beside every plain baseline's. `unfinished` names those that the clock or the solver left out. */
export async function scorecardOf(fit: FoundFit, scoring: Scoring): Promise<{ card: Scorecard; unfinished: string[] }> {
  const { records, others, folds, forecasts, random, clock } = scoring;
  const rows = forecasts.map(({ row }) => row);
  const isChoice = areBinary(rows.map((row) => records.recordOf(row)));
  const arbitrary = new Arbitrary(fit, records, others, forecasts, isChoice);
  const allowed = arbitrary.isNarrower ? await arbitrary.allowedWeights(random, clock.share(0.5)) : [];
  const rivals = isChoice && fit.terms && allowed.length > 0 ? allowed : await arbitrary.anyCosts(random, clock);
  const baselines: Baseline[] = [{ name: ARBITRARY, kind: "cost", guesses: allowed.length > 0 ? allowed : rivals }];

  const unfinished: string[] = [];
  for (const { name, costIn } of statedCosts(fit)) {
    const questionOf = (row: number) => ({
      at: others.under(records.rows[row]!.limits),
      cost: costIn(records.rows[row]!),
    });
    const baseline = await costBaseline(name, others, rows, questionOf, clock);
    if (baseline.guesses.length === rows.length) baselines.push(baseline);
    else unfinished.push(name);
  }

  const similarity = similarityOf(fit.model, records.rows, fit.observations);
  const searched = Math.max(SEARCH.rows, SEARCH.effort / (rows.length * (similarity?.width ?? 1)));
  const most = Math.min((similarity ? 4 : 1) * affordable(fit.model, effort.rows), Math.floor(searched));
  baselines.push(...rowBaselines(records, folds, forecasts, { gap: similarity?.gap, most }));
  return { card: new Scorecard(records, forecasts, baselines, rivals), unfinished };
}
