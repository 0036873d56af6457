import type { SparseVector } from "@quantile-io/core/internal";
import type { Decision, Forward } from "./forward.js";
import type { RowTerms } from "./terms/cost-term.js";
import type { Costs } from "./terms/costs.js";

/** One recorded decision. */
export interface Example<Case = unknown> {
  /** Its position among all the rows, which is its place in a `Design` or a `Fold`. */
  readonly row: number;
  readonly at: Case;
  readonly terms: RowTerms;
  readonly record: Decision;
  /** Its noise, as a multiple of the usual. Default 1. */
  readonly allowance?: number;
}

/** The weights w with `a · w >= 0` for each inequality and `a · w = 0` for each equality. */
export interface WeightLimits {
  /** A typical size of each weight's gradient. One more than there are weights, where a limit has a right side. */
  readonly scales: Float64Array;
  readonly inequalities: readonly SparseVector[];
  readonly equalities: readonly SparseVector[];
  /** Strictly within the inequalities, or zero where there are none. */
  readonly inside: Float64Array;
  /** Whether the user set any. The weights may then need directions that change no decision. */
  readonly isLimited: boolean;
  /**
   * The ridge acts on each weight times its scale, which is its root mean square gradient. A caller that knows more of
   * the weights' likely sizes gives other scales for those. A smaller one leaves its weight freer.
   */
  rescaled?(scales: Float64Array): Float64Array;
  /** So many of the first weights are of one kind, such as the costs of streets. Where they are many, each is drawn to their mean. */
  readonly peers?: number;
}

/** What there is to learn from. */
export interface Task<Case = unknown> {
  readonly forward: Forward<Case>;
  readonly costs: Costs;
  /** In a random order. The examples of one list have one decision maker, and so one cluster. */
  readonly groups: readonly (readonly Example<Case>[])[];
  readonly limits: WeightLimits;
  /** The limits with no gain along these gradients either. They may leave no room but an exact equality. */
  limitsAgainst?(rays: readonly SparseVector[]): Promise<WeightLimits | undefined>;
}

export function sizesOf({ size, sizes }: Forward<unknown>): Float64Array {
  return sizes ?? new Float64Array(size).fill(1);
}
