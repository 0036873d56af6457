import { lowest } from "@quantile-io/core/internal";
import type { Instance } from "@quantile-io/geometry/internal";
import type { Dataset } from "./dataset.js";
import { isFeasible } from "./neighbours.js";
import type { Pool } from "./pool.js";
import { tuning } from "./tuning.js";

/** By their keys, the oldest first. */
type Decisions = Map<number, Float64Array>;

/**
 * Decisions that some rows found and others may use without a solve. One serves every row with the same limits, and
 * one in whole numbers serves every row in which it is feasible.
 */
export class SharedDecisions {
  private readonly byInstance = new Map<Instance, Decisions>();
  private readonly most: number;

  constructor(
    private readonly dataset: Dataset,
    poolsByInstance: ReadonlyMap<Instance, readonly Pool[]>,
    private readonly isPureInteger: boolean,
  ) {
    const common: Decisions = new Map();
    let rows = 0;
    for (const [instance, { length }] of poolsByInstance) {
      if (isPureInteger || length > 1) this.byInstance.set(instance, isPureInteger ? common : new Map());
      rows += length;
    }
    // Every row reads all of them in each round, so the oldest make way.
    this.most = Math.max(tuning.borrowed.first, (10 * tuning.poolEntries) / (dataset.units.length * rows));
  }

  add({ example }: Pool, x: Float64Array): void {
    const decisions = this.byInstance.get(example.instance);
    if (!decisions) return;
    decisions.set(this.dataset.keyOf(x), x);
    if (decisions.size > this.most) decisions.delete(decisions.keys().next().value!);
  }

  /** Makes sure that the pool holds the `count` lowest of those that are feasible for it. */
  lendTo(pool: Pool, count: number, measure: (x: Float64Array) => number): void {
    const { instance } = pool.example;
    const decisions = [...(this.byInstance.get(instance)?.values() ?? [])];
    const isOpen = (x: Float64Array): boolean => !this.isPureInteger || isFeasible(instance, x);
    for (const x of lowest(decisions, measure, count, isOpen)) pool.add(x);
  }
}
