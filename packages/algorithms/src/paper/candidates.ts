import { select } from "@quantile-io/core/internal";
import type { Face } from "@quantile-io/geometry/internal";
import { hasBit } from "../faces/bits.js";
import { type Screen, screen } from "../faces/screen.js";
import type { Standing } from "./standing.js";

/** The share of the time after which unexamined facets are simply kept. */
const SHARE = 0.3;

/** The observations that dot products do not part from any of these candidates, given by position in the screen. */
export function inReach({ support }: Standing, { unreached }: Screen, positions: readonly number[]): number[] {
  return support.everyone.filter((k) => positions.every((at) => !hasBit(unreached[at]!, k)));
}

/** Screens by dot products, and proves the bound that follows. */
export function screened(standing: Standing): Screen {
  const found = screen(standing.run.problem, standing.support.radius);
  standing.prove(mostInReach(standing, found, [...found.candidates.keys()]));
  return found;
}

/**
 * Algorithm 1 as preprocessing: the inequalities that a quorum may support. One of them becomes the first fit.
 * Facets are tried several at a time, since an observation that reaches their intersection reaches each. Where too
 * few do, the halves are tried on the other observations.
 */
export async function candidatesOf(standing: Standing): Promise<Face> {
  const { run, support } = standing;
  const found = screened(standing);
  const kept: number[] = [];
  const rowsAt = (positions: readonly number[]): number[] => positions.map((at) => found.candidates[at]!);

  const examine = async (group: readonly number[], known: ReadonlySet<number>): Promise<void> => {
    const { clock, problem } = run;
    if (clock.stopped) return void kept.push(...group);
    const among = inReach(standing, found, group).filter((k) => !known.has(k));
    const quorum = problem.quorum - known.size;
    const { verdict, supporters } = await support.count(rowsAt(group), { among, quorum, clock });
    if (verdict !== "met" && group.length > 1) {
      const reached = new Set([...known, ...supporters]);
      await examine(group.slice(0, group.length >> 1), reached);
      await examine(group.slice(group.length >> 1), reached);
    } else if (verdict !== "lost") kept.push(...group);
    if (verdict !== "met") return;
    for (const row of rowsAt(group)) if (standing.best.length === 0 && !clock.stopped) await standing.offer([row]);
  };
  await run.withShare(SHARE, async () => {
    const positions = [...found.candidates.keys()];
    const size = Math.ceil(run.problem.dimension / 2);
    while (positions.length > 0) await examine(positions.splice(0, size), new Set());
  });
  standing.prove(mostInReach(standing, found, kept));
  return rowsAt(kept);
}

/** No face has more rows than each of a quorum can reach. */
function mostInReach({ run: { problem } }: Standing, { unreached }: Screen, positions: readonly number[]): number {
  const counts = new Float64Array(problem.regions.length);
  for (const at of positions) for (let k = 0; k < counts.length; k++) if (!hasBit(unreached[at]!, k)) counts[k]!++;
  return select(counts, counts.length - problem.quorum);
}
