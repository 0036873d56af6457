// The paper's shift experiment: K - q + 1 random observations each move by Gamma times a uniform vector in [0, 1]^n,
// and Gamma grows until the fitted costs are gone. They count as gone when no tight facet keeps a quorum, since a new
// fit could jump to a tied face while the old costs still fit.

import { allVotes, pointOf, voteOf, votesOf } from "@quantile-io/algorithms/internal";
import { type Clock, type Random, shuffle } from "@quantile-io/core/internal";
import { distanceBetween, type Face, tolerances } from "@quantile-io/geometry/internal";
import { NEEDS_SHARED_FACE, toPlane } from "./inverse-bound.js";
import { type Measured, UNFINISHED } from "./result.js";
import { enoughToLose } from "./rows-to-lose.js";
import type { Subject } from "./subject.js";

const TRIALS = 10;
/** Gamma is narrowed to this share of itself. */
const PRECISION = 0.01;
/** A shift of this many taus that leaves a quorum runs along the facet. */
const FARTHEST = 2 ** 20;

/** Directions by observation. */
type Shift = ReadonlyMap<number, Float64Array>;

export async function shiftExperiment(subject: Subject, random: Random, clock: Clock): Promise<Measured> {
  const { fit, problem, radii } = subject;
  if (fit.faces === "own") return NEEDS_SHARED_FACE;
  const radius = radii.reduce((most, own) => Math.max(most, own), 0);
  if (radius <= tolerances.slack) {
    return {
      value: null,
      label: "undefined",
      explanation: "A tau of 0 leaves no room for a shift; judge the fit at a larger tau.",
    };
  }

  const judge = new Judge(subject, clock);
  const origin = new Float64Array(problem.reference.width);
  let best = (await judge.removes(new Map(), 0)) ? 0 : Infinity;
  for (let trial = 0; trial < TRIALS && best > 0 && !clock.stopped; trial++) {
    const chosen = shuffle([...radii.keys()], random).slice(0, enoughToLose(fit));
    const shift: Shift = new Map(
      chosen.map((k) => [k, pointOf(problem, k).map((value) => (Number.isNaN(value) ? value : random()))]),
    );
    const length = [...shift.values()].reduce((sum, step) => sum + distanceBetween(origin, step, problem.norm), 0);
    const gamma = await leastGamma((size) => judge.removes(shift, size), radius, best / length, clock);
    best = Math.min(best, gamma * length);
  }

  const cutShort = clock.stopped !== undefined;
  if (best === Infinity) {
    const explanation = "No random shift removed every fitted cost, since unobserved values can make up for it.";
    return cutShort ? UNFINISHED : { value: null, label: "undefined", explanation };
  }
  const tried = cutShort ? "The smallest random shift found in the time" : `The smallest of ${TRIALS} random shifts`;
  const explanation = `${tried} that left none of the fitted costs fitting; the least favourable shift is no larger.`;
  return { value: subject.inUnits(best), label: "estimate", explanation, cutShort };
}

/** A small Gamma that is known to remove the costs; Infinity where none up to `toBeat` was found. */
async function leastGamma(
  removes: (gamma: number) => Promise<boolean>,
  radius: number,
  toBeat: number,
  clock: Clock,
): Promise<number> {
  let low = 0;
  let high = toBeat < Infinity ? toBeat : radius;
  while (!(await removes(high))) {
    if (toBeat < Infinity || high > FARTHEST * radius || clock.stopped) return Infinity;
    [low, high] = [high, 2 * high];
  }
  while (high - low > PRECISION * Math.max(high, PRECISION * radius) && !clock.stopped) {
    const middle = (low + high) / 2;
    if (await removes(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** Decides whether shifted data leaves any tight facet a quorum. In doubt, and at the clock, it does. */
class Judge {
  private readonly facets: number[];
  /** For observations that stay where they are, by face and observation. */
  private readonly known = new Map<string, boolean>();

  constructor(
    private readonly subject: Subject,
    private readonly clock: Clock,
  ) {
    this.facets = [...subject.tight];
  }

  async removes(shift: Shift, gamma: number): Promise<boolean> {
    const { problem, distances, radii } = this.subject;
    const moved = new Map([...shift].map(([k, step]) => [k, pointOf(problem, k).map((x, j) => x + gamma * step[j]!)]));
    // What is near the face is near every facet, and what is far from the region is far from every facet.
    const doubtful = [...radii.keys()].filter((k) => moved.has(k) || distances[k]! > radii[k]!);
    const needed = problem.quorum - (allVotes(problem) - votesOf(problem, doubtful));
    const near: number[] = [];
    for (const k of doubtful) if (await this.supports([], k, moved.get(k))) near.push(k);

    for (const [at, row] of this.facets.entries()) {
      let [found, left] = [0, votesOf(problem, near)];
      for (const k of near) {
        if (found >= needed || found + left < needed) break;
        left -= voteOf(problem, k);
        if (await this.supports([row], k, moved.get(k))) found += voteOf(problem, k);
      }
      if (found < needed) continue;
      // The facet that survived is the likeliest to survive again.
      this.facets.unshift(...this.facets.splice(at, 1));
      return false;
    }
    return true;
  }

  private async supports(face: Face, k: number, moved: Float64Array | undefined): Promise<boolean> {
    const { problem, radii, oracle } = this.subject;
    const region = problem.regions[k];
    if (!region) return false;
    const point = moved ?? pointOf(problem, k);
    if (face.some((row) => toPlane(problem, region, row, point) > radii[k]! + tolerances.distance)) return false;
    const key = `${face} ${k}`;
    if (!moved && this.known.has(key)) return this.known.get(key)!;
    await this.clock.breathe();
    if (this.clock.stopped) return true;
    const supports = (await oracle.setFace(face).compare(region, point, radii[k]!, this.clock)).within !== "no";
    if (!moved) this.known.set(key, supports);
    return supports;
  }
}
