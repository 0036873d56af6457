import { SolverError } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import {
  type CostSpace,
  type DistanceOracle,
  type Face,
  type FaceCone,
  Hull,
  type Region,
} from "@quantile-io/geometry/internal";
import type { Problem } from "../../problem/problem.js";
import { votesOf } from "../../problem/votes.js";
import type { Answer } from "./support.js";

/** Each try is a linear program. Beyond one for each matrix, this many are spent on going back. */
const MOST_TRIES = 300;

/**
 * The sets of rows that may stand for a face, the best first: all that are tight for every supporter, and then the given
 * ones. Where regions differ, the first need not be closed in any of them, so it may have no cost where the second has.
 */
export async function tightSetsOf(
  problem: Problem,
  oracle: DistanceOracle,
  face: Face,
  supporters: readonly number[],
): Promise<Face[]> {
  let tight: number[] | undefined;
  oracle.setFace(face);
  for (const region of new Set(supporters.map((k) => problem.regions[k]!))) {
    const closed = await oracle.closure(region);
    if (!closed) throw new SolverError("a supported face was found to be empty; the model may be badly conditioned");
    tight = tight ? tight.filter((row) => closed.includes(row)) : closed;
    if (tight.length === face.length) break;
  }
  return problem.varies && tight!.length > face.length ? [tight!, face.toSorted((a, b) => a - b)] : [tight!];
}

/** The face's cone under each of its supporters' matrices. */
export function conesOf(problem: Problem, face: Face, supporters: readonly number[]): FaceCone[] {
  return byMatrix(problem, supporters).map(({ region }) => ({ region, face }));
}

/** The face's rank beyond the equalities, under each of these observations' matrices. */
export function sizesOf(
  problem: Problem,
  oracle: DistanceOracle,
  face: Face,
  among: readonly number[],
): Map<number, number> {
  const sizes = new Map<number, number>();
  oracle.setFace(face);
  for (const { region, members } of byMatrix(problem, among)) {
    const whole = problem.matricesVary ? Hull.of(region).dimension : problem.dimension;
    const size = whole - oracle.hull(region).dimension;
    for (const k of members) sizes.set(k, size);
  }
  return sizes;
}

export const leastOf = (sizes: Map<number, number>): number => [...sizes.values()].reduce((a, b) => Math.min(a, b));

export interface Agreement {
  readonly answer: Answer;
  /** After a "yes": a quorum, and as many more as were found to fit in. */
  readonly members: readonly number[];
}

/**
 * Whether one allowed cost has a face as its optimum for a quorum of its supporters, with all the `required` among
 * them. Each matrix gives the face another cone, and a fit needs only a quorum of them to meet. This keeps or drops
 * one matrix at a time, and goes back on a choice when too many are dropped.
 */
export async function agreeOnCost(
  { problem, costs, clock }: { readonly problem: Problem; readonly costs: CostSpace; readonly clock: Clock },
  face: Face,
  supporters: readonly number[],
  required: readonly number[] = [],
): Promise<Agreement> {
  const isRequired = new Set(required);
  const groups = byMatrix(problem, supporters).sort((a, b) => b.members.length - a.members.length);
  const fixed = groups.filter(({ members }) => members.some((k) => isRequired.has(k)));
  const open = groups.filter((group) => !fixed.includes(group));
  const membersOf = (chosen: readonly Group[]): number[] => chosen.flatMap(({ members }) => members);
  let tries = 2 * groups.length + MOST_TRIES;
  const meet = (chosen: readonly Group[]): Promise<boolean> => {
    tries--;
    return costs.meets(chosen.map(({ region }) => ({ region, face })));
  };

  /** `kept` is known to meet, and the groups from `next` on are still to be chosen. */
  const choose = async (kept: readonly Group[], next: number, triedAll: boolean): Promise<Agreement> => {
    const possible = [...kept, ...open.slice(next)];
    if (votesOf(problem, membersOf(possible)) < problem.quorum) return { answer: "no", members: [] };
    if (next === open.length || (!triedAll && (await meet(possible))))
      return { answer: "yes", members: membersOf(possible) };
    await clock.breathe();
    if (tries <= 0 || clock.stopped) {
      return {
        answer: votesOf(problem, membersOf(kept)) >= problem.quorum ? "yes" : "unknown",
        members: membersOf(kept),
      };
    }
    const more = [...kept, open[next]!];
    const keeping = next + 1 < open.length && (await meet(more)) ? await choose(more, next + 1, true) : undefined;
    return keeping && keeping.answer !== "no" ? keeping : choose(kept, next + 1, false);
  };
  return choose(fixed, 0, false);
}

interface Group {
  /** One of the regions that have this matrix. */
  readonly region: Region;
  readonly members: number[];
}

function byMatrix({ regions }: Problem, observations: readonly number[]): Group[] {
  const groups = new Map<Region["normals"], Group>();
  for (const k of observations) {
    const region = regions[k]!;
    if (!groups.has(region.normals)) groups.set(region.normals, { region, members: [] });
    groups.get(region.normals)!.members.push(k);
  }
  return [...groups.values()];
}
