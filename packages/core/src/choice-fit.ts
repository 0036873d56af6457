import type { ByName } from "./model.js";

/** What is known of one person's weights, after their own rows. */
export interface PersonTastes {
  /** Their expected values. */
  readonly weights: ByName;
  /** How uncertain those are, in the order of `names`. */
  readonly covariance: readonly (readonly number[])[];
}

/** How weights differ between people. They follow a normal distribution, whose mean is the fit's own weights. */
export interface Tastes {
  /** The weights that vary. An option's constant varies as a difference from any option that is not listed. */
  readonly names: readonly string[];
  /** Each one's standard deviation between people. */
  readonly spreads: ByName;
  /** The standard errors of the spreads. Absent where there are too few people. */
  readonly spreadErrors?: ByName;
  /** Between people, in the order of `names`. */
  readonly covariance: readonly (readonly number[])[];
  /** By each person's name, as it was first spelled. */
  readonly people: Readonly<Record<string, PersonTastes>>;
}

/** An attribute's effect as straight pieces. The first piece and the last go on beyond the ends. */
export interface Curve {
  /** The ends of the pieces, rising. */
  readonly amounts: readonly number[];
  /** By option, what each of these amounts adds to its cost, in place of the weight times the amount. */
  readonly costs: Readonly<Record<string, readonly number[]>>;
}

/** What a fit of a choice among options may add. All of it is in the model's own sense, and on the scale of `cost`. */
export interface ChoiceFields {
  /** With `personColumn`, where held-out rows show that people differ. */
  readonly tastes?: Tastes;
  /** With `curves`, by attribute, those that held-out rows support. Such an attribute's weight is its average slope. */
  readonly curves?: Readonly<Record<string, Curve>>;
}

/** What an amount adds to an option's cost. Nothing for an option that the fit did not have. */
export function alongCurve({ amounts, costs }: Curve, option: string, amount: number): number | undefined {
  if (!Object.hasOwn(costs, option)) return undefined;
  let piece = 0;
  while (piece < amounts.length - 2 && amount > amounts[piece + 1]!) piece++;
  const [from, to] = [costs[option]![piece]!, costs[option]![piece + 1]!];
  return from + ((to - from) * (amount - amounts[piece]!)) / (amounts[piece + 1]! - amounts[piece]!);
}
