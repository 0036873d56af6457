// Ranges, the comparison of clusters and their sentences all read a fit of a model. They need nothing of its limits, so a
// fit of routes is shown to them as a fit of a model whose variables are its busiest roads.
import { type ByName, entry, type FoundFit, type LearnedCost, type Model, type RoutesFit } from "@quantile-io/core";
import { lowest } from "@quantile-io/core/internal";
import { cheapestRoads, Network, stepsOf } from "@quantile-io/problems/internal/network";
import { roadCosts } from "./road-costs.js";

const MOST_ROADS = 200;

/** How many of a fit's trips took each road. */
export function recordedLoads(fit: RoutesFit, network: Network): Float64Array {
  const cost = roadCosts(network, fit);
  const loads = new Float64Array(cost.length);
  fit.observations.forEach((trip, k) => {
    for (const road of cheapestRoads(stepsOf(network, trip, k), cost)) loads[road]! += trip.weight ?? 1;
  });
  return loads;
}

/** A fit's weights in the form that `costRanges` and `compareClusters` take. It cannot predict. */
export function weightsAsFit(fit: RoutesFit): FoundFit {
  const { kind: _kind, roads, observations, clusters, costLimits, loss, ...shared } = fit;
  const network = new Network(roads);
  const loads = recordedLoads(fit, network);
  const shown = lowest([...roads.keys()], (road) => -loads[road]!, MOST_ROADS);
  const byRoad = (amountOf: (road: number) => number): ByName =>
    Object.fromEntries(shown.map((road) => [network.roadNames[road]!, amountOf(road)]));
  const model: Model = {
    sense: "minimize",
    objective: {},
    variables: shown.map((road) => ({ name: network.roadNames[road]!, lower: 0, upper: 1 })),
    constraints: [],
  };
  const leavesOut = fit.constants !== undefined && shown.length < roads.length;
  const costOf = (learned: LearnedCost) => {
    const cost = roadCosts(network, learned);
    const own = { cost: byRoad((road) => cost[road]!), decision: null, tight: [] };
    if (!leavesOut) return own;
    // These speak of constants that are left out.
    const unranged = { cone: undefined, confounded: undefined };
    return { ...own, ...unranged, constants: byRoad((road) => entry(learned.constants, network.roadNames[road]!)!) };
  };
  const attributeTable = Object.keys(fit.weights ?? {}).map((name) => [
    name,
    byRoad((road) => entry(roads[road]!.attributes, name) ?? 0),
  ]);
  return {
    ...shared,
    ...costOf(fit),
    ...NO_FACE,
    model,
    costLimits: leavesOut ? undefined : costLimits,
    terms: {
      attributes: [],
      attributeTable: Object.fromEntries(attributeTable),
      features: [],
      constants: fit.constants ? "all" : "none",
    },
    learner: { loss, constantNoise: {}, proportionalNoise: {} },
    clusters: clusters?.map((cluster) => ({ ...cluster, ...costOf(cluster) })),
    observations: observations.map(({ path: _path, roads: _roads, excess, ...trip }) => ({
      ...trip,
      values: {},
      distance: excess,
      inlier: trip.explained,
    })),
  };
}

/** What a fit of a model says of its face, and no range reads. */
const NO_FACE = {
  method: "search",
  criterion: "rank",
  faces: "own",
  norm: "inf",
  scale: "none",
  costNorm: "2",
  theta: 1,
  quorum: 1,
  tau: 0,
  autoTau: true,
  upperBound: 0,
  size: 0,
  dimension: 0,
  integer: true,
} as const;
