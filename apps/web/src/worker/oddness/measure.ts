import type { ByName, FittedObservation } from "@quantile-io/core";
import type { Cell } from "../grid.js";
import type { Optimum } from "../predictor.js";

/** A row's cell in the measure's column, and what ranks it. `null` is unmeasured. */
export interface Oddness extends Cell {
  readonly tag: string;
  readonly tone: "fits" | "near" | "outlier";
  readonly rank: number | null;
}

export interface Measure {
  readonly name: string;
  readonly meaning: string;
  /** Whether it is the distance that the report draws. */
  readonly isDistance: boolean;
  readonly isLargerOdder: boolean;
  /** From ordinary to odd. */
  readonly grades: readonly Grade[];
  readonly rows: readonly Oddness[];
  /** The largest gap from its expected value at which a cell is not odd. Without it, the fit's noise or tau says. */
  allowedGap?(name: string, best: Optimum): number;
}

export type Grade = Pick<Oddness, "tag" | "tone">;
export const FITS: Grade = { tag: "Fits", tone: "fits" };
export const NEAR: Grade = { tag: "Nearly fits", tone: "near" };
export const OUTLIER: Grade = { tag: "Outlier", tone: "outlier" };
export const UNLIKELY: Grade = { tag: "Unlikely", tone: "outlier" };
export const IMPOSSIBLE: Grade = { tag: "Breaks a limit", tone: "outlier" };
/** A row from before a change of cost, or one that has faded away. The fit says nothing of it. */
export const TOO_OLD: Oddness = { tag: "Too old", tone: "near", rank: null, text: "–", share: 0 };

export const ROUNDING = 1e-6;
/** A cell is odd where it is more than this many standard deviations of its noise from what was expected. */
export const DEVIATIONS = 3;

/** What the fit expected in a row: the decision of its own cluster, where it has one. */
export const expectedIn = (row: FittedObservation, best: Optimum): ByName =>
  best.clusters?.[row.cluster ?? -1]?.decision ?? best.decision;
