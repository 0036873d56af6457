// The losses as functions of the weights, with their gradients.
import { addGradient, costsOf, type Table } from "../pools/table.js";
import { tuning } from "../tuning.js";
import type { Objective } from "./lbfgs.js";
import type { Counts } from "./sample.js";

/** Which rows a fit is for. */
export interface Focus {
  readonly counts: Counts;
  /** The log of each group's likelihood under the other clusters, by their shares beside this one's. */
  readonly others?: Float64Array | undefined;
}

/** A part of a gradient this small is not worth adding. */
const NO_SLOPE = 1e-7;
/** An alternative that costs this much more than the cheapest has no chance that a double could show. */
const NO_CHANCE = 30;
/** Nor does a chance matter whose log is this far below the floor's. */
const BELOW_FLOOR = 11;

const KNOTS_PER_UNIT = 256;
const KNOTS = Float64Array.from({ length: NO_CHANCE * KNOTS_PER_UNIT }, (_, at) => Math.exp(-at / KNOTS_PER_UNIT));

/** exp(−gap) for a gap from 0 to below `NO_CHANCE`, to 11 digits. It is several times as fast as `Math.exp`. */
function decayOf(gap: number): number {
  const knot = (gap * KNOTS_PER_UNIT) | 0;
  const rest = gap - knot / KNOTS_PER_UNIT;
  return KNOTS[knot]! * (1 - rest * (1 - rest * (1 / 2 - rest / 6)));
}

export const logSum = (a: number, b: number): number =>
  a === -Infinity ? b : Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));

/**
 * Turns a row's costs into the chances softmax(−cost), in place, and gives the row's likelihood: the sum of each chance
 * times its match.
 */
function likelihoodOf({ rowStarts, matches }: Table, row: number, costs: Float64Array, reach = NO_CHANCE): number {
  const from = rowStarts[row]!;
  const to = rowStarts[row + 1]!;
  let least = Infinity;
  for (let a = from; a < to; a++) if (costs[a]! < least) least = costs[a]!;
  let total = 0;
  let matched = 0;
  for (let a = from; a < to; a++) {
    const gap = costs[a]! - least;
    const odds = gap >= reach ? 0 : decayOf(gap);
    costs[a] = odds;
    total += odds;
    matched += odds * matches[a]!;
  }
  for (let a = from, share = 1 / total; a < to; a++) costs[a]! *= share;
  return matched / total;
}

/** Adds `factor` times the gradient of minus a row's likelihood, from its alternatives' chances. */
function addSlopes(
  { rowStarts, entryStarts, columns, values, matches }: Table,
  row: number,
  chances: Float64Array,
  likelihood: number,
  factor: number,
  gradient: Float64Array,
): void {
  for (let a = rowStarts[row]!, end = rowStarts[row + 1]!; a < end; a++) {
    const slope = factor * chances[a]! * (matches[a]! - likelihood);
    if (Math.abs(slope) < NO_SLOPE) continue;
    for (let t = entryStarts[a]!, to = entryStarts[a + 1]!; t < to; t++) gradient[columns[t]!]! += slope * values[t]!;
  }
}

/**
 * −Σ log(others + Π (floor + likelihood)), over the groups and each one's rows. With a tiny floor it is the logit
 * model's loss. With a floor of 1 and large weights it counts the rows that are not explained.
 */
export function likelihoodObjective(table: Table, { counts, others }: Focus, floor: number): Objective {
  const { groupStarts, rowStarts, matches } = table;
  const chances = new Float64Array(matches.length);
  const likelihoods = new Float64Array(rowStarts.length);
  const reach = Math.min(NO_CHANCE, BELOW_FLOOR - Math.log(floor));
  return (weights, gradient) => {
    let loss = 0;
    for (let g = 0; g < counts.groups.length; g++) {
      const count = counts.groups[g]!;
      if (count === 0) continue;
      const first = groupStarts[g]!;
      const last = groupStarts[g + 1]!;
      costsOf(table, weights, chances, rowStarts[first]!, rowStarts[last]!);
      let own = 0;
      for (let k = first; k < last; k++) {
        likelihoods[k] = likelihoodOf(table, k, chances, reach);
        own += counts.rows[k]! * Math.log(floor + likelihoods[k]!);
      }
      const whole = others ? logSum(others[g]!, own) : own;
      loss -= count * whole;
      const responsibility = others ? count * Math.exp(own - whole) : count;
      for (let k = first; k < last; k++) {
        const likelihood = likelihoods[k]!;
        addSlopes(table, k, chances, likelihood, (responsibility * counts.rows[k]!) / (floor + likelihood), gradient);
      }
    }
    return loss;
  };
}

/**
 * The augmented suboptimality loss: over the rows, the largest c·(y − x) + distance(y, x) of any alternative x. The
 * origin of the row's pool, which is the vertex nearest to the row, stands for y.
 */
export function marginObjective(table: Table, { counts }: Focus): Objective {
  const { groupStarts, rowStarts, lengths } = table;
  const { softness } = tuning.margin;
  const costs = new Float64Array(lengths.length);
  return (weights, gradient) => {
    let loss = 0;
    costsOf(table, weights, costs);
    for (let a = 0; a < costs.length; a++) costs[a] = (costs[a]! - lengths[a]!) / softness;
    counts.groups.forEach((groupCount, g) => {
      for (let k = groupStarts[g]!; groupCount > 0 && k < groupStarts[g + 1]!; k++) {
        const count = groupCount * counts.rows[k]!;
        const row = costs.subarray(rowStarts[k], rowStarts[k + 1]);
        const least = row.reduce((low, cost) => Math.min(low, cost));
        const cheapest = row.indexOf(least);
        likelihoodOf(table, k, costs);
        loss -= count * softness * (least + Math.log(row[cheapest]!));
        row.forEach((chance, at) => {
          if (chance > 0) addGradient(table, rowStarts[k]! + at, -count * chance, gradient);
        });
      }
    });
    return loss;
  };
}

/** Each group's log-likelihood, from its rows'. */
export function groupLogs(
  { groupStarts }: Table,
  { rows }: Counts,
  likelihoods: Float64Array,
  floor: number,
): Float64Array {
  const logs = new Float64Array(groupStarts.length - 1);
  for (let g = 0; g < logs.length; g++)
    for (let k = groupStarts[g]!; k < groupStarts[g + 1]!; k++)
      logs[g]! += rows[k]! * Math.log(floor + likelihoods[k]!);
  return logs;
}

/** Each row's likelihood under the logit model. */
export function likelihoodsOf(table: Table, weights: Float64Array): Float64Array {
  const costs = costsOf(table, weights);
  return Float64Array.from(table.rowStarts.subarray(0, -1), (_, k) => likelihoodOf(table, k, costs));
}

/** The value that `likelihoodObjective` would have for rows with these likelihoods. */
export function totalLoss(table: Table, { counts, others }: Focus, likelihoods: Float64Array, floor: number): number {
  return groupLogs(table, counts, likelihoods, floor).reduce(
    (sum, own, g) => sum - counts.groups[g]! * (others ? logSum(others[g]!, own) : own),
    0,
  );
}
