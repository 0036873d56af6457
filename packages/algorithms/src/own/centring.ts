import type { Random } from "@quantile-io/core/internal";
import { CostSet, type FaceCone, type SparseVector, shortOf, Walk } from "@quantile-io/geometry/internal";
import type { Run } from "../problem/run.js";
import { isInlier } from "../result/verify.js";
import type { AllowedCosts } from "./allowed-costs.js";
import type { Trial } from "./contest.js";
import type { ForwardSolver } from "./optima.js";
import type { Testimony, Witness } from "./testimony.js";

/** Multiplications to spend on one estimate of a centre of mass. */
const EFFORT = 1.5e8;
const MOST_ROUNDS = 8;
/** A wall that only one or two discounted witnesses give may well be a rival's, and would bend the cone. */
const LEAST_WEIGHT = 0.75;

function attestedWalls({ walls }: Testimony, witnesses: readonly Witness[]): SparseVector[] {
  const weights = new Float64Array(walls.length);
  for (const witness of witnesses) for (const wall of witness.walls) weights[wall]! += witness.weight;
  return walls.filter((_, wall) => weights[wall]! >= LEAST_WEIGHT);
}

/** The centre of mass of the costs that keep every wall of these witnesses that `start` keeps. */
export async function centreOfTestimony(
  { clock }: Run,
  { testimony, allowed, random }: { testimony: Testimony; allowed: AllowedCosts; random: Random },
  witnesses: readonly Witness[],
  start: Float64Array,
): Promise<Float64Array> {
  let centre = start;
  await testimony.challenge(centre, Infinity, witnesses, clock);
  for (let round = 0; round < MOST_ROUNDS && !clock.stopped; round++) {
    const walls = [...allowed.cone.inequalities, ...attestedWalls(testimony, witnesses)];
    const mean = await new Walk({ ...allowed.cone, inequalities: walls }, centre, random).centre(EFFORT, clock);
    if (clock.stopped) break;
    if ((await testimony.challenge(mean, Infinity, witnesses, clock)) === 0) return mean;
    // The mean broke walls that were not known. Stop short of them, and walk again within them.
    centre = shortOf(attestedWalls(testimony, witnesses), centre, mean);
  }
  return centre;
}

/** The centre of mass of the costs that give every row within the radius the same face as the trial does. */
export async function centreOfFaces(
  run: Run,
  { forward, allowed, random }: { forward: ForwardSolver; allowed: AllowedCosts; random: Random },
  { vector }: Trial,
  radius: number,
): Promise<Float64Array | undefined> {
  const { problem } = run;
  const optima = await forward.solveAll(vector, { certify: true, mayStop: true });
  if (!optima) return undefined;
  const cones = problem.regions.flatMap((region, k): FaceCone[] =>
    isInlier(problem, k, optima.distances[k]!, radius) ? [{ region: region!, face: optima.faces[k]! }] : [],
  );
  return CostSet.around(cones, { vector, limits: allowed.cone }, run.costs).centre(random, run.clock);
}
