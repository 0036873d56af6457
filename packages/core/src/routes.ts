import type { StopReason } from "./fit.js";
import type { LearnedCost, Loss } from "./learned.js";
import type { ByName, Constraint } from "./model.js";
import type { Quality } from "./quality.js";
import type { RowRecord } from "./rows.js";

export interface Road {
  readonly from: string;
  readonly to: string;
  /** Several roads may share one, as the parts of a street do. */
  readonly name?: string;
  /** Whether it also leads back, at the same cost. */
  readonly twoWay?: boolean;
  /** Such as `{ minutes: 4, toll: 2 }`. One that is absent is 0. */
  readonly attributes: ByName;
}

/** A journey from one node to another. */
export interface Journey {
  readonly from: string;
  readonly to: string;
  /** The row's other columns, such as a date or a driver. */
  readonly labels?: Readonly<Record<string, string>>;
  /** Its line in the file that it came from, counted from 1. */
  readonly line?: number;
  /** How many journeys the row stands for. Default 1. */
  readonly weight?: number;
}

/** A journey that somebody made. */
export interface Trip extends Omit<Journey, "from" | "to"> {
  /** The nodes in order. */
  readonly path: readonly string[];
  /** The road of each step, as a position among the roads. Without these, a step may have taken any road between its nodes. */
  readonly roads?: readonly number[];
  /** When it was made: a number, or a date in days since 1970. */
  readonly time?: number;
}

export interface FittedTrip extends Trip {
  /** Whether it is a cheapest route under the cost of its cluster. A trip with a loop is judged without the loop. */
  readonly explained: boolean;
  /** By how much it costs more than the cheapest route, as a share of that. `null` where the cheapest is free. */
  readonly excess: number | null;
  /** A position in the fit's `clusters`; `null` for an outlier to all. */
  readonly cluster?: number | null;
}

/** One of several kinds of traveller. */
export interface RoutesCluster extends LearnedCost {
  readonly share: number;
}

/**
 * What travellers weigh, and as JSON the saved fit. A road's cost is each of the `weights` times the road's amount of
 * that attribute, plus the road's entry in `constants` where there are any. It is never below 0.
 */
export interface RoutesFit extends LearnedCost, RowRecord {
  readonly formatVersion: 1;
  readonly kind: "routes";
  readonly status: "feasible";
  readonly loss: Loss;
  /** Known facts about the weights, as rows over their names. */
  readonly costLimits?: readonly Constraint[];
  readonly quality: Quality;
  /** Largest first. The fit's own cost is that of the first. */
  readonly clusters?: readonly RoutesCluster[];
  /** The label whose trips stayed together in one cluster. */
  readonly clusterBy?: string;
  readonly stopped?: StopReason;
  /** What the caller should know about this run, as sentences. */
  readonly warnings: readonly string[];
  readonly roads: readonly Road[];
  readonly observations: readonly FittedTrip[];
}
