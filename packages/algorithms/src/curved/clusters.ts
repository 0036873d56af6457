// A fit with a curved cost for each of several decision makers.

import type { Cluster, FoundFit } from "@quantile-io/core";
import { seededRandom, significant, sumOf } from "@quantile-io/core/internal";
import { compare, foldsOf, isClearGain, type Trial } from "@quantile-io/learner/internal";
import { fewerClusters } from "../document/fewer-clusters.js";
import { groupsOf } from "../problem/clusters.js";
import { followTime } from "../problem/follow-time.js";
import type { Run } from "../problem/run.js";
import { tableOf } from "../problem/smooth-table.js";
import { groupSize } from "../rows/group-size.js";
import { curvedCostOf } from "./curved-cost.js";
import { decisionOf, judgedCurved, marginalFit, marginOf, partsOf } from "./document.js";
import { Contestants } from "./estimator.js";
import { MixtureEstimator, type MixtureForecast } from "./mixture.js";
import { inTime, uncertaintyIn } from "./trial.js";

const MOST_CLUSTERS = 6;
/** Of the time that is left, the share for held-out rows. */
const TRIAL_SHARE = 0.6;

export async function fitCurvedClusters(run: Run): Promise<FoundFit> {
  const { model, observations, settings } = run;
  const { clusters: asked, clusterBy } = settings;
  const contestants = new Contestants(tableOf(model, observations, settings, []), run.design.counts);
  const groups = groupsOf(observations, clusterBy);
  const { candidate, scored } = await chooseCount(run, contestants, groups);
  const mixture = await inTime(run, (clock) => candidate.fit(run.counts, clock));

  const fitted: Float64Array[] = [];
  const clusterOf = new Map<number, number>();
  const found: Omit<Cluster, "share">[] = [];
  const membersOf = (c: number): number[] => [...observations.keys()].filter((k) => mixture.assignment[k] === c);
  const countOf = (c: number): number => membersOf(c).reduce((sum, k) => sum + run.counts[k]!, 0);
  const order = [...mixture.components.keys()].sort((a, b) => countOf(b) - countOf(a));
  const [outliers, examples]: [number[], NonNullable<Cluster["curved"]>["examples"][number][]] = [[], []];
  for (const c of order.filter((c) => membersOf(c).length > 0)) {
    const { learned } = mixture.components[c]!;
    const own = scored
      .filter(({ row }) => mixture.assignment[row] === c)
      .map((one) => ({ ...one, forecast: one.forecast.decision }));
    const smooth = { contestants, learned, scored: own, uncertainty: await uncertaintyIn(run, learned) };
    const { curved: stated, fitted: decisions } = await curvedCostOf(run, smooth, [], membersOf(c));
    for (const k of found.length === 0 ? observations.keys() : membersOf(c)) fitted[k] = decisions[k]!;
    const aside = new Set(stated.outliers);
    const belonging = groups.filter((group) => group.some((k) => mixture.assignment[k] === c && !aside.has(k)));
    for (const k of belonging.flat()) clusterOf.set(k, found.length);
    outliers.push(...aside);
    examples.push(...stated.examples);
    // A cluster's own positions count only its rows, as those of `clusterFit` do.
    const positions = new Map(
      belonging
        .flat()
        .sort((a, b) => a - b)
        .map((k, at) => [k, at]),
    );
    const curved = {
      ...stated,
      outliers: stated.outliers.flatMap((k) => positions.get(k) ?? []),
      examples: stated.examples.flatMap(({ row, decision }) =>
        positions.has(row) ? { row: positions.get(row)!, decision } : [],
      ),
      decision: await decisionOf(run, stated),
      besideLinear: false,
    };
    found.push({ ...marginOf(run, curved), decision: curved.decision, ...partsOf(curved), curved });
  }
  run.warnings.push(...fewerClusters(asked, found.length));

  const sizes = found.map((_, c) =>
    groups
      .filter(([k]) => clusterOf.get(k!) === c)
      .reduce((sum, group) => sum + groupSize(group, run.counts, clusterBy !== undefined), 0),
  );
  const total = sumOf(sizes);
  const clusters = found.map((cluster, c) => ({
    share: significant(sizes[c]! / (total || 1)),
    ...cluster,
  }));
  const curved = { ...clusters[0]!.curved!, outliers, examples };
  const base = await marginalFit(run, curved, fitted);
  const rows = base.observations.map((row, k) => ({ ...row, cluster: clusterOf.get(k) ?? null }));
  return judgedCurved(run, {
    ...base,
    curved,
    clusters,
    ...(clusterBy !== undefined && { clusterBy }),
    observations: rows,
  });
}

/** One more cluster is taken for as long as it makes held-out rows clearly likelier. */
async function chooseCount(
  run: Run,
  contestants: Contestants,
  groups: number[][],
): Promise<Trial<MixtureEstimator, MixtureForecast>> {
  const { design, settings } = run;
  const isAuto = settings.clusters === "auto";
  const setting = { groups, random: seededRandom(settings.seed, 27), dropsDiffuse: isAuto };
  const errorOf = (_: number, { loss }: MixtureForecast): number => loss;
  const folds = contestants.enoughOf(foldsOf(design, seededRandom(settings.seed)));
  const contest = { folds, errorOf, clock: run.clock.share(TRIAL_SHARE), blocks: design.blocks, counts: design.counts };
  const tried = async (count: number): Promise<Trial<MixtureEstimator, MixtureForecast>> =>
    (await compare<MixtureForecast, MixtureEstimator>([new MixtureEstimator(contestants, count, setting)], contest))
      .chosen;

  let best = await tried(isAuto ? 1 : (settings.clusters as number));
  while (isAuto && best.candidate.count < Math.min(MOST_CLUSTERS, groups.length) && !contest.clock.stopped) {
    const next = await tried(best.candidate.count + 1);
    if (!isClearGain(next.scored, best.scored, contest)) break;
    best = next;
  }
  const { scored = best.scored } = await followTime(run, best.candidate, { ...contest, plain: best.scored });
  run.cutShort ||= contest.clock.stopped !== undefined;
  return { candidate: best.candidate, scored };
}
