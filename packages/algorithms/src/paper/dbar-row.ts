import { Clock } from "@quantile-io/core/internal";
import type { Face } from "@quantile-io/geometry/internal";
import type { FaceSearch } from "../exact/faces/face-search.js";
import { relaxedRow } from "./algorithm-3.js";
import { withOvertime } from "./attempt.js";
import type { Exclusion, RowWeights } from "./formulations/mqio.js";
import { boundedSteps } from "./formulations/step.js";
import { type MqioSolution, mostTight } from "./most-tight.js";

/** The share of the time that a matrix's first row may take. It is the hardest, and it decides the most. */
export const FIRST_ROW_SHARE = 0.25;
/** In less time than this, a MIP finds nothing. */
const SHORTEST_SECONDS = 0.05;

/** The share of the time for one of `left` later rows. Twice an even share, since most need far less. */
export const shareOfRow = (left: number): number => 2 / (left + 3);

/** Observation k's subproblem: the heaviest set of rows that it can make tight. Rows with no weight stay 0. */
export async function heaviestRow(
  search: FaceSearch,
  k: number,
  weights: RowWeights,
  clock: Clock,
  exclusions: readonly Exclusion[] = [],
): Promise<MqioSolution> {
  const steps = await boundedSteps(search, [k], [...weights.keys()], withOvertime(clock));
  if (!steps) return { face: [], bound: Infinity, finished: false };
  return mostTight(search, { steps, quorum: 1, weights, exclusions, clock });
}

/**
 * A row of D-bar within a share of the time, so that a whole matrix is ready at the limit. Where the MIP is cut short,
 * the row of its LP relaxation stands in if that is heavier.
 */
export async function dbarRow(
  search: FaceSearch,
  k: number,
  weights: RowWeights,
  clock: Clock,
  share: number,
): Promise<{ face: Face; finished: boolean }> {
  await clock.breathe();
  const ration = share * clock.remaining;
  const answer = await heaviestRow(search, k, weights, new Clock(ration < SHORTEST_SECONDS ? 0 : ration, clock.signal));
  if (answer.finished) return answer;
  const relaxed = await relaxedRow(search, k, weights, [...weights.keys()], clock);
  const weigh = (face: Face): number => face.reduce((sum, row) => sum + weights.get(row)!, 0);
  return { face: weigh(relaxed) > weigh(answer.face) ? relaxed : answer.face, finished: false };
}
