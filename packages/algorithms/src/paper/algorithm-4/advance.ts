import { InputError, type LearnerState, type Observation } from "@quantile-io/core";
import { median, significant } from "@quantile-io/core/internal";
import { Clock } from "@quantile-io/solver/internal";
import { fit } from "../../fit.js";
import { buildProblem } from "../../problem/problem.js";
import { batchOptions, batchRow } from "./batch-row.js";
import { withRow } from "./patterns.js";
import { emptyMatrix, type LearnOptions } from "./state.js";

/** Tau is fixed once there have been this many batches and this many decisions. */
const WARM_UP = { batches: 5, decisions: 20 };
/** A batch's smallest tau only just holds its own quorum, and later batches need room beyond that. */
const ROOM = 2;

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

/** Takes tau from the batches so far, and learns them all again if it has moved. */
async function warmUp(
  state: LearnerState,
  observations: readonly Observation[],
  options: LearnOptions,
): Promise<LearnerState> {
  const held = [...state.warmUp!, { tau: await suggestedTau(state, observations, options), observations }];
  const tau = significant(median(held.map((batch) => batch.tau)));
  let next = state;
  if (tau !== state.tau) {
    next = { ...state, ...emptyMatrix, tau };
    for (const batch of state.warmUp!)
      next = await step(next, batch.observations, { ...options, onWarning: undefined });
  }
  const { warmUp: _held, ...fixed } = await step(next, observations, options);
  const decisions = held.reduce((sum, batch) => sum + batch.observations.length, 0);
  return held.length >= WARM_UP.batches && decisions >= WARM_UP.decisions ? fixed : { ...fixed, warmUp: held };
}

async function suggestedTau(
  state: LearnerState,
  observations: readonly Observation[],
  options: LearnOptions,
): Promise<number> {
  if (observations.every(({ tau }) => tau !== undefined)) return median(observations.map(({ tau }) => tau!));
  const plain = observations.map(({ tau: _own, ...rest }) => rest);
  const { tau } = await fit(state.model, plain, batchOptions(state, options));
  return tau === null ? (state.tau ?? 0) : ROOM * tau;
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
