// Every observation's distance to a fitted face, within the time limit.

import { type DistanceOracle, type Face, tolerances } from "@quantile-io/geometry/internal";
import { distancesFrom, type Problem, pointOf, radiusOf, withRegions } from "../problem/problem.js";
import type { Outcome, Run } from "../problem/run.js";
import { voteOf, votesOf } from "../problem/votes.js";

/** One distance to a face that is no vertex takes about this long for each coefficient, and as if there were more. */
const PACE = { seconds: 5e-8, coefficients: 500 };

export interface Measures {
  /** Infinity where an observation's face is empty. */
  readonly distances: Float64Array;
  /** The observations that there was no time for. Their distances are upper bounds. */
  readonly unmeasured?: ReadonlySet<number> | undefined;
}

export function isInlier(problem: Problem, k: number, distance: number, radius: number): boolean {
  return distance < Infinity && distance <= radiusOf(problem, k, radius) * (1 + 1e-10) + 2 * tolerances.distance;
}

export function inliersOf(problem: Problem, distances: Float64Array, radius: number): number[] {
  return [...distances.keys()].filter((k) => isInlier(problem, k, distances[k]!, radius));
}

/** About how long `measureAll` may take. */
export function measuringSeconds({ regions, reference }: Problem): number {
  const coefficients = reference.normals.reduce((sum, { columns }) => sum + columns.length, PACE.coefficients);
  return regions.length * coefficients * PACE.seconds;
}

/** Measures until the time is up, and beyond that only until a quorum is known to lie within the radius. */
export async function measureAll(
  run: Run,
  oracle: DistanceOracle,
  face: Face,
  { supporters = [], point }: Pick<Outcome, "supporters" | "point">,
  radius = Infinity,
): Promise<Measures> {
  const { problem } = run;
  const clock = run.overtime();
  const distances = new Float64Array(problem.regions.length).fill(Infinity);
  oracle.setFace(face);
  if (!problem.varies) {
    const isVertex = oracle.hull().dimension === 0;
    const known = isVertex ? (await oracle.measure(problem.reference, pointOf(problem, 0))).point : point;
    if (known && (isVertex || oracle.holds(problem.reference, known))) distances.set(distancesFrom(problem, known));
    if (known && isVertex) return { distances };
  }
  for (const k of supporters) distances[k] = Math.min(distances[k]!, radiusOf(problem, k, radius));

  const isWithin = (k: number): boolean => isInlier(problem, k, distances[k]!, radius);
  // The classical loss sums every distance, and where matrices vary any supporter may yet prove not to suit the cost.
  const needed = run.settings.method === "classical" || problem.matricesVary ? Infinity : problem.quorum;
  const rows = withRegions(problem);
  const [doubtful, within] = [rows.filter((k) => !isWithin(k)), rows.filter(isWithin)];
  const unmeasured = new Set(rows);
  let count = votesOf(problem, within);
  for (const k of [...doubtful, ...within]) {
    await clock.breathe();
    const mayStop = count >= needed;
    if (mayStop && clock.stopped) break;
    const { distance } = await oracle.measure(problem.regions[k]!, pointOf(problem, k), mayStop ? clock : undefined);
    if (mayStop && clock.stopped) break;
    count -= isWithin(k) ? voteOf(problem, k) : 0;
    distances[k] = distance;
    count += isWithin(k) ? voteOf(problem, k) : 0;
    unmeasured.delete(k);
    if (unmeasured.size % 256 === 255) run.report({ done: 1 - unmeasured.size / rows.length });
  }
  return { distances, unmeasured };
}
