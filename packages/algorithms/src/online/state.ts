import { type Batch, type Constraint, InputError, type LearnerState, type Model, type Scale } from "@quantile-io/core";
import { checkModel } from "@quantile-io/core/internal";
import { refuseIntegers } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { type FitOptions, settle } from "../problem/options.js";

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
  /**
   * "spread" measures each variable's error in its own noise, as the first batches show it. "auto" does so where that
   * noise is uneven. Default "auto", but "none" where a tau is given.
   */
  readonly scale?: Scale | "auto";
  /** Known facts about the cost, as rows over the variables' names. */
  readonly costLimits?: readonly Constraint[];
  /** Requires every cost to be 0 or more. */
  readonly nonnegative?: boolean;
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
  const {
    theta,
    norm,
    scale,
    costLimits,
    tau = "auto",
  } = settle(model, {
    ...{ solver, timeLimit, theta: options?.theta, tau: options?.tau, norm: options?.norm },
    ...{ costLimits: options?.costLimits, nonnegative: options?.nonnegative },
    scale: options?.scale === "auto" ? undefined : options?.scale,
  });
  if (norm === "2") throw new InputError("the online learner cannot measure `norm: 2`; use `norm: inf` or `norm: 1`");
  if (!Array.isArray(unobserved)) throw new InputError("`unobserved` must be a list of variables' names");
  if (state !== undefined) {
    checkResumable(model, state, options);
    checkSameCostLimits(costLimits, state);
    return state;
  }
  const autoTau = tau === "auto";
  const wanted = autoTau && (options.scale ?? "auto") === "auto" ? "auto" : scale;
  return {
    formatVersion: 1,
    ...emptyMatrix,
    theta,
    tau: autoTau ? null : tau,
    autoTau,
    norm,
    unobserved: [...new Set(unobserved)].sort(),
    ...(wanted !== "none" && { scale: wanted }),
    ...(costLimits.length > 0 && { costLimits }),
    ...((autoTau || wanted === "spread") && { warmUp: [] }),
    learned: [],
    model,
  };
}

/** The options under which a state's decisions are fitted. `spreads` reaches the frame in place of a batch's own. */
export function fitOptionsOf(
  { theta, norm, unobserved, spreads, costLimits }: LearnerState,
  { solver, timeLimit, signal }: LearnOptions,
): FitOptions & Pick<LearnerState, "spreads"> {
  const scale = spreads ? "spread" : "none";
  return { solver, timeLimit, signal, theta, norm, unobserved, scale, spreads, costLimits, faces: "shared" };
}

export function checkState(state: LearnerState): void {
  if (state?.formatVersion !== 1 || !Array.isArray(state.patterns) || !Array.isArray(state.learned)) {
    throw new InputError("`state` is not a learner's state; give what an earlier call of learn returned");
  }
}

function checkResumable(
  model: Model,
  state: LearnerState,
  { theta, tau, norm, scale, unobserved }: LearnOptions,
): void {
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
    ["scale", scale === "auto" && !state.scale ? "none" : scale, state.scale ?? "none"],
    ["unobserved", unobserved && [...new Set(unobserved)].sort().join(), state.unobserved.join()],
  ] as const;
  for (const [name, given, kept] of settings) {
    if (given === undefined || given === kept) continue;
    const was = kept === "" ? `no \`${name}\`` : `\`${name}: ${kept}\``;
    throw new InputError(`\`state\` was learned with ${was}; leave \`${name}\` out, or start a new state`);
  }
}

/** Limits that are given again must be among the state's. Their names and order play no part. */
function checkSameCostLimits(given: readonly Constraint[], { costLimits = [] }: LearnerState): void {
  const keyOf = ({ coefficients, lower, upper }: Constraint): string => canonical([coefficients, lower, upper]);
  const kept = new Set(costLimits.map(keyOf));
  const added = given.find((limit) => !kept.has(keyOf(limit)));
  if (!added) return;
  throw new InputError(
    `\`state\` was learned without the cost limit "${added.name}"; leave it out, or start a new state`,
  );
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
