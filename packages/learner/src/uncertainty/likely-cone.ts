// Where some rows are missed, others are explained only by chance, and the cone of weights that explain just the same rows
// need not hold the truth. So the cone keeps only the inequalities that nearly all draws from the posterior meet.
import type { LearnedCost } from "@quantile-io/core";
import { dot, median, type SparseVector, seededRandom } from "@quantile-io/core/internal";
import { rowCounts, type Sample } from "../descent/sample.js";
import type { Pool } from "../pools/pool.js";
import { cheapestIn, costsOf, type Table } from "../pools/table.js";
import { tuning } from "../tuning.js";
import { dimensionOf } from "../weights/space.js";
import { coneOf } from "./cone.js";
import { Chain } from "./posterior.js";

/** The share of the draws that may break an inequality: one tail of a 95% interval. */
const TAIL = 0.025;
const DRAWS = 300;
/** Multiplications for the chain. */
const WORK = 1.25e6;
/**
 * The posterior takes every miss for an outlier, and so is too sure where rows miss narrowly, as with rounded attributes.
 * With M such misses and d weights, the truth explains of the order of ∛(M / d) rows fewer than the best weights do, for
 * each weight. So a row's log-likelihood is tempered to at most this over that root. The benchmark's `ranges` measures it.
 */
const MOST_SAY = 2;
/** The best weights hide a few narrow misses, since they were chosen to. */
const HIDDEN_MISSES = 4;
/** Outliers too may miss narrowly: about so many for each that misses widely. */
const NARROW_OUTLIERS = 0.5;

/** The sample counts only the rows of `pools`. */
export function likelyCone(
  sample: Sample,
  pools: readonly Pool[],
  weights: Float64Array,
  names: readonly string[],
): Pick<LearnedCost, "cone" | "coneKind"> {
  const { space } = sample;
  const draws = likelyDraws(sample, weights);
  if (!draws) return { cone: coneOf(pools, weights, space, names) };
  const isFirm = (normal: SparseVector): boolean => {
    let breaches = 0;
    return draws.every((draw) => dot(normal, draw) >= 0 || ++breaches <= TAIL * draws.length);
  };
  return { cone: coneOf(pools, weights, space, names, isFirm), coneKind: "likely" };
}

/** Draws from the tempered posterior. `undefined` where no row is missed, or the table is too large for a chain. */
export function likelyDraws(sample: Sample, weights: Float64Array): Float64Array[] | undefined {
  const { table, space } = sample;
  const counts = rowCounts(sample);
  const { missed, nearly } = missesOf(table, weights, counts);
  if (missed === 0) return undefined;
  const floor = tuning.outlierLikelihood;
  const say = Math.min(1, (MOST_SAY * Math.cbrt(dimensionOf(space) / (nearly + HIDDEN_MISSES))) / -Math.log(floor));
  const [floors, tempered] = [counts.map(() => floor), counts.map((count) => say * count)];
  return Chain.from(table, space, weights, floors, tempered, seededRandom(0), WORK)?.draws(DRAWS, WORK);
}

/** How many rows are missed, and how many of them by less than the margin by which a typical row is explained. */
function missesOf(table: Table, weights: Float64Array, counts: Float64Array): { missed: number; nearly: number } {
  const { rowStarts, matches, lengths } = table;
  const costs = costsOf(table, weights);
  const isMatch = (a: number): boolean => matches[a]! >= tuning.outlierLikelihood;
  const rows = [...counts.keys()]
    .filter((k) => counts[k]! > 0)
    .map((k) => {
      const best = cheapestIn(table, costs, k);
      let margin = Infinity;
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) {
        if (isMatch(a) !== isMatch(best))
          margin = Math.min(margin, (costs[a]! - costs[best]!) / Math.max(lengths[a]!, lengths[best]!));
      }
      return { margin, isMissed: !isMatch(best), count: counts[k]! };
    });
  const typical = median(rows.filter(({ isMissed }) => !isMissed).map(({ margin }) => margin));
  const missed = rows.filter(({ isMissed }) => isMissed);
  const total = (of: typeof rows): number => of.reduce((sum, { count }) => sum + count, 0);
  const wide = total(missed.filter(({ margin }) => margin > typical));
  return { missed: total(missed), nearly: Math.max(0, total(missed) - (1 + NARROW_OUTLIERS) * wide) };
}
