import { type Face, slackAt, tolerances } from "@quantile-io/geometry/internal";
import { allVotes } from "../../problem/votes.js";
import { hasBit } from "../faces/bits.js";
import type { Count } from "../faces/support.js";
import type { WorkerSearch } from "./worker-search.js";

/** How many of the nearly satisfied observations are asked which rows keep them away. */
const NEAR_MISSES = 20;
/** Once a face has lost its quorum, counting its losses ends after this many supporters in a row. */
const PATIENCE = 12;
/** In observations lost, as a share of the noise in their number. */
const TEMPERATURE = 0.05;
/** A move draws its rows from the top of two rankings, this many places down on average. */
const DEPTH = 3;
/** After this many refused moves from one face, moves are tried again, since more may be accepted by then. */
const MOST_MOVES = 200;

interface Position {
  readonly face: Face;
  readonly count: Count;
  /** Its rows, the best to drop first. */
  readonly drops: Face;
  /** Other candidates, the best to add first. */
  readonly adds: Face;
}

/**
 * Local search. It holds a face of the size wanted, which too few observations support, and swaps one row at a time to
 * win them back, by simulated annealing on the number lost. Returns where it stood, for the next round.
 */
export async function swapRows(
  search: WorkerSearch,
  resume: Face | undefined,
  until: number,
): Promise<Face | undefined> {
  const { support, random, problem } = search;
  const everyone = allVotes(problem);
  const typicalVote = everyone / problem.regions.length;
  const temperature = TEMPERATURE * typicalVote * Math.sqrt(support.spare / typicalVote + 1);
  const exponential = (): number => -Math.log(1 - random());
  const pick = (rows: Face): number | undefined => rows[Math.floor(DEPTH * exponential()) % rows.length];

  let start = resume?.length === search.incumbent.target ? resume : undefined;
  let here: Position | undefined;
  const tried = new Set<string>();
  let refusals = 0;
  const moveTo = (face: Face, count: Count): Promise<Position> => {
    tried.clear();
    refusals = 0;
    return rankMoves(search, face, count);
  };
  while (await search.continues(until)) {
    if (!here) {
      const face = start ?? search.essentials(search.incumbent.best?.face ?? []);
      start = undefined;
      here = await moveTo(
        face,
        await support.count(face, search.clock, { mostLosses: everyone, patience: PATIENCE, partial: true }),
      );
    }
    const shrinks = here.face.length > search.incumbent.target;
    const grows = here.face.length < search.incumbent.target && refusals < here.adds.length;
    const dropped = grows ? undefined : pick(here.drops);
    const added = shrinks ? undefined : grows ? here.adds[refusals] : pick(here.adds);
    if (!grows && !shrinks && (added === undefined || dropped === undefined)) break;
    const face = [...here.face.filter((row) => row !== dropped), ...(added === undefined ? [] : [added])];
    search.otherWork += 5000;
    const move = `${dropped} ${added}`;
    if (refusals++ < MOST_MOVES && tried.has(move)) continue;
    tried.add(move);
    if (search.plainValue(face) < face.length) continue;

    // The longer nothing is accepted, the worse a swap may be. A row is added unless nobody then supports the face.
    const allowance = exponential() * temperature * (1 + refusals / 40);
    const mostLosses =
      grows || shrinks ? everyone - 1 : Math.max(support.spare, Math.floor(here.count.losses + allowance));
    const count = await support.count(face, search.clock, { mostLosses, patience: PATIENCE });
    if (
      count.answer === "yes" &&
      face.length >= search.incumbent.target &&
      (await search.offer(face, search.clock, count)).taken
    )
      here = undefined;
    else if (count.losses <= mostLosses || shrinks) here = await moveTo(face, count);
  }
  return here?.face;
}

async function rankMoves(search: WorkerSearch, face: Face, count: Count): Promise<Position> {
  const { problem, task } = search;
  const inFace = new Set(face);
  const others = task.screen.candidates.filter((row) => !inFace.has(row));

  const slacks = new Map(
    others.map((row) => [row, count.points.reduce((sum, { point, region }) => sum + slackAt(region, row, point), 0)]),
  );
  search.otherWork += others.length * count.points.length * problem.reference.width;
  return {
    face,
    count,
    drops: await rowsToLoosen(search, face, count),
    adds: others.sort((a, b) => slacks.get(a)! - slacks.get(b)! || 0),
  };
}

/** A face's rows, ordered by how much loosening each would help the observations that only just miss it. */
export async function rowsToLoosen(search: WorkerSearch, face: Face, { lost }: Count): Promise<number[]> {
  const { support, task, oracle, random } = search;
  const scores = new Map(face.map((row) => [row, 1e-6 * random()]));
  oracle.setFace(face);
  for (let place = support.order.length - 1, asked = 0; place >= 0 && asked < NEAR_MISSES; place--) {
    const k = support.order[place]!;
    if (!hasBit(lost, k) || hasBit(task.screen.outside, k)) continue;
    asked++;
    const { cut, atLeast } = await support.compare(k, search.clock);
    const radius = support.radiusOf(k);
    const excess = atLeast === Infinity ? 1 : Math.max(0, atLeast - radius) + radius / 20 + tolerances.distance;
    for (const [t, row] of cut?.blamed.entries() ?? [])
      scores.set(row, scores.get(row)! + cut!.multipliers[t]! / excess);
  }
  return [...face].sort((a, b) => scores.get(b)! - scores.get(a)!);
}
