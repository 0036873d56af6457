import type { ByName, Constraint, Model, Side } from "./model.js";
import type { Observation } from "./observation.js";

/** Decisions that arrived together. */
export interface Batch {
  /** A batch whose name the learner has seen is skipped. One with no name is always learned. */
  readonly name?: string;
  readonly observations: readonly Observation[];
}

/** The batches that made the same inequalities tight. */
export interface Pattern {
  readonly tight: readonly Side[];
  readonly count: number;
  /** One of their decisions that lies within tau of that face. */
  readonly example: Observation;
}

/** All that the online learner remembers, as plain JSON. Only `learned` grows with the number of batches. */
export interface LearnerState {
  readonly formatVersion: 1;
  /** The current cone: its inequalities were tight together in a share theta of the batches. Empty where none were. */
  readonly tight: readonly Side[];
  /** In how many batches they were. */
  readonly support: number;
  /** How many batches count. */
  readonly batches: number;
  /** The value of `batches` when `tight` last changed. */
  readonly changedAt: number;
  readonly theta: number;
  /** `null` until a batch has come, where it is taken from the data. */
  readonly tau: number | null;
  readonly autoTau: boolean;
  readonly norm: "inf" | "1";
  readonly unobserved: readonly string[];
  /** Whether errors are measured in each variable's own noise: always, or where that is uneven. Absent for never. */
  readonly scale?: "spread" | "auto";
  /** That noise, where it is in use. Tau is then a multiple of it. */
  readonly spreads?: ByName;
  /** Known facts about the cost, `nonnegative` included. */
  readonly costLimits?: readonly Constraint[];
  /** While tau or the spreads are provisional: the batches so far, each with the tau that it suggests. */
  readonly warmUp?: readonly { readonly tau: number; readonly observations: readonly Observation[] }[];
  /** Inequalities that the limits alone made tight in every batch, so that they say nothing about the cost. */
  readonly forced: readonly Side[];
  readonly patterns: readonly Pattern[];
  /** The named batches that were seen, each with a checksum of its decisions. */
  readonly learned: readonly { readonly name: string; readonly checksum: string }[];
  readonly model: Model;
}
