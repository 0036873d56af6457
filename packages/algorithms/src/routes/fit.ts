// Learns what travellers weigh, with shortest paths as the learner's solver (docs/routes.md).

import {
  type FittedTrip,
  type LearnedCost,
  type Road,
  type RoutesFit,
  SolverError,
  type Trip,
} from "@quantile-io/core";
import { Clock, seededRandom } from "@quantile-io/core/internal";
import { LEARNER_SECONDS, optionTable } from "@quantile-io/core/internal/options";
import { learn, type Plan, tuning } from "@quantile-io/learner/internal";
import { Network } from "@quantile-io/problems/internal/network";
import { fewerClusters } from "../document/fewer-clusters.js";
import { groupsOf } from "../problem/clusters.js";
import { followTime } from "../problem/follow-time.js";
import { rowRecordOf } from "../rows/record.js";
import { inClusters } from "./clusters.js";
import { measureTrips } from "./measure.js";
import { checkRoutesOptions, type FitRoutesOptions } from "./options.js";
import { prepare } from "./prepare.js";
import { roadLimits } from "./road-limits.js";
import { RoadWeights } from "./road-weights.js";
import { routesTask } from "./task.js";
import { judgeRoutes } from "./verdict.js";

/** The learner's share of the time. The rest is for measuring every trip, and for the verdict. */
const LEARNING = 0.85;
/** In seconds. Those two steps may go on for this long after the time limit or an interruption. */
const GRACE = 2;

/**
 * The logit loss's floor, which lets a detour count for little. A high one leaves less bias in the weights and more
 * scatter, so it needs ample trips for each weight.
 */
const FLOOR = { few: tuning.outlierLikelihood, ample: 0.3 };

/** The weights under which the trips are cheapest routes, as nearly as any make them, and a verdict on those. */
export async function fitRoutes(
  roads: readonly Road[],
  trips: readonly Trip[],
  options: FitRoutesOptions = {},
): Promise<RoutesFit> {
  checkRoutesOptions(options);
  const { timeLimit = LEARNER_SECONDS, signal, seed = 0, loss, clusters, clusterBy, costLimits, onProgress } = options;
  const clock = new Clock(timeLimit, signal);
  const warnings: string[] = [];
  const network = new Network(roads);
  const { rows, recorded, direct, run } = prepare(network, trips, options, clock, warnings);
  const made = new RoadWeights(network, options.constants);
  const { limits, mended, factorOf } = await roadLimits(made, options);
  const travellers = groupsOf(rows, clusterBy);
  const counted = travellers
    .map((own) => own.filter((row) => run.design.counts[row]! > 0))
    .filter(({ length }) => length > 0);

  const learning = clock.share(LEARNING);
  const plan: Plan = {
    design: run.design,
    clock: learning,
    theta: optionTable.theta.default,
    seed,
    loss,
    clusters,
    floor: counted.flat().length >= tuning.logit.ampleRows * made.names.length ? FLOOR.ample : FLOOR.few,
    onRound: (explained) => onProgress?.({ seconds: clock.seconds, explained }),
    followTime: ({ estimator, weightsFor, ...contest }) =>
      followTime(run, estimator, {
        ...contest,
        async earlier(counts) {
          const weights = await weightsFor(counts);
          const named = weights && made.named(weights, factorOf(weights));
          return named && { cost: named.weights ?? named.constants!, decision: null };
        },
      }),
  };
  const learned = await learn(routesTask(made, limits, direct, counted, seededRandom(seed)), plan);
  if (!learned) throw new SolverError("the fit ended before it had learned anything; allow more with `timeLimit`");
  const cutShort = learning.stopped ?? (learning.ranOut ? "time-limit" : undefined);

  const ending = cutShort === "interrupted" ? new Clock(GRACE) : new Clock(clock.remaining + GRACE, signal);
  const weights = learned.mixture.weights.map(mended);
  const stated = weights.map(
    (own, c): LearnedCost => ({
      ...made.named(own, factorOf(own)),
      ...made.restated(learned.uncertainty(c, factorOf(own))),
    }),
  );
  const costs = weights.map((own) => made.costOf(own));
  const clusterOf = (row: number): number | undefined => learned.clusterOf(row);
  const measured = await measureTrips({
    network,
    costs,
    recorded,
    direct,
    travellers,
    clusterOf,
    clock: ending.share(0.7),
  });
  const unmeasured = measured.filter(({ best }) => !best).length;
  if (unmeasured > 0)
    warnings.push(
      `The run ended before ${unmeasured} of the trips were compared with their cheapest routes. They count as unexplained.`,
    );
  const stopped = cutShort ?? (unmeasured > 0 ? (ending.stopped ?? "time-limit") : undefined);
  const quality = await judgeRoutes({
    network,
    attributes: made.attributes,
    trips: recorded,
    design: run.design,
    heldOut: learned.heldOut,
    measured,
    stopped,
    weights: made.names.length,
    fades: run.recency?.halfLife !== undefined,
    random: seededRandom(seed, 1),
    clock: ending,
  });

  const observations = rows.map(
    (trip, k): FittedTrip => ({ ...trip, explained: measured[k]!.explained, excess: measured[k]!.excess }),
  );
  const parted =
    clusters === undefined
      ? undefined
      : inClusters(learned, stated, measured, travellers, { observations, recency: run.recency });
  warnings.push(...fewerClusters(clusters, parted?.clusters?.length ?? 1, "trip"));
  return {
    formatVersion: 1,
    kind: "routes",
    status: "feasible",
    quality,
    ...stated[0],
    loss: learned.loss.record.loss,
    ...(costLimits && costLimits.length > 0 && { costLimits }),
    ...rowRecordOf({ observations: rows, settings: options, recency: run.recency }),
    ...(stopped && { stopped }),
    ...(clusterBy !== undefined && { clusterBy }),
    warnings,
    roads,
    observations,
    ...parted,
  };
}
