// One row's prediction under a linear cost: each cluster's optimum, the chances of decisions, and the spread of samples.

import type { ByName, Conditions } from "@quantile-io/core";
import { type Clock, inner, seededRandom, significant, sumOf } from "@quantile-io/core/internal";
import type { SolveResult } from "@quantile-io/geometry";
import type { ClusterCost, ClusterCosts } from "./cluster-costs.js";
import { MOST_ALTERNATIVES, type Prediction, roundedChance, type Spread } from "./prediction.js";
import { differences, isSame, type Predictor } from "./predictor.js";

export async function predictRow(
  predictor: Predictor,
  clusters: ClusterCosts,
  row: Conditions,
  clock: Clock,
): Promise<Prediction> {
  predictor.moveTo(row.limits);
  const costOf = clusters.costIn(row);
  const cluster = clusters.knownIn(row);
  const possible = cluster === undefined ? clusters.list : [{ ...clusters.list[cluster]!, share: 1 }];
  const costs = possible.map(({ weights }) => costOf(weights));
  const results: SolveResult[] = [];
  for (const cost of costs) {
    const result = await predictor.solve(cost);
    if (result.status === "infeasible" || result.status === "stopped") return result;
    results.push(result);
  }
  const optima = results.map((result) => (result.status === "optimal" ? predictor.listed(result.decision) : undefined));
  const [first] = results.filter((result) => result.status === "optimal");
  if (!first) return results[0]!;

  const isLogit = possible[0]!.logitScale !== undefined;
  const [likeliest, ...others] = await chancesOf(predictor, possible, costs, optima);
  const { x, chance } = likeliest!;
  const spread =
    possible[0]!.samples.length > 0 ? await spreadAround(x, predictor, possible, costOf, clock) : undefined;
  if (clock.stopped && possible[0]!.samples.length > 0 && !spread) return { status: "stopped" };
  const chances = isLogit ? chancesOfOnes(predictor, [likeliest!, ...others]) : undefined;
  const leader = Math.max(
    0,
    optima.findIndex((optimum) => optimum && isSame(x, optimum)),
  );
  return {
    ...first,
    objective: significant(inner(costs[leader]!, x)),
    decision: predictor.named(x),
    ...(spread && { spread }),
    ...(cluster !== undefined && { cluster }),
    ...(possible.length > 1 && {
      clusters: possible.map(({ share }, c) => ({ share, decision: optima[c] ? predictor.named(optima[c]) : null })),
    }),
    ...((isLogit || possible.length > 1) && { chance: roundedChance(chance) }),
    ...(isLogit && {
      ...(chances && { chances }),
      alternatives: others
        .slice(0, MOST_ALTERNATIVES)
        .map((other) => ({ chance: roundedChance(other.chance), decision: predictor.named(other.x) })),
    }),
  };
}

/** Nothing where no variable is one of 0 or 1. Without integers, all must be so, or they are amounts that happen to be. */
function chancesOfOnes(
  predictor: Predictor,
  decisions: readonly { x: Float64Array; chance: number }[],
): ByName | undefined {
  const { variables } = predictor.model;
  const areFlags = variables.map((_, j) => decisions.every(({ x }) => x[j] === 0 || x[j] === 1));
  const areAll = areFlags.every(Boolean);
  const chances = variables.flatMap(({ name, integer, upper }, j) =>
    areAll || (areFlags[j] && integer && upper === 1)
      ? [[name, roundedChance(decisions.reduce((sum, { x, chance }) => sum + chance * x[j]!, 0))]]
      : [],
  );
  return chances.length > 0 ? Object.fromEntries(chances) : undefined;
}

/** The decisions that the clusters may make, likeliest first. Each spreads its share by the logit model, or else has one. */
async function chancesOf(
  predictor: Predictor,
  clusters: readonly ClusterCost[],
  costs: readonly Float64Array[],
  optima: readonly (Float64Array | undefined)[],
): Promise<{ x: Float64Array; chance: number }[]> {
  const decisions: { x: Float64Array; chance: number }[] = [];
  const find = (x: Float64Array): { chance: number } =>
    decisions.find((known) => isSame(known.x, x)) ?? decisions[decisions.push({ x, chance: 0 }) - 1]!;
  for (const x of optima) if (x) find(x);
  for (const [c, { logitScale }] of clusters.entries()) {
    const x = optima[c];
    if (x && logitScale !== undefined)
      for (const other of await predictor.alternatives(costs[c]!, x, seededRandom(c))) find(other);
  }
  clusters.forEach(({ share, logitScale }, c) => {
    const optimum = optima[c];
    if (!optimum) return;
    if (logitScale === undefined) {
      find(optimum).chance += share;
      return;
    }
    const cost = predictor.minimised(costs[c]!);
    const odds = decisions.map(({ x }) => Math.exp(-logitScale * Math.max(0, inner(cost, x) - inner(cost, optimum))));
    const total = sumOf(odds);
    for (const [at, decision] of decisions.entries()) decision.chance += (share * odds[at]!) / total;
  });
  return decisions.sort((a, b) => b.chance - a.chance);
}

/** The clusters supply the samples by their shares. `undefined` where the clock stopped it. */
async function spreadAround(
  x: Float64Array,
  predictor: Predictor,
  clusters: readonly ClusterCost[],
  costOf: (weights: Float64Array) => Float64Array,
  clock: Clock,
): Promise<Spread | undefined> {
  const count = clusters[0]!.samples.length;
  const [lowest, highest] = [x.slice(), x.slice()];
  let [agreeing, unbounded] = [0, 0];
  for (let at = 0, c = 0, covered = clusters[0]!.share; at < count; at++) {
    while (c < clusters.length - 1 && (at + 0.5) / count > covered) covered += clusters[++c]!.share;
    await clock.breathe();
    const other = await predictor.anyOptimum(costOf(clusters[c]!.samples[at] ?? clusters[c]!.weights));
    if (other === "stopped") return undefined;
    if (other === "unbounded") {
      unbounded++;
      continue;
    }
    const changed = differences(x, other);
    if (changed.length === 0) agreeing++;
    for (const j of changed)
      [lowest[j], highest[j]] = [Math.min(lowest[j]!, other[j]!), Math.max(highest[j]!, other[j]!)];
  }
  return {
    agreement: agreeing / count,
    unbounded: unbounded / count,
    lowest: predictor.named(lowest),
    highest: predictor.named(highest),
  };
}
