import { select } from "@quantile-io/core/internal";
import type { Face } from "@quantile-io/geometry/internal";
import { hasBit } from "../exact/faces/bits.js";
import type { FaceSearch } from "../exact/faces/face-search.js";
import type { Screen } from "../exact/faces/screen.js";
import type { Problem } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { withOvertime } from "./attempt.js";

/** The share of the time after which unexamined facets are simply kept. */
const SHARE = 0.3;

/**
 * Algorithm 1 as preprocessing: the inequalities that a quorum may support. One of them becomes the first fit.
 * Facets are tried several at a time, since an observation that reaches their intersection reaches each. Where too
 * few do, the halves are tried on the other observations.
 */
export async function candidatesOf(run: Run, search: FaceSearch): Promise<Face> {
  const { problem, support, incumbent, task } = search;
  const { screen } = task;
  const kept: number[] = [];
  search.prove(countBound(problem, screen, screen.candidates));

  const examine = async (group: Face, known: ReadonlySet<number>): Promise<void> => {
    const { clock } = run;
    if (clock.stopped) return void kept.push(...group);
    const among = [...problem.regions.keys()].filter((k) => !known.has(k));
    const { answer, supporters } = await support.count(group, clock, { among, quorum: problem.quorum - known.size });
    if (answer !== "yes" && group.length > 1) {
      const reached = new Set([...known, ...supporters]);
      await examine(group.slice(0, group.length >> 1), reached);
      await examine(group.slice(group.length >> 1), reached);
    } else if (answer !== "no") kept.push(...group);
    if (answer !== "yes") return;
    for (const row of group) if (!incumbent.best && !clock.stopped) await search.offer([row], withOvertime(clock));
  };
  await run.withShare(SHARE, async () => {
    const waiting = [...screen.candidates];
    const size = Math.ceil(problem.dimension / 2);
    while (waiting.length > 0) await examine(waiting.splice(0, size), new Set());
  });
  search.prove(countBound(problem, screen, kept));
  return kept;
}

/** No face of these candidates has more rows than each of a quorum can reach. */
export function countBound({ regions, quorum }: Problem, { candidates, unreached }: Screen, rows: Face): number {
  const counted = new Set(rows);
  const counts = new Float64Array(regions.length);
  for (const [at, row] of candidates.entries()) {
    if (counted.has(row)) for (let k = 0; k < counts.length; k++) if (!hasBit(unreached[at]!, k)) counts[k]!++;
  }
  return select(counts, counts.length - quorum);
}
