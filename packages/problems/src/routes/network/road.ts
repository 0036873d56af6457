import type { ByName } from "@quantile-io/core";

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
}

/** A journey that somebody made. */
export interface Trip extends Omit<Journey, "from" | "to"> {
  /** The nodes in order. */
  readonly path: readonly string[];
  /** The road of each step, as a position among the roads. Without these, a step may have taken any road between its nodes. */
  readonly roads?: readonly number[];
}
