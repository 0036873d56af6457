import { SolverError } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import type { Face } from "@quantile-io/geometry/internal";
import { type ProgramBuilder, solveVerified, sumOf } from "@quantile-io/solver/internal";
import type { FaceSearch } from "../exact/faces/face-search.js";
import { doubts } from "../exact/faces/incumbent.js";
import { withOvertime } from "./attempt.js";
import {
  addExclusion,
  type Exclusion,
  mqioProgram,
  type RowWeights,
  type Switches,
  switchedOn,
} from "./formulations/mqio.js";
import type { BoundedStep } from "./formulations/step.js";

export interface MqioInstance {
  readonly steps: readonly BoundedStep[];
  readonly quorum: number;
  /** Whole numbers above 0. */
  readonly weights: RowWeights;
  readonly exclusions?: readonly Exclusion[];
  readonly maxTight?: number | undefined;
  /** Adds further columns and rows, which may leave the program no solution. */
  readonly extend?: ((program: ProgramBuilder, tight: Switches) => void) | undefined;
  readonly clock: Clock;
}

export interface MqioSolution {
  /** The oracle has confirmed its quorum. Empty where nothing was found. */
  readonly face: Face;
  /** No face weighs more, unless the incumbent has a doubt. */
  readonly bound: number;
  /** Whether the clock let the program be solved. */
  readonly finished: boolean;
}

/** Solves MQIO. A face that the oracle does not confirm is cut off, and the program is solved again. */
export async function mostTight(search: FaceSearch, instance: MqioInstance): Promise<MqioSolution> {
  const { problem, solver } = search;
  const { steps, quorum, exclusions = [], maxTight = Infinity, extend, clock } = instance;
  const reachable = (row: number): boolean => steps.filter(({ gaps }) => gaps.has(row)).length >= quorum;
  const weights = new Map([...instance.weights].filter(([row]) => reachable(row)));
  const weigh = (face: Face): number => face.reduce((sum, row) => sum + weights.get(row)!, 0);
  const among = steps.map(({ k }) => k);
  const confirm = async (face: Face) =>
    (await search.support.count(face, withOvertime(clock), { among, quorum })).answer;

  const all = [...weights.keys()];
  let bound = weigh(all);
  if (all.length === 0) return { face: [], bound, finished: true };
  const unrestricted =
    !extend && all.length <= maxTight && !exclusions.some((cut) => cut.all.every((row) => weights.has(row)));
  if (unrestricted && (await confirm(all)) === "yes") return { face: all, bound, finished: true };
  if (clock.stopped) return { face: [], bound, finished: false };

  const { program, tight } = mqioProgram(problem, steps, quorum, weights);
  for (const exclusion of exclusions) addExclusion(program, tight, exclusion);
  if (maxTight < all.length) program.atMost(sumOf(tight.values()), maxTight);
  extend?.(program, tight);

  while (!clock.stopped) {
    const answer = await solveVerified(solver, program, clock.solveOptions);
    if (answer.status === "infeasible" && extend) return { face: [], bound: 0, finished: true };
    if (answer.status === "infeasible" || answer.status === "unbounded") {
      throw new SolverError(`${solver.name} calls a program ${answer.status} that is not`);
    }
    const finished = answer.status === "optimal";
    const face = answer.x ? switchedOn(tight, answer.x) : [];
    // Weights are whole, and half a unit is far more than a bound's error.
    bound = Math.min(bound, finished ? weigh(face) : Math.floor(0.5 - (answer.bound ?? -Infinity)));
    const supported = face.length === 0 ? "yes" : await confirm(face);
    if (supported === "yes") return { face, bound, finished };
    if (!finished) break;
    if (supported === "unknown") search.incumbent.leaveUndecided(doubts.undecided);
    addExclusion(program, tight, { all: face });
    await clock.breathe();
  }
  return { face: [], bound, finished: false };
}
