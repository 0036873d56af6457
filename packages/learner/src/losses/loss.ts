import type { LearnedCost, LearnerRecord } from "@quantile-io/core";
import type { Clock, Random } from "@quantile-io/core/internal";
import type { Sample } from "../descent/sample.js";
import type { Pool } from "../pools/pool.js";
import type { Table } from "../pools/table.js";
import type { Reporting } from "../uncertainty/standard-errors.js";
import type { WeightSpace } from "../weights/space.js";

export interface EstimateOptions {
  readonly clock: Clock;
  /** Weights to go on from. Without them the estimate starts from zero. */
  readonly start?: Float64Array | undefined;
  /** The other clusters' part of each group's likelihood, for a floor. */
  readonly others?: ((floor: number) => Float64Array) | undefined;
  /** From 0 to 1: how far along its annealing a loss takes a start up. */
  readonly resume?: number | undefined;
  /** Whether the weights only serve to grow the pools or to tune the loss, so that a descent need not converge. */
  readonly isPilot?: boolean | undefined;
}

export interface TuningOptions extends Pick<EstimateOptions, "clock" | "isPilot"> {
  /** Whether the user named the loss, so that no other candidate will allow for outliers. */
  readonly isGiven: boolean;
}

/** One cluster of a finished fit. */
export interface Evidence {
  readonly sample: Sample;
  readonly weights: Float64Array;
  /** The pools of the rows that belong to it. */
  readonly pools: readonly Pool[];
  /** The sample in which only those rows count. */
  readonly members: Sample;
  readonly others: EstimateOptions["others"];
  /** Each of the table's rows' person, where they are known. */
  readonly people: Int32Array | undefined;
}

/** How weights are judged on fixed pools. Nothing here asks the solver. */
export interface Loss {
  /** What a fit records of it. */
  readonly record: Pick<LearnerRecord, "loss" | "ridge" | "floor">;
  /** The likelihood of an outlier, beside that of a row that is explained for certain. */
  readonly floor: number;
  /** Whether it counts the rows explained. Such a loss has many local minima, so the best weights so far are kept. */
  readonly isCount: boolean;
  /** Whether it gives every alternative a chance, so that no row is an outlier to it. */
  readonly hasChances: boolean;
  /** How far above a row's cheapest alternative others still matter. */
  readonly reach: number;
  /** How many times clusters are fitted in turn before they settle. */
  readonly sweeps: number;
  estimate(sample: Sample, options: EstimateOptions): Promise<Float64Array>;
  /** How well some weights explain each row, from 0 to 1. */
  likelihoods(table: Table, weights: Float64Array): Float64Array;
  /** How much a group counts in one cluster's estimate, from the part of it that falls to a cluster of this share. */
  countFor(count: number, responsibility: number, share: number): number;
  /** The same loss with the ridge for one of several clusters, times a factor. */
  forClusters(space: WeightSpace, factor?: number): Loss;
  /** The same loss with its ridge and floor chosen on held-out rows. Each fold holds out the rows that count for 0. */
  tuned?(folds: readonly Sample[], options: TuningOptions): Promise<{ loss: Loss; fits: Float64Array[] }>;
  /** What the rows leave open about the weights, as a fit states it. */
  uncertainty(evidence: Evidence, reporting: Reporting): LearnedCost;
  /** Weights that the rows allow as well, by a fit to rows that count by chance. */
  redrawn(sample: Sample, weights: Float64Array, random: Random, clock: Clock): Float64Array;
}
