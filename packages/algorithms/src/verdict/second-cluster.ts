import type { FoundFit } from "@quantile-io/core";
import { denseOf, lowest, median, type Random, sparseOf } from "@quantile-io/core/internal";
import { type Decision, medianOf, type Scorecard, thresholds } from "@quantile-io/learner/internal";
import { similarityOf } from "./similarity.js";

const STARTS = 4;
const ROUNDS = 3;
const MOST_ROWS = 120;
/** How far apart two clusters must be, in the scatter within each. Halving an even scatter in a plane gives under 2. */
const SEPARATION = 3;
/** Under changing limits a cluster's gaps differ even without noise, by up to this many slight gaps. */
const LOOSE = 1.5;

/**
 * The smaller cluster's share, where the rows' gaps from their predictions form two tight groups with little between them.
 * Outliers are no cluster, since they do not agree with each other.
 */
export function secondCluster(fit: FoundFit, card: Scorecard, random: Random): number | undefined {
  const { scale, records } = card;
  const marks = card.fit.list.filter(({ decision }) => decision).slice(0, MOST_ROWS);
  const rows = marks.map(({ row }) => fit.observations[row]!);
  const least = Math.max(thresholds.rows, thresholds.cluster * rows.length);
  const wide = thresholds.slight * card.rivals.meanError;
  const far = [...marks.keys()].filter((k) => marks[k]!.error > wide);
  // Rows that the fitted cost explains can be mispredicted alike by one that did not see them.
  if (far.filter((k) => !rows[k]!.explained).length < least) return undefined;

  const gaps = marks.map(({ row, decision }) => {
    const decided = denseOf(decision!, records.size);
    return sparseOf(denseOf(records.recordOf(row), records.size).map((value, j) => value - decided[j]! || 0));
  });
  const similarity = similarityOf(fit.model, rows);
  const nearest = (k: number, among: readonly number[], count: number): number[] =>
    lowest(
      among,
      (other) => similarity!.gap(k, other),
      count,
      (other) => other !== k,
    );
  const centreOf = (group: readonly number[]): Decision => medianOf(group.map((k) => gaps[k]!));
  // Under changing limits a cluster's gap changes too, so each row is also held against those most like it.
  const scatterOf = (group: readonly number[], centre: Decision): number =>
    Math.min(
      median(group.map((k) => scale.error(gaps[k]!, centre))),
      similarity ? median(group.map((k) => scale.error(gaps[k]!, centreOf(nearest(k, group, 3))))) : 1,
    );

  for (let start = 0; start < STARTS; start++) {
    const seed = gaps[far[Math.floor(random() * far.length)]!]!;
    const byGap = [...gaps.keys()].sort((a, b) => scale.error(gaps[a]!, seed) - scale.error(gaps[b]!, seed));
    let centres: Decision[] = [seed, gaps[byGap[Math.floor(0.7 * byGap.length)]!]!];
    let groups: number[][] = [];
    const leanOf = (gap: Decision): number => scale.error(gap, centres[0]!) ** 2 - scale.error(gap, centres[1]!) ** 2;
    for (let round = 0; round < ROUNDS; round++) {
      const leans = gaps.map(leanOf);
      groups = [true, false].map((first) => [...gaps.keys()].filter((k) => leans[k]! < 0 === first));
      if (groups.some((group) => group.length === 0)) break;
      centres = groups.map(centreOf);
    }
    const smaller = Math.min(...groups.map((group) => group.length));
    const apart = scale.error(centres[0]!, centres[1]!);
    if (smaller < least || apart <= wide) continue;
    const between = gaps.filter((gap) => Math.abs(leanOf(gap)) < apart ** 2 / 3).length;
    const scatters = groups.map((group, at) => scatterOf(group, centres[at]!));
    // Clusters have much the same noise. Outliers are far more scattered than sound rows, even where they lie to one side.
    const widest = Math.min(apart / SEPARATION, Math.max(SEPARATION * Math.min(...scatters), LOOSE * wide));
    const tight = scatters.every((scatter) => scatter <= widest);
    // Groups that the conditions tell apart are one behaviour that the cost gets wrong in two ways.
    const [all, first] = [[...gaps.keys()], new Set(groups[0])];
    const alike = (k: number): boolean => first.has(k) === first.has(nearest(k, all, 1)[0]!);
    const mixed = (): boolean => !similarity || all.filter((k) => !alike(k)).length >= smaller / 2;
    if (tight && between <= smaller / 4 && mixed()) {
      const [one, other] = groups.map((group) =>
        group.reduce((sum, k) => sum + records.design.counts[marks[k]!.row]!, 0),
      );
      return Math.min(one!, other!) / (one! + other!);
    }
  }
  return undefined;
}
