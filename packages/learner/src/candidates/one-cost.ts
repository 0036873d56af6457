// One cost by each of the losses, on all rows.
import type { Clock } from "@quantile-io/core/internal";
import { alone, type Mixture, refit } from "../clusters/mixture.js";
import { type Ending, refine } from "../fitting/rounds.js";
import type { Workspace } from "../fitting/workspace.js";
import type { Loss, TuningOptions } from "../losses/loss.js";
import { quantileLoss } from "../losses/quantile.js";
import { withSecondCost } from "../starts/second-cost.js";
import { tuning } from "../tuning.js";
import type { Fold } from "../validation/folds.js";
import { Fitted } from "./fitted.js";

const { time } = tuning;
/** A loss is tuned on pools that have met a first estimate for so many rounds. */
export const PILOT: Ending = { rounds: 3 };
const RIVAL: Ending = { rounds: 2, isPilot: true };

/** The rounds from the best start that there is. */
export async function fromStart<Case>(
  workspace: Workspace<Case>,
  loss: Loss,
  clock: Clock,
  ending?: Ending,
): Promise<Mixture> {
  const start = loss.isCount ? workspace.setting.start : undefined;
  return refine(
    workspace,
    loss,
    start ?? alone(await loss.estimate(workspace.sample(), { clock, isPilot: ending?.isPilot })),
    clock,
    ending,
  );
}

/** By the quantile loss, with a second cost beside it where one explains the rest. */
export async function byCount<Case>(workspace: Workspace<Case>, clock: Clock, ending?: Ending): Promise<Fitted<Case>> {
  const first = await fromStart(workspace, quantileLoss, clock.share(time.fit), ending);
  await workspace.settleNoise(first);
  return new Fitted(workspace, quantileLoss, await withSecondCost(workspace, first, clock, ending), 1);
}

/** By a loss with one minimum, tuned on the folds where it can be. That takes few rounds, and `completed` adds the rest. */
export async function byDescent<Case>(
  workspace: Workspace<Case>,
  first: Loss,
  folds: readonly Fold[],
  { clock, isGiven }: TuningOptions,
): Promise<Fitted<Case>> {
  if (!first.tuned || folds.length === 0)
    return new Fitted(workspace, first, await fromStart(workspace, first, clock, PILOT));
  // A rival of other losses often loses, so less is spent on it until it has won.
  const isPilot = !isGiven && !workspace.pools.isFinal;
  const pilot = await fromStart(workspace, first, clock.share(time.pilot), isPilot ? RIVAL : PILOT);
  const samples = folds.map(({ counts }) => workspace.sample(counts));
  const { loss, fits } = await first.tuned(samples, { clock: clock.share(time.tuning), isPilot, isGiven });
  const fitted = new Fitted(workspace, loss, await refit(loss, workspace.sample(), pilot, clock));
  if (workspace.pools.isFinal) for (const [f, { counts }] of folds.entries()) fitted.remember(counts, alone(fits[f]!));
  return fitted;
}

/** After the rounds that a fit by descent still lacks. */
export async function completed<Case>(fitted: Fitted<Case>, clock: Clock): Promise<Fitted<Case>> {
  const { workspace, loss, mixture, reported } = fitted;
  if (loss.isCount || workspace.pools.isFinal) return fitted;
  return new Fitted(workspace, loss, await refine(workspace, loss, mixture, clock), reported);
}
