import { type Batch, InputError, type LearnerState, type Model } from "@quantile-io/core";
import { checkModel } from "@quantile-io/core/internal";
import { refuseIntegers } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { settle } from "../../problem/options.js";

/** With a `state`, the settings default to its own, and may not differ from them. */
export interface LearnOptions {
  readonly solver: Solver;
  /** Where an earlier call left off. */
  readonly state?: LearnerState;
  /** The share of a batch's decisions, and of the batches, that must agree. Default 0.75. */
  readonly theta?: number;
  /** The error allowed. Default "auto": fixed from the first batches. An observation's own tau comes first. */
  readonly tau?: number | "auto";
  /** Default "inf". */
  readonly norm?: LearnerState["norm"];
  /** Variables that were not observed. */
  readonly unobserved?: readonly string[];
  /** In seconds for each batch, after which its best face so far counts. Default 10. */
  readonly timeLimit?: number;
  /** Aborting resolves with the state after the last whole batch. */
  readonly signal?: AbortSignal;
  /** Called after each batch that was not skipped. */
  readonly onBatch?: (state: LearnerState, batch: Batch) => void | Promise<void>;
  readonly onWarning?: (message: string) => void;
}

/** What a state holds of its matrix D-bar before the first row. */
export const emptyMatrix = { tight: [], support: 0, batches: 0, changedAt: 0, forced: [], patterns: [] } as const;

/** Checks the options, and gives the state to start from. */
export function openState(model: Model, options: LearnOptions): LearnerState {
  checkModel(model);
  refuseIntegers(model, false);
  const { solver, state, timeLimit, unobserved = state?.unobserved ?? [] } = options ?? {};
  const settings = settle(model, { solver, timeLimit, theta: options?.theta, tau: options?.tau, norm: options?.norm });
  const { theta, norm, tau = "auto" } = settings;
  if (norm === "2") throw new InputError("the learner cannot measure `norm: 2`; use `norm: inf` or `norm: 1`");
  if (!Array.isArray(unobserved)) throw new InputError("`unobserved` must be a list of variables' names");
  if (state !== undefined) {
    checkResumable(model, state, options);
    return state;
  }
  const autoTau = tau === "auto";
  return {
    formatVersion: 1,
    ...emptyMatrix,
    theta,
    tau: autoTau ? null : tau,
    autoTau,
    norm,
    unobserved: [...new Set(unobserved)].sort(),
    ...(autoTau && { warmUp: [] }),
    learned: [],
    model,
  };
}

export function checkState(state: LearnerState): void {
  if (state?.formatVersion !== 1 || !Array.isArray(state.patterns) || !Array.isArray(state.learned)) {
    throw new InputError("`state` is not a learner's state; give what an earlier call of learn returned");
  }
}

function checkResumable(model: Model, state: LearnerState, { theta, tau, norm, unobserved }: LearnOptions): void {
  checkState(state);
  const difference = differenceBetween(model, state.model);
  if (difference) {
    throw new InputError(
      `\`state\` was learned with another model: ${difference} differs. Use that model, or start a new state`,
      { input: "model" },
    );
  }
  const settings = [
    ["theta", theta, state.theta],
    ["tau", tau, state.autoTau && (tau === "auto" || state.warmUp) ? "auto" : state.tau],
    ["norm", norm, state.norm],
    ["unobserved", unobserved && [...new Set(unobserved)].sort().join(), state.unobserved.join()],
  ] as const;
  for (const [name, given, kept] of settings) {
    if (given === undefined || given === kept) continue;
    const was = kept === "" ? `no \`${name}\`` : `\`${name}: ${kept}\``;
    throw new InputError(`\`state\` was learned with ${was}; leave \`${name}\` out, or start a new state`);
  }
}

/** The first thing that differs. The objective and the order of rows play no part in learning. */
function differenceBetween(model: Model, other: Model): string | undefined {
  if (model.sense !== other.sense) return "the sense";
  for (const [kind, list] of [
    ["variable", "variables"],
    ["constraint", "constraints"],
  ] as const) {
    const [ours, theirs] = [model, other].map(
      (each) => new Map(each[list].map((item) => [item.name, canonical(item)])),
    );
    const name = [...ours!.keys(), ...theirs!.keys()].find((key) => ours!.get(key) !== theirs!.get(key));
    if (name !== undefined) return `the ${kind} "${name}"`;
  }
  return undefined;
}

/** JSON that does not depend on the order of keys. */
function canonical(value: unknown): string {
  return JSON.stringify(value, (_, item) =>
    typeof item === "object" && item !== null && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );
}

/** FNV-1a over a batch's numbers. It shows that a batch was edited, and is no defence against forgery. */
export function checksumOf({ observations }: Batch): string {
  let hash = 0x811c9dc5;
  for (const { values, limits, tau } of observations) {
    const text = canonical([values, limits, tau]);
    for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  }
  return (hash >>> 0).toString(16).padStart(8, "0");
}
