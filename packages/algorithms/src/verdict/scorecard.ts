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
  type Guess,
  rowBaselines,
  Scorecard,
} from "@quantile-io/learner/internal";
import { Arbitrary } from "./arbitrary.js";
import { affordable, effort } from "./effort.js";
import type { OtherCosts } from "./other-costs.js";
import type { ModelRecords } from "./records.js";
import { similarityOf } from "./similarity.js";
import { type StatedCost, statedCosts } from "./stated-costs.js";

interface Scoring {
  readonly records: ModelRecords;
  readonly others: OtherCosts;
  readonly folds: readonly Fold[];
  /** In a random order. */
  readonly forecasts: readonly Forecast<Decision>[];
  /** Whether a baseline that cannot be the best may be left out, to save its solves. */
  readonly leadersOnly?: boolean;
  readonly random: Random;
  readonly clock: Clock;
}

/** Multiplications to spend on finding similar rows, and the fewest rows to look among. */
const SEARCH = { effort: 2e7, rows: 400 };
const FIRST_ROWS = 24;

/** A fit's forecasts beside every plain baseline's. `unfinished` names those that the clock or the solver left out. */
export async function scorecardOf(fit: FoundFit, scoring: Scoring): Promise<{ card: Scorecard; unfinished: string[] }> {
  const { records, others, folds, forecasts, random, clock } = scoring;
  const rows = forecasts.map(({ row }) => row);
  const isChoice = areBinary(rows.map((row) => records.recordOf(row)));
  const arbitrary = new Arbitrary(fit, records, others, forecasts, isChoice);
  const allowed = arbitrary.isNarrower ? await arbitrary.allowedWeights(random, clock.share(0.5)) : [];
  const rivals = isChoice && fit.terms && allowed.length > 0 ? allowed : await arbitrary.anyCosts(random, clock);
  const baselines: Baseline[] = [{ name: ARBITRARY, kind: "cost", guesses: allowed.length > 0 ? allowed : rivals }];

  const stated = await statedBaselines(statedCosts(fit), scoring, rivals);
  const unfinished = stated.filter(({ guesses }) => guesses.length < rows.length).map(({ name }) => name);
  baselines.push(...stated.filter(({ name }) => !unfinished.includes(name)));

  const similarity = similarityOf(fit.model, records.rows, fit.observations);
  const searched = Math.max(SEARCH.rows, SEARCH.effort / (rows.length * (similarity?.width ?? 1)));
  const most = Math.min((similarity ? 4 : 1) * affordable(fit.model, effort.rows), Math.floor(searched));
  baselines.push(...rowBaselines(records, folds, forecasts, { gap: similarity?.gap, most }));
  return { card: new Scorecard(records, forecasts, baselines, rivals), unfinished };
}

/** Where only the leaders are wanted, an attribute that is clearly behind another cost on the first rows is left out. */
async function statedBaselines(
  costs: readonly StatedCost[],
  { records, others, forecasts, leadersOnly, clock }: Scoring,
  rivals: readonly Guess[],
): Promise<Baseline[]> {
  const solved = ({ name, costIn }: StatedCost, asked: readonly Guess[]): Promise<Baseline> => {
    const questionOf = (row: number) => ({
      at: others.under(records.rows[row]!.limits),
      cost: costIn(records.rows[row]!),
    });
    return costBaseline(
      name,
      others,
      asked.map(({ row }) => row),
      questionOf,
      clock,
    );
  };
  const isRace = leadersOnly && costs.length > 1 && forecasts.length >= 2 * FIRST_ROWS;
  const first = isRace ? forecasts.slice(0, FIRST_ROWS) : forecasts;
  const begun: Baseline[] = [];
  for (const cost of costs) begun.push(await solved(cost, first));
  if (!isRace) return begun;

  const behind = new Scorecard(records, first, begun, rivals).clearlyBehind;
  const finished: Baseline[] = [];
  for (const [at, cost] of costs.entries()) {
    if (cost.name !== "objective" && behind.includes(cost.name)) continue;
    const rest = await solved(cost, forecasts.slice(FIRST_ROWS));
    finished.push({ ...rest, guesses: [...begun[at]!.guesses, ...rest.guesses] });
  }
  return finished;
}
