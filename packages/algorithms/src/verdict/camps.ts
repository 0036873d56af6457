import { median, type Random } from "@quantile-io/core/internal";
import { thresholds } from "./constants.js";
import type { ErrorScale } from "./error-scale.js";
import { medianVector, NearestNeighbours } from "./guess.js";

const STARTS = 4;
const ROUNDS = 3;
const MOST_ROWS = 120;
/** How far apart two camps must be, in the scatter within each. Halving an even scatter in a plane gives under 2. */
const SEPARATION = 3;

/**
 * The smaller camp's share, where the rows' gaps from their predictions form two tight groups with little between them.
 * Outliers are no camp, since they do not agree with each other.
 */
export function secondCamp(scale: ErrorScale, random: Random): number | undefined {
  const { model, observations } = scale.fit;
  const rows = scale.fitted.slice(0, MOST_ROWS).map(({ position }) => observations[position]!);
  const least = Math.max(thresholds.rows, thresholds.camp * rows.length);
  const gaps = rows.map((_, k) => scale.rows[k]!.map((value, j) => value - scale.predicted[k]![j]! || 0));
  const wide = thresholds.slight * scale.arbitraryError;
  const far = [...gaps.keys()].filter((k) => scale.error(scale.rows[k]!, scale.predicted[k]!) > wide);
  // Rows that the fitted cost explains can be mispredicted alike by one that did not see them.
  if (far.filter((k) => !rows[k]!.explained).length < least) return undefined;

  const neighbours = new NearestNeighbours(model, rows);
  const centreOf = (group: readonly number[]): Float64Array => medianVector(group.map((k) => gaps[k]!));
  // Under changing limits a camp's gap changes too, so each row is also held against those most like it.
  const scatterOf = (group: readonly number[], centre: Float64Array): number =>
    Math.min(
      median(group.map((k) => scale.error(gaps[k]!, centre))),
      neighbours.varies
        ? median(group.map((k) => scale.error(gaps[k]!, centreOf(neighbours.nearest(k, group, 3)))))
        : 1,
    );

  for (let start = 0; start < STARTS; start++) {
    const seed = gaps[far[Math.floor(random() * far.length)]!]!;
    const byGap = [...gaps.keys()].sort((a, b) => scale.error(gaps[a]!, seed) - scale.error(gaps[b]!, seed));
    let centres: Float64Array[] = [seed, gaps[byGap[Math.floor(0.7 * byGap.length)]!]!];
    let groups: number[][] = [];
    const leanOf = (gap: Float64Array): number =>
      scale.error(gap, centres[0]!) ** 2 - scale.error(gap, centres[1]!) ** 2;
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
    const tight = groups.every((group, at) => SEPARATION * scatterOf(group, centres[at]!) <= apart);
    // Groups that the conditions tell apart are one behaviour that the cost gets wrong in two ways.
    const [all, first] = [[...gaps.keys()], new Set(groups[0])];
    const alike = (k: number): boolean => first.has(k) === first.has(neighbours.nearest(k, all, 1)[0]!);
    const mixed = (): boolean => !neighbours.varies || all.filter((k) => !alike(k)).length >= smaller / 2;
    if (tight && between <= smaller / 4 && mixed()) return smaller / rows.length;
  }
  return undefined;
}
