import { dot, lowest } from "@quantile-io/core/internal";
import { keyOf, signatureOf } from "../decisions.js";
import type { Decision, LocalSearch } from "../forward.js";
import type { Noise } from "../noise/noise.js";
import { tuning } from "../tuning.js";
import type { Pool } from "./pool.js";

interface Shared {
  readonly decision: Decision;
  readonly signature: number;
  /** The last cost that it was read under, since rows often have the same, and its price there. */
  cost: Float64Array | undefined;
  price: number;
}

interface Decisions {
  /** The oldest first. */
  readonly list: Shared[];
  readonly keys: Set<number>;
}

const copyOf = (from?: Decisions): Decisions => ({ list: [...(from?.list ?? [])], keys: new Set(from?.keys) });

/** Reading the shared decisions in one round may take this many times as long as reading the pools. */
const READINGS = 10;

/**
 * Decisions that some rows found and others may use without a solve. One serves every row with the same limits, and
 * with a local search it serves every row in which it is feasible.
 */
export class SharedDecisions<Case> {
  private readonly byCase = new Map<Case, Decisions>();
  /** With a local search, by case: how many of the decisions have been tested, and those that are feasible. */
  private readonly feasible = new Map<Case, { read: number; readonly list: Shared[] }>();
  private dropped = 0;
  private readonly most: number;

  /** It starts with each pool's nearest decision, or as a copy of another. */
  constructor(
    poolsByCase: ReadonlyMap<Case, readonly Pool<Case>[]>,
    private readonly search: LocalSearch<Case> | undefined,
    from?: SharedDecisions<Case>,
  ) {
    const common = copyOf(search && from?.byCase.values().next().value);
    for (const [at, { read, list }] of from?.feasible ?? []) this.feasible.set(at, { read, list: [...list] });
    this.dropped = from?.dropped ?? 0;
    const pools = [...poolsByCase.values()].flat();
    for (const [at, { length }] of poolsByCase) {
      if (search || length > 1) this.byCase.set(at, search ? common : copyOf(from?.byCase.get(at)));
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
    const { list, keys } = decisions;
    if (keys.has(keyOf(signature))) return;
    keys.add(keyOf(signature));
    list.push({ decision, signature, cost: undefined, price: Number.NaN });
    if (list.length <= this.most) return;
    keys.delete(keyOf(list.shift()!.signature));
    this.dropped++;
  }

  /** Makes sure that the pool holds the `count` cheapest of those that are feasible for it, and cost no more than `most`. */
  lendCheapest(pool: Pool<Case>, cost: Float64Array, count: number, most = Infinity): void {
    const priceOf = (offer: Shared): number => {
      if (offer.cost !== cost) offer.price = dot(offer.decision, cost);
      offer.cost = cost;
      return offer.price;
    };
    for (const offer of this.lowestFor(pool, priceOf, count)) if (offer.price <= most) lend(offer, pool);
  }

  /** The same for those that fit its example best. */
  lendNearest(pool: Pool<Case>, noise: Noise, count: number): void {
    const misfitOf = ({ decision }: Shared): number => noise.misfit(pool.example, decision);
    for (const offer of this.lowestFor(pool, misfitOf, count)) lend(offer, pool);
  }

  private lowestFor({ example: { at } }: Pool<Case>, measure: (offer: Shared) => number, count: number): Shared[] {
    const { search } = this;
    const list = this.byCase.get(at)?.list ?? [];
    if (!search) return lowest(list, measure, count);
    const known = this.feasible.get(at) ?? { read: 0, list: [] };
    for (const offer of list.slice(Math.max(0, known.read - this.dropped)))
      if (search.allows(at, offer.decision)) known.list.push(offer);
    known.read = this.dropped + list.length;
    known.list.splice(0, known.list.length - this.most);
    this.feasible.set(at, known);
    return lowest(known.list, measure, count);
  }
}

function lend<Case>({ decision, signature }: Shared, pool: Pool<Case>): void {
  if (!pool.has(signature)) pool.add(decision);
}
