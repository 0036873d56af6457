import type { Clock } from "@quantile-io/core/internal";
import { dualNorm, type Region, tolerances } from "@quantile-io/geometry/internal";
import { type Problem, pointOf, radiusOf } from "../../problem/problem.js";
import { allVotes } from "../../problem/votes.js";
import { addBit, type Bits, weighBits, wordsFor } from "./bits.js";
import { Hyperplanes } from "./hyperplanes.js";

/** What dot products alone rule out at a radius, and so at any smaller one. Plain data. */
export interface Screen {
  readonly radius: number;
  /** The observations that are too far from their region to support anything, as a bit set. */
  readonly outside: Bits;
  /** The inequalities that a quorum might reach, nearest to the data first. */
  readonly candidates: readonly number[];
  /** For each candidate, the observations that cannot reach it, `outside` included. */
  readonly unreached: readonly Bits[];
}

/** Once the clock stops, the observations that are left rule nothing out. */
export function screen(problem: Problem, radius: number, clock?: Clock): Screen {
  const { reference, regions, quorum } = problem;
  const { inequalities } = reference;
  const words = wordsFor(regions.length);
  const outside = new Int32Array(words);
  const unreached = Array.from({ length: inequalities }, () => new Int32Array(words));
  const gaps = new Float64Array(inequalities);
  const hyperplanes = new Hyperplanes(problem);

  /** False where the observation is too far outside its region. */
  const mark = ({ limits }: Region, k: number): boolean => {
    const point = pointOf(problem, k);
    const length = dualNorm(point, "2") + 2 * tolerances.slack;
    const within = radiusOf(problem, k, radius) + tolerances.distance;
    for (let row = 0; row < limits.length; row++) {
      // A normal has length 1, so a row this far from the origin is too far whatever its direction.
      const distant = row < inequalities && -limits[row]! - length > within * hyperplanes.rate(k, row);
      const distance = distant ? Infinity : hyperplanes.signedDistance(k, row, point);
      if (distance < -within || (row >= inequalities && distance > within)) return false;
      if (row >= inequalities) continue;
      if (distance > within || distance === Infinity) addBit(unreached[row]!, k);
      else gaps[row]! += Math.abs(distance);
    }
    return true;
  };
  let late = false;
  for (const [k, region] of regions.entries()) {
    late ||= k % 64 === 63 && clock?.stopped !== undefined;
    if (!region || (!late && !mark(region, k))) addBit(outside, k);
  }

  for (const bits of unreached) for (let word = 0; word < words; word++) bits[word]! |= outside[word]!;
  const everyone = allVotes(problem);
  const reached = unreached.map((bits) => everyone - weighBits(bits, problem.votes));
  const candidates = [...reached.keys()]
    .filter((row) => reached[row]! >= quorum)
    .sort((a, b) => reached[b]! - reached[a]! || gaps[a]! - gaps[b]!);
  return { radius, outside, candidates, unreached: candidates.map((row) => unreached[row]!) };
}
