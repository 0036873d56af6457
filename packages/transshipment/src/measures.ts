import { type ByName, InputError } from "@quantile-io/core";
import { Clock, checkObservations, entry, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { costValues, distanceBetween, dualNorm } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import { linksOf, type Network, networkModel, trueCosts } from "./network.js";
import { Planner } from "./planner.js";
import { type Shipment, toObservation } from "./shipment.js";

export interface StreamPeriod {
  readonly shipments: readonly Shipment[];
  /** The costs to try on them, by variable of `networkModel`. With none, the period is not scored. */
  readonly costs: readonly ByName[];
}

/** The paper's measures: means over the costs tried, and over all periods scored so far. `null` before the first. */
export interface RunningMeasures {
  readonly period?: string;
  /** From a cost's cheapest plan to the period's farthest shipment, on the arc where they differ most. */
  readonly distance: number | null;
  /** The true cost of that plan, less the shipments' mean. Also `null` where the true costs are not known. */
  readonly trueError: number | null;
  /** The same under the cost that was tried, scaled so that its sizes add up to 1. */
  readonly perceivedError: number | null;
}

type Scores = [distance: number, trueError: number, perceivedError: number];

/** How well costs reproduce a stream, after each period. Aborting gives the periods so far. */
export async function measureStream(
  network: Network,
  stream: Iterable<StreamPeriod>,
  options: { readonly solver: Solver; readonly signal?: AbortSignal | undefined },
): Promise<RunningMeasures[]> {
  warnOfUnknownOptions("measureStream", options, ["solver", "signal"]);
  const links = linksOf(network);
  checkSolver(options?.solver);
  if (!(Symbol.iterator in Object(stream))) throw notPeriods();
  const model = networkModel(network);
  const names = links.map(({ name }) => name);
  const known = trueCosts(links);
  const truth = costValues(names, known ?? {});
  const planner = new Planner(network, options.solver);

  const score = async (
    cost: Float64Array,
    shipments: readonly Shipment[],
    seen: Float64Array[],
  ): Promise<Scores | null> => {
    const plans = new Map<string, Float64Array | null>();
    let [distance, trueError, perceivedError, count] = [0, 0, 0, 0];
    for (const [k, { demand }] of shipments.entries()) {
      const key = JSON.stringify(demand);
      if (!plans.has(key)) plans.set(key, await planner.plan(cost, demand));
      const plan = plans.get(key);
      if (!plan) continue;
      count++;
      distance = Math.max(distance, distanceBetween(plan, seen[k]!, "inf"));
      plan.forEach((flow, link) => {
        // A flow that was not recorded adds nothing.
        const gap = flow - seen[k]![link]! || 0;
        trueError += truth[link]! * gap;
        perceivedError += cost[link]! * gap;
      });
    }
    return count === 0 ? null : [distance, trueError / count, perceivedError / count / (dualNorm(cost, "inf") || 1)];
  };

  const clock = new Clock(Infinity, options.signal);
  const history: RunningMeasures[] = [];
  const totals: Scores = [0, 0, 0];
  let periods = 0;
  try {
    for (const next of stream) {
      if (!Array.isArray(next?.shipments) || !Array.isArray(next.costs)) throw notPeriods();
      const { shipments, costs } = next;
      await clock.breathe();
      if (clock.stopped) break;
      const observations = shipments.map(toObservation);
      if (observations.length > 0) checkObservations(model, observations);
      const seen = observations.map(({ values }) =>
        Float64Array.from(names, (name) => entry(values, name) ?? Number.NaN),
      );
      const scored: Scores[] = [];
      for (const cost of costs) {
        const scores = await score(costValues(names, cost), shipments, seen);
        if (scores) scored.push(scores);
      }
      if (scored.length > 0) periods++;
      for (const scores of scored) for (const at of [0, 1, 2] as const) totals[at] += scores[at] / scored.length;
      const mean = (total: number): number | null => (periods > 0 ? total / periods : null);
      const period = shipments[0]?.period;
      history.push({
        ...(period !== undefined && { period }),
        distance: mean(totals[0]),
        trueError: known ? mean(totals[1]) : null,
        perceivedError: mean(totals[2]),
      });
    }
  } finally {
    planner.dispose();
  }
  return history;
}

const notPeriods = (): InputError => new InputError("give a list of periods, each as { shipments, costs }");
