// Routes as the verdict and the score see them, beside what someone who learned no cost would predict.
import { addDense, type Clock, type Random } from "@quantile-io/core/internal";
import {
  ARBITRARY,
  type Baseline,
  costBaseline,
  type Decision,
  type Design,
  type Fold,
  type Forecast,
  rowBaselines,
  Scorecard,
} from "@quantile-io/learner/internal";
import { decisionOf, type Network, type Steps, shortestPaths } from "@quantile-io/problems/internal/network";
import { amountsOf } from "./road-costs.js";

export interface RoutesContest {
  readonly network: Network;
  readonly attributes: readonly string[];
  /** As they were recorded, with any loops. */
  readonly trips: readonly Steps[];
  readonly design: Design;
  readonly folds: readonly Fold[];
  readonly forecasts: readonly Forecast<Decision>[];
  readonly random: Random;
  readonly clock: Clock;
}

/** How many arbitrary costs share the rows, and how many rows they are asked about. */
const ARBITRARY_COSTS = 12;
const ARBITRARY_ROWS = 120;
/** Of a typical road's amount. Each road costs this much more, so that ties go to the route with fewer roads. */
const TIE_BREAK = 1e-6;

export async function routesScorecard(contest: RoutesContest): Promise<Scorecard> {
  const { network, trips, design, folds } = contest;
  const comparable = comparableFor(trips);
  const recorded = new Map<number, Decision>();
  const recordOf = (row: number): Decision => {
    if (!recorded.has(row)) recorded.set(row, comparable(trips[row]!.roads.map(([road]) => road!)));
    return recorded.get(row)!;
  };
  const alike = <Guess extends { readonly decision: Decision | null }>(guess: Guess): Guess => ({
    ...guess,
    decision: guess.decision && comparable(guess.decision.columns),
  });
  const records = { size: network.roads.length, design, recordOf };
  const gap = (row: number, other: number): number =>
    Number(trips[row]!.from !== trips[other]!.from) + Number(trips[row]!.to !== trips[other]!.to);
  const ofCosts = (await costBaselines(contest)).map((baseline) => ({
    ...baseline,
    guesses: baseline.guesses.map(alike),
  }));
  return new Scorecard(records, contest.forecasts.map(alike), [
    ...rowBaselines(records, folds, contest.forecasts, { gap }),
    ...ofCosts,
  ]);
}

/** Where trips do not say which of two parallel roads they took, a route is right with either. */
function comparableFor(trips: readonly Steps[]): (roads: Iterable<number>) => Decision {
  const standsFor = new Map<number, number>();
  for (const { roads } of trips) {
    for (const parallel of roads.filter(({ length }) => length > 1)) {
      const first = standsFor.get(parallel[0]!) ?? parallel[0]!;
      for (const road of parallel) standsFor.set(road, first);
    }
  }
  return (roads) => decisionOf(Array.from(roads, (road) => standsFor.get(road) ?? road));
}

/** Each attribute alone, or the fewest roads where there is none, and arbitrary weights. */
async function costBaselines({
  network,
  attributes,
  trips,
  forecasts,
  random,
  clock,
}: RoutesContest): Promise<Baseline[]> {
  const forward = shortestPaths(network);
  const rows = forecasts.map(({ row }) => row);
  const sized = new Map(attributes.map((name) => [name, withMeanOne(amountsOf(network, name))]));
  const alone = sized.size > 0 ? sized : new Map([["roads", new Float64Array(forward.size).fill(1)]]);
  const baselines: Baseline[] = [];
  for (const [name, amounts] of alone) {
    const cost = amounts.map((amount) => amount + TIE_BREAK);
    baselines.push(await costBaseline(`only:${name}`, forward, rows, (row) => ({ at: trips[row]!, cost }), clock));
  }
  const draw = (): number => -Math.log(1 - random());
  const arbitrary = Array.from({ length: ARBITRARY_COSTS }, () => {
    const cost = new Float64Array(forward.size).map(() => (sized.size > 0 ? 0 : draw()));
    for (const amounts of sized.values()) addDense(cost, amounts, draw());
    return cost;
  });
  const questionOf = (row: number) => ({ at: trips[row]!, cost: arbitrary[row % ARBITRARY_COSTS]! });
  return [...baselines, await costBaseline(ARBITRARY, forward, rows.slice(0, ARBITRARY_ROWS), questionOf, clock)];
}

function withMeanOne(amounts: Float64Array): Float64Array {
  const mean = amounts.reduce((sum, amount) => sum + Math.abs(amount), 0) / amounts.length || 1;
  return amounts.map((amount) => amount / mean);
}
