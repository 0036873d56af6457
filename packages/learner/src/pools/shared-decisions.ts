import { lowest } from "@quantile-io/core/internal";
import { keyOf, signatureOf } from "../decisions.js";
import type { Decision, LocalSearch } from "../forward.js";
import { tuning } from "../tuning.js";
import type { Pool } from "./pool.js";

interface Shared {
  readonly decision: Decision;
  readonly signature: number;
  /** With a local search, by case: 1 where it is known to be feasible, and −1 where it is known not to be. */
  readonly feasible: Int8Array;
}

/** By their keys, the oldest first. */
type Decisions = Map<number, Shared>;

/** Reading the shared decisions in one round may take this many times as long as reading the pools. */
const READINGS = 10;

/**
 * Decisions that some rows found and others may use without a solve. One serves every row with the same limits, and
 * with a local search it serves every row in which it is feasible.
 */
export class SharedDecisions<Case> {
  private readonly byCase = new Map<Case, Decisions>();
  private readonly positions: ReadonlyMap<Case, number>;
  private readonly most: number;

  /** It starts with each pool's nearest decision, or as a copy of another. */
  constructor(
    poolsByCase: ReadonlyMap<Case, readonly Pool<Case>[]>,
    private readonly search: LocalSearch<Case> | undefined,
    from?: SharedDecisions<Case>,
  ) {
    const common: Decisions = new Map(search && from?.byCase.values().next().value);
    this.positions = new Map([...poolsByCase.keys()].map((at, position) => [at, position]));
    const pools = [...poolsByCase.values()].flat();
    for (const [at, { length }] of poolsByCase) {
      if (search || length > 1) this.byCase.set(at, search ? common : new Map(from?.byCase.get(at)));
    }
    const entries = pools.reduce((sum, { origin }) => sum + 2 * origin.columns.length + 1, 0);
    this.most = Math.max(tuning.pools.borrowed.first, (READINGS * tuning.pools.entries) / entries);
    for (const pool of from ? [] : pools) this.add(pool, pool.decisionOf(pool.nearest));
  }

  serves({ example }: Pool<Case>): boolean {
    return this.byCase.has(example.at);
  }

  add({ example }: Pool<Case>, decision: Decision): void {
    const decisions = this.byCase.get(example.at);
    if (!decisions) return;
    const signature = signatureOf(decision);
    if (decisions.has(keyOf(signature))) return;
    decisions.set(keyOf(signature), {
      decision,
      signature,
      feasible: new Int8Array(this.search ? this.positions.size : 0),
    });
    if (decisions.size > this.most) decisions.delete(decisions.keys().next().value!);
  }

  /** Makes sure that the pool holds the `count` lowest of those that are feasible for it, and no higher than `most`. */
  lendTo(pool: Pool<Case>, count: number, measure: (decision: Decision) => number, most = Infinity): void {
    const { at } = pool.example;
    const { search } = this;
    const [origin, position] = [signatureOf(pool.origin), this.positions.get(at)!];
    const isOpen = ({ decision, feasible }: Shared): boolean => {
      if (!search) return true;
      feasible[position] ||= search.allows(at, decision) ? 1 : -1;
      return feasible[position] === 1;
    };
    const measureOf = ({ decision, feasible }: Shared): number =>
      search && feasible[position] === -1 ? Infinity : measure(decision);
    for (const offer of lowest([...(this.byCase.get(at)?.values() ?? [])], measureOf, count, isOpen)) {
      if (!pool.has(offer.signature - origin) && measureOf(offer) <= most) pool.add(offer.decision);
    }
  }
}
