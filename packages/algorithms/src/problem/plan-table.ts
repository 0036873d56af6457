import type { Model, Observation } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import type { Design } from "@quantile-io/learner/internal";
import { type Block, FenchelYoung, minimise, type Table } from "@quantile-io/smooth/internal";
import { tableOf } from "./smooth-table.js";

/** Newton's method ends where it would gain less than this for each decision. */
export const TOLERANCE = { fold: 3e-3, final: 1e-7 };

/** A table of plans, with what all its fits share. */
export class PlanTable {
  readonly table: Table;
  readonly loss: FenchelYoung;
  /** Rows with the same number have the same limits and costs. */
  readonly situations: Int32Array;
  /** Whether the clock ended one of the fits. */
  cutShort = false;
  private latest: Float64Array;

  constructor(
    model: Model,
    rows: readonly Observation[],
    terms: Parameters<typeof tableOf>[2]["terms"],
    counts: Float64Array,
  ) {
    const numbers = new Map<string, number>();
    this.situations = Int32Array.from(rows, ({ limits, attributes, features }, k) => {
      const key = JSON.stringify([limits, attributes, features]);
      return numbers.get(key) ?? numbers.set(key, k).get(key)!;
    });
    this.table = tableOf(model, rows, { terms, costLimits: [] }, []);
    this.loss = new FenchelYoung(this.table, this.situations, counts);
    this.latest = new Float64Array(this.loss.terms.count);
  }

  /** It starts from the last fit, which lets no held-out row in, since the loss has one minimum. */
  async fit(counts: Float64Array, ridge: number, tolerance: number, clock: Clock): Promise<Float64Array> {
    const { weights, isWhole } = await minimise(this.loss, { counts, ridge }, { start: this.latest, tolerance }, clock);
    this.cutShort ||= !isWhole;
    this.latest = weights;
    return weights;
  }

  /** Brier's score: the squared errors of the chances, for each 1 in the record. */
  readonly errorOf = (row: number, chances: Float64Array): number => {
    const { values } = this.table.rows[row]!;
    let [squares, ones] = [0, 0];
    for (let j = 0; j < values.length; j++) {
      squares += (values[j]! - chances[j]!) ** 2 || 0;
      ones += values[j]! || 0;
    }
    return squares / Math.max(1, ones);
  };

  /** The rows that err together: one person's, or else each decision alone. `counts` are the design's after fading. */
  blocksOf({ people, counts: decisions }: Design, counts: Float64Array): Block[] {
    const blocks = new Map<number, { row: number; factor: number }[]>();
    for (const [row, count] of counts.entries()) {
      if (count === 0 || !this.loss.has(row)) continue;
      const key = people?.[row] ?? row;
      if (!blocks.has(key)) blocks.set(key, []);
      blocks.get(key)!.push({ row, factor: people ? count : count / Math.sqrt(decisions[row]!) });
    }
    return [...blocks.values()];
  }
}
