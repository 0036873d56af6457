import { InputError, type LearnerState, type Observation } from "@quantile-io/core";
import { Clock, median, significant } from "@quantile-io/core/internal";
import { buildProblem } from "../problem/problem.js";
import { batchRow } from "./batch-row.js";
import { closestFit } from "./closest-fit.js";
import { withRow } from "./patterns.js";
import { estimateSpreads } from "./spreads.js";
import { emptyMatrix, type LearnOptions } from "./state.js";

/** Tau and the spreads are fixed once there have been this many batches and this many decisions. */
const WARM_UP = { batches: 5, decisions: 20 };
/** A batch's smallest tau only just holds its own quorum, and later batches need room beyond that. */
const ROOM = 2;
/** An error of more standard deviations than this is no noise, even where those are known only roughly. */
const DEVIATIONS = 5;

/** The state after one more batch. A batch that can say nothing about the cost is left out, with a warning. */
export async function advance(
  state: LearnerState,
  observations: readonly Observation[],
  options: LearnOptions,
): Promise<LearnerState> {
  const leaveOut = (reason: string): LearnerState => {
    options.onWarning?.(`${reason}, so it is left out.`);
    return state;
  };
  const isObserved = ([name, value]: [string, number | null]): boolean =>
    value !== null && !state.unobserved.includes(name);
  if (!observations.some(({ values }) => Object.entries(values).some(isObserved))) {
    return leaveOut("Nothing in it was observed");
  }
  if (state.scale === "auto" && state.spreads && !state.warmUp && observations.some(({ tau }) => tau !== undefined)) {
    throw new InputError(
      "`state` measures each variable in its own noise, so a row's own tau has no unit; leave it out, or start a new state",
      { input: "observations" },
    );
  }
  try {
    return await (state.warmUp ? warmUp(state, observations, options) : step(state, observations, options));
  } catch (error) {
    if (!(error instanceof InputError) || !(await leavesNoChoice(state, observations, options))) throw error;
    return leaveOut("Its limits allow one decision or none");
  }
}

/** One round of Algorithm 4. */
async function step(
  state: LearnerState,
  observations: readonly Observation[],
  options: LearnOptions,
): Promise<LearnerState> {
  const row = await batchRow(state, observations, options);
  return withRow(state, row, options.solver, new Clock(options.timeLimit ?? 10, options.signal));
}

/** Takes the spreads and tau from the batches so far, and learns them all again if those have moved. */
async function warmUp(
  before: LearnerState,
  observations: readonly Observation[],
  options: LearnOptions,
): Promise<LearnerState> {
  const batches = [...before.warmUp!.map((batch) => batch.observations), observations];
  const isLast = batches.length >= WARM_UP.batches && batches.flat().length >= WARM_UP.decisions;
  // An estimate takes a fit of all the batches, so it is renewed only when they have doubled.
  const isDue = isLast || Number.isInteger(Math.log2(batches.length));
  const state = before.scale && isDue ? await withSpreads(before, batches.flat(), options) : before;
  const rescaled = state.spreads !== before.spreads;
  const held = [];
  for (const batch of state.warmUp!) {
    held.push(rescaled ? { ...batch, tau: await suggestedTau(state, batch.observations, options) } : batch);
  }
  held.push({ tau: await suggestedTau(state, observations, options), observations });
  const tau = state.autoTau ? significant(median(held.map((batch) => batch.tau))) : state.tau;
  let next = state;
  if (rescaled || tau !== state.tau) {
    next = { ...state, ...emptyMatrix, tau };
    for (const batch of state.warmUp!)
      next = await step(next, batch.observations, { ...options, onWarning: undefined });
  }
  const { warmUp: _held, ...fixed } = await step(next, observations, options);
  return isLast ? fixed : { ...fixed, warmUp: held };
}

async function withSpreads(
  state: LearnerState,
  observations: readonly Observation[],
  options: LearnOptions,
): Promise<LearnerState> {
  // A row's own tau is in the model's units, unless spreads were asked for.
  const inOwnUnits = state.scale === "auto" && observations.some(({ tau }) => tau !== undefined);
  const spreads = inOwnUnits ? undefined : await estimateSpreads(state, observations, options);
  const { spreads: _earlier, ...rest } = state;
  return spreads ? { ...rest, spreads } : rest;
}

async function suggestedTau(
  state: LearnerState,
  observations: readonly Observation[],
  options: LearnOptions,
): Promise<number> {
  if (!state.autoTau) return state.tau!;
  if (observations.every(({ tau }) => tau !== undefined)) return median(observations.map(({ tau }) => tau!));
  const { tau } = await closestFit(state, observations, options);
  if (!state.spreads) return tau === null ? (state.tau ?? 0) : ROOM * tau;
  // Where a batch's rows share no vertex, the tau that pins one is far above the noise.
  const { length } = state.model.variables;
  return Math.min(ROOM * (tau ?? Infinity), state.norm === "1" ? length + DEVIATIONS * Math.sqrt(length) : DEVIATIONS);
}

async function leavesNoChoice(
  { model, norm, theta }: LearnerState,
  observations: readonly Observation[],
  { solver }: LearnOptions,
): Promise<boolean> {
  if (!observations.some(({ limits }) => limits)) return false;
  try {
    return (await buildProblem(model, observations, { solver, norm, theta, scale: "none" })).dimension === 0;
  } catch (error) {
    // Its one refusal is of limits that no decision meets.
    if (error instanceof InputError) return true;
    throw error;
  }
}
