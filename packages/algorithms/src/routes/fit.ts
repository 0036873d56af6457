// Learns what travellers weigh, with shortest paths as the learner's solver (docs/routes.md).

import {
  type FittedTrip,
  InputError,
  type LearnedCost,
  type Road,
  type RoutesFit,
  SolverError,
  type Trip,
} from "@quantile-io/core";
import { Clock, checkArgument, seededRandom, significant } from "@quantile-io/core/internal";
import { optionTable } from "@quantile-io/core/internal/options";
import { type Design, type Learned, learn, type Plan, tuning } from "@quantile-io/learner/internal";
import { Network, type Steps, stepsOf, withoutLoops } from "@quantile-io/problems/internal/network";
import { checkClusters, groupsOf } from "../problem/learner-options.js";
import { LEARNER_SECONDS } from "../problem/options.js";
import { designOf } from "../rows/design.js";
import { followTime, type TimedRun } from "../rows/follow-time.js";
import { rowRecordOf } from "../rows/record.js";
import { withRowFields } from "../rows/row-fields.js";
import { unusedWeights } from "../rows/unused-weights.js";
import { type MeasuredTrip, measureTrips } from "./measure.js";
import { checkRoutesOptions, type FitRoutesOptions } from "./options.js";
import { roadLimits } from "./road-limits.js";
import { RoadWeights } from "./road-weights.js";
import { routesTask } from "./task.js";
import { judgeRoutes } from "./verdict.js";

/** The learner's share of the time. The rest is for measuring every trip, and for the verdict. */
const LEARNING = 0.85;
/** In seconds. Those two steps may go on for this long after the time limit or an interruption. */
const GRACE = 2;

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
    ...{ design: run.design, clock: learning, theta: optionTable.theta.default, seed, loss, clusters },
    // Trips with a stop on the way are common, and cost far more than the cheapest route.
    floor: tuning.outlierLikelihood,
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
  const makers = weights.map(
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
    ...{
      network,
      attributes: made.attributes,
      trips: recorded,
      design: run.design,
      heldOut: learned.heldOut,
      measured,
      stopped,
    },
    weights: made.names.length,
    fades: run.recency?.halfLife !== undefined,
    random: seededRandom(seed, 1),
    clock: ending,
  });

  const observations = rows.map(
    (trip, k): FittedTrip => ({ ...trip, explained: measured[k]!.explained, excess: measured[k]!.excess }),
  );
  return {
    formatVersion: 1,
    kind: "routes",
    status: "feasible",
    quality,
    ...makers[0],
    loss: learned.loss.record.loss,
    ...(costLimits && costLimits.length > 0 && { costLimits }),
    ...rowRecordOf({ observations: rows, settings: options, recency: run.recency }),
    ...(stopped && { stopped }),
    ...(clusterBy !== undefined && { clusterBy }),
    warnings,
    roads,
    observations,
    ...(clusters !== undefined && inClusters(learned, makers, measured, travellers, observations)),
  };
}

interface Prepared {
  readonly rows: readonly Trip[];
  readonly recorded: readonly Steps[];
  /** The same without their loops. */
  readonly direct: readonly Steps[];
  readonly run: TimedRun;
}

function prepare(
  network: Network,
  trips: readonly Trip[],
  options: FitRoutesOptions,
  clock: Clock,
  warnings: string[],
): Prepared {
  checkArgument("fitRoutes", "trips", trips, "a list");
  if (trips.length === 0) throw new InputError("there are no trips to fit", { input: "observations" });
  const recorded = trips.map((trip, k) => stepsOf(network, trip, k));
  const direct = recorded.map(withoutLoops);
  const { rows, dated } = withRowFields(trips, options, (warning) => warnings.push(warning));
  checkClusters(
    options,
    rows,
    rows.map((_, k) => k + 1),
  );
  warnings.push(...unusedWeights(rows));

  const given = designOf(rows, options);
  const counts = given.counts.map((count, k) => (direct[k]!.roads.length > 0 ? count : 0));
  if (counts.every((count) => count === 0))
    throw new InputError("every trip ends where it began, so none shows a choice of route; split them at their stops", {
      input: "observations",
    });
  const round = direct.filter(({ roads }) => roads.length === 0).length;
  const looped = direct.filter((steps, k) => steps !== recorded[k] && steps.roads.length > 0).length;
  if (round > 0)
    warnings.push(
      `${round} of the trips ${round === 1 ? "ends where it" : "end where they"} began, and ${round === 1 ? "is" : "are"} left out.`,
    );
  if (looped > 0)
    warnings.push(
      `${looped} of the trips ${looped === 1 ? "passes" : "pass"} a node twice. No cheapest route does, so the fit leaves out those loops.`,
    );

  let design: Design = { ...given, counts };
  const run: TimedRun = {
    settings: { halfLife: options.halfLife, seed: options.seed ?? 0 },
    clock,
    recency: given.times && { dated, chosen: false },
    get design() {
      return design;
    },
    recount(_, changed) {
      design = changed;
    },
  };
  return { rows, recorded, direct, run };
}

/** A traveller none of whose trips is explained belongs to no cluster, unless the loss lets tastes vary. */
function inClusters(
  { loss }: Pick<Learned, "loss">,
  makers: readonly LearnedCost[],
  measured: readonly MeasuredTrip[],
  travellers: readonly (readonly number[])[],
  observations: readonly FittedTrip[],
): Pick<RoutesFit, "clusters" | "observations"> {
  const members = travellers.filter((rows) => !loss.isCount || rows.some((row) => measured[row]!.explained));
  const sizes = makers.map(() => 0);
  const weightOf = (row: number): number => observations[row]!.weight ?? 1;
  for (const [first] of members)
    sizes[measured[first!]!.cluster]! += travellers.length < observations.length ? 1 : weightOf(first!);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const kept = [...makers.keys()].filter((c) => c === 0 || sizes[c]! > 0);
  const belonging = new Set(members.flat());
  return {
    clusters: kept.map((c) => ({ share: total > 0 ? significant(sizes[c]! / total) : 1, ...makers[c] })),
    observations: observations.map((trip, k) => ({
      ...trip,
      cluster: belonging.has(k) ? kept.indexOf(measured[k]!.cluster) : null,
    })),
  };
}
