import type { FitOptions } from "@quantile-io/algorithms";
import type { ByName, Conditions, Model } from "@quantile-io/core";
import type { Random } from "../random.js";

/** The conditions of one decision, and the cost that whoever makes it really has. */
export interface Situation {
  readonly conditions: Conditions;
  readonly cost: ByName;
  /** Where the cost is made of attributes: their true weights. */
  readonly weights?: ByName;
}

/** One kind of decision, from which cases are drawn. */
export interface Family {
  readonly model: Model;
  /** What a user would tell `fit` about the table. */
  readonly options?: Pick<FitOptions, "attributes" | "features" | "clusters" | "clusterBy">;
  /** How many decisions a case has. */
  readonly rows: number;
  /** The share of them that were made for some other cost. */
  readonly outliers: number;
  /** Draws a case's true cost, and gives the function that draws its situations. */
  drawTruth(random: Random): (random: Random) => Situation;
  /** What the moment adds to a variable's cost, which nobody records. */
  costNoise?(random: Random): number;
  /** A variable's value as it is recorded. Default: exactly. */
  record?(name: string, value: number, random: Random): number;
}

export function mapValues(values: ByName, change: (value: number, name: string) => number): ByName {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, change(value, name)]));
}

/** Uniform on a range, to three significant digits, as a person would write it. */
export function between(least: number, most: number, random: Random): number {
  return Number((least + (most - least) * random()).toPrecision(3));
}

/** Each value moved by up to a share of itself. */
export function perturbed(values: ByName, share: number, random: Random): ByName {
  return mapValues(values, (value) => value * (1 + share * (2 * random() - 1)));
}

/** Limits that give constraints new right-hand sides. */
export function withSides(sides: ByName): Conditions {
  return { limits: Object.fromEntries(Object.entries(sides).map(([name, rhs]) => [name, { rhs }])) };
}
