import type { Clock } from "@quantile-io/core/internal";
import type { Learner } from "./learner.js";
import { Account, type Mixture, sorted } from "./mixture.js";
import { Noise } from "./noise.js";
import type { Measured, Optima } from "./optima.js";
import type { Learned } from "./steps.js";

/** Every observation's cluster, and its measure against that cluster's cost. */
export interface Assignment {
  /** The same clusters, with the one that most groups follow first. */
  readonly mixture: Mixture;
  readonly clusters: Int32Array;
  readonly measured: readonly Measured[];
}

/** A group that the learner pooled goes to its likeliest cluster. Any other goes to the one that it deviates from least. */
export async function assign(
  optima: Optima,
  groups: readonly (readonly number[])[],
  learner: Learner | undefined,
  { criterion, mixture }: Learned,
  clock: Clock,
): Promise<Assignment> {
  const count = groups.reduce((sum, { length }) => sum + length, 0);
  const clusters = new Int32Array(count).fill(mixture.weights.length > 1 ? -1 : 0);
  if (learner && mixture.weights.length > 1) {
    const { assignment } = new Account(learner.task(criterion), mixture);
    const pooled = new Map(
      learner.groups.flatMap((pools, g) => pools.map(({ example }) => [example.position, assignment[g]!] as const)),
    );
    for (const group of groups) {
      const cluster = group.map((k) => pooled.get(k)).find((known) => known !== undefined) ?? -1;
      for (const k of group) clusters[k] = cluster;
    }
  }
  const byCluster: Map<number, Measured>[] = [];
  for (const [c, weights] of mixture.weights.entries()) {
    const positions = [...clusters.keys()].filter((k) => clusters[k] === c || clusters[k] === -1);
    const measured = await optima.measure(positions, weights, clock);
    byCluster.push(new Map(positions.map((k, at) => [k, measured[at]!])));
  }
  for (const group of groups.filter(([first]) => clusters[first!] === -1)) {
    const sums = byCluster.map((measures) =>
      group.reduce((sum, k) => sum + Math.min(10, measures.get(k)!.deviation), 0),
    );
    for (const k of group) clusters[k] = sums.indexOf(Math.min(...sums));
  }
  const measured = Array.from(clusters, (c, k) => byCluster[c]!.get(k)!);
  const follows = (k: number): boolean =>
    criterion.loss === "logit" || Noise.explains(measured[k]!.deviation, learner?.input.dataset.units.length ?? 0);
  const followers = mixture.weights.map(
    (_, c) => groups.filter((group) => clusters[group[0]!] === c && group.some(follows)).length,
  );
  const ordered = sorted(mixture, followers);
  return { mixture: ordered, clusters: clusters.map((c) => ordered.weights.indexOf(mixture.weights[c]!)), measured };
}
