import type { Clock } from "@quantile-io/core/internal";
import type { Learned } from "@quantile-io/learner/internal";
import type { Measured, Optima } from "./optima.js";

/** Every observation's cluster, and its measure against that cluster's cost. */
export interface Assignment {
  /** The learner's clusters, with the one that most groups follow first. */
  readonly order: readonly number[];
  /** A position in that order. */
  readonly clusters: Int32Array;
  readonly measured: readonly Measured[];
}

/** In standard deviations. A row further than this from two clusters is as far from one as from the other. */
const FAR = 10;

/** A group that the learner pooled goes to its likeliest cluster. Any other goes to the one that it deviates from least. */
export async function assign<Case>(
  optima: Optima,
  groups: readonly (readonly number[])[],
  mixture: readonly Float64Array[],
  learned: Learned<Case> | undefined,
  clock: Clock,
): Promise<Assignment> {
  const clusters = new Int32Array(groups.reduce((sum, { length }) => sum + length, 0));
  if (!learned || mixture.length === 1)
    return { order: [0], clusters, measured: await optima.measure([...clusters.keys()], mixture[0]!, clock) };
  for (const group of groups) {
    const cluster = group.map((k) => learned.clusterOf(k)).find((known) => known !== undefined) ?? -1;
    for (const k of group) clusters[k] = cluster;
  }
  const byCluster: Map<number, Measured>[] = [];
  for (const [c, weights] of mixture.entries()) {
    const positions = [...clusters.keys()].filter((k) => clusters[k] === c || clusters[k] === -1);
    const measured = await optima.measure(positions, weights, clock);
    byCluster.push(new Map(positions.map((k, at) => [k, measured[at]!])));
  }
  for (const group of groups.filter(([first]) => clusters[first!] === -1)) {
    const sums = byCluster.map((measures) =>
      group.reduce((sum, k) => sum + Math.min(FAR, measures.get(k)!.deviation), 0),
    );
    for (const k of group) clusters[k] = sums.indexOf(Math.min(...sums));
  }
  const measured = Array.from(clusters, (c, k) => byCluster[c]!.get(k)!);
  const follows = (k: number): boolean => learned.loss.hasChances || learned.noise.explains(measured[k]!.deviation);
  const followers = mixture.map(
    (_, c) => groups.filter((group) => clusters[group[0]!] === c && group.some(follows)).length,
  );
  const order = [...mixture.keys()].sort((a, b) => followers[b]! - followers[a]!);
  return { order, clusters: clusters.map((c) => order.indexOf(c)), measured };
}
