// The paper's estimate of forward stability: draw costs from the cone, solve the forward problem for each, and measure
// from the solver's optimum to the farthest inlier.

import { pointOf } from "@quantile-io/algorithms/internal";
import { SolverError } from "@quantile-io/core";
import { type Clock, seededRandom, shuffle, signOf } from "@quantile-io/core/internal";
import { costCone } from "@quantile-io/geometry";
import { distanceBetween, dualNorm, faceProgram } from "@quantile-io/geometry/internal";
import { solveVerified } from "@quantile-io/solver/internal";
import { type Measured, UNFINISHED } from "./result.js";
import type { Subject } from "./subject.js";

const COSTS = 50;
/** Where limits vary, each cost is solved under at most this many rows' limits. */
const MOST_REGIONS = 20;

export interface Sampled extends Measured {
  readonly samples?: readonly number[];
}

export async function sampleForward(subject: Subject, seed: number, clock: Clock): Promise<Sampled> {
  const { fit, problem, solver, distances, groups } = subject;
  if (clock.stopped) return UNFINISHED;
  // Every cost strictly inside a vertex's cone has that vertex as its only optimum, so those rows need no solving.
  const atVertices = groups.flatMap(({ dimension, members }) => (dimension === 0 ? [...members.values()].flat() : []));
  const toVertices = atVertices.reduce((most, k) => Math.max(most, subject.provedDistance(k)), 0);
  const open = groups.flatMap(({ dimension, members }) => (dimension > 0 ? [...members] : []));
  if (open.length === 0) {
    const atMost = atVertices.reduce((most, k) => Math.max(most, distances[k]!), 0);
    const value = subject.inUnits(atMost);
    const isExact = atMost === toVertices;
    const outcome = isExact ? "so drawing costs gives the exact value" : "but the fit had no time to measure every row";
    const explanation = `Every cost that fits has the same best decision, ${outcome}.`;
    return { value, label: isExact ? "exact" : "upper bound", explanation, samples: new Array(COSTS).fill(value) };
  }

  const regions = shuffle(open, seededRandom(seed, 1)).slice(0, MOST_REGIONS);
  const { names, scale } = problem.frame;
  const sign = signOf(fit.model);
  const samples: number[] = [];
  const cone = await costCone(fit, { solver });
  // Half of the time is kept for solving with the costs that were drawn.
  const timeLimit = clock.remaining / 2;
  const costs = timeLimit > 0 ? await cone.sample(COSTS, { seed, timeLimit, signal: clock.signal }) : [];
  drawing: for (const drawn of costs) {
    const inFrame = scale.map((unit, j) => sign * unit * drawn[names[j]!]!);
    const length = dualNorm(inFrame, "2");
    const cost = inFrame.map((value) => value / length);
    let farthest = toVertices;
    for (const [region, rows] of regions) {
      await clock.breathe();
      // Solved cold, since a warm start would stay at the last cost's optimum.
      const answer = await solveVerified(solver, faceProgram(region, [], cost), clock.solveOptions);
      if (answer.status === "stopped") break drawing;
      if (answer.status !== "optimal") throw new SolverError(`${solver.name} finds a fitted cost ${answer.status}`);
      for (const k of rows) farthest = Math.max(farthest, distanceBetween(pointOf(problem, k), answer.x, fit.norm));
    }
    samples.push(subject.inUnits(farthest));
  }

  if (samples.length === 0) return UNFINISHED;
  const under = open.length > regions.length ? ` and solved under ${regions.length} rows' limits` : "";
  const explanation = `The farthest that a best decision lay from a row that fits, over ${samples.length} costs drawn from those that fit${under}; the true value is no smaller.`;
  return { value: Math.max(...samples), label: "estimate", explanation, samples, cutShort: samples.length < COSTS };
}
