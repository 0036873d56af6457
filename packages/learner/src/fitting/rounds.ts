// Column generation: estimate weights from the pools, solve the rows with them and with perturbed ones, add the answers to
// the pools, and repeat until the solver finds nothing that they lack.
import type { Clock } from "@quantile-io/core/internal";
import { type Mixture, refit } from "../clusters/mixture.js";
import type { Loss } from "../losses/loss.js";
import { tuning } from "../tuning.js";
import type { Workspace } from "./workspace.js";

const {
  most,
  patience,
  ample,
  eventful,
  gain: leastGain,
  gainPerRow,
  fewMisses,
  searches,
  resume,
  rows,
} = tuning.rounds;
/** The noise is estimated again in each of the first rounds, and then once in so many. */
const NOISE_ROUNDS = 4;
/** By this round, weights that explain almost none of many rows will not come to. */
const HOPELESS_AFTER = 2;

/** When to end the rounds early. */
export interface Ending {
  readonly rounds?: number;
  /** They end once the pools lack nothing, and still less than this share of the rows is explained. */
  readonly quorum?: number | undefined;
  /** Whether the weights only serve to grow the pools. */
  readonly isPilot?: boolean;
}

/** Where no weights were found to have an optimum in every row, it gives the last. */
export async function refine<Case>(
  workspace: Workspace<Case>,
  loss: Loss,
  start: Mixture,
  clock: Clock,
  { rounds = most, quorum = 0, isPilot }: Ending = {},
): Promise<Mixture> {
  const { pools, limits } = workspace;
  if (pools.isFinal && !loss.isCount) return start;
  const totalOf = (mixture: Mixture): number => workspace.account(loss, mixture).total;
  const solved = Math.max(
    rows[loss.isCount ? "least" : "forChances"],
    rows.perWeight * start.weights.length * limits.scales.length,
  );
  const [plenty, worthwhile] = [
    Math.min(1, pools.all.length / rows.least),
    Math.max(leastGain, gainPerRow * pools.all.length),
  ];
  let best: Mixture | undefined;
  let candidate = start;
  for (let round = 0, stale = 0; !clock.stopped; round++) {
    // The pools flatter any weights, so exact rows that lack a quorum on them will not find one.
    if (pools.noise.isExact && workspace.explained(candidate) < quorum) {
      if (best && workspace.explained(best) < quorum) break;
      if (!best && !(await workspace.check(loss, candidate, clock, solved)).isUnbounded) break;
    }
    candidate = await searched(workspace, loss, candidate, clock);
    // For the same reason, a candidate that does not win on them needs no solve.
    const promises = !best || !loss.isCount || totalOf(candidate) < totalOf(best) - tuning.quantile.leastGain;
    const check = promises ? await workspace.check(loss, candidate, clock, solved) : undefined;
    const isSound = check && !check.isUnbounded && (check.isComplete || !best);
    await workspace.probe(loss, candidate, clock, solved);
    await workspace.changing(() => {
      if (round < NOISE_ROUNDS - 1 || round % NOISE_ROUNDS === 0) pools.updateNoise();
      pools.trim([...candidate.weights, ...(best?.weights ?? [])]);
    });

    const gain = isSound ? (best && loss.isCount ? totalOf(best) - totalOf(candidate) : Infinity) : -Infinity;
    if (gain > 0) best = candidate;
    const isQuiet = best !== undefined && (check?.misses ?? 0) <= fewMisses;
    const explained = workspace.explained(best ?? candidate);
    workspace.setting.onRound?.(explained);
    stale = gain > worthwhile && loss.isCount ? 0 : stale + (isQuiet ? 1 : eventful * plenty);
    const isSettled = isQuiet && (round > 0 || pools.isFinal) && (!loss.isCount || explained < quorum);
    const isStale = stale >= (isQuiet && plenty * explained > ample ? 1 : patience);
    const isHopeless =
      loss.isCount && best && plenty === 1 && round >= HOPELESS_AFTER && explained <= tuning.choosing.scattered;
    if (isSettled || isStale || isHopeless || round + 1 >= rounds) break;
    candidate = await refit(loss, workspace.sample(), best ?? candidate, clock, {
      afresh: loss.isCount && round % 2 === 0,
      resume: round % 4 === 1 ? resume.early : resume.late,
      isPilot,
    });
  }
  return best ?? candidate;
}

/** Fits again for as long as the pools can be shown to lack optima without asking the solver. */
async function searched<Case>(workspace: Workspace<Case>, loss: Loss, start: Mixture, clock: Clock): Promise<Mixture> {
  let candidate = start;
  for (let step = 0; step < searches && !clock.stopped; step++) {
    const weightsOf = workspace.weightsOf(loss, candidate);
    if ((await workspace.changing((pools) => pools.improve(weightsOf, loss.reach))) <= fewMisses) break;
    const afresh = loss.isCount && step % 2 === 0 && candidate.weights.length === 1;
    candidate = await refit(loss, workspace.sample(), candidate, clock, { afresh, sweeps: 1 });
  }
  return candidate;
}
