import { tuning } from "../tuning.js";
import type { Pool } from "./pool.js";

/** Which rows are solved next, where not all are. Each call takes others, so that every row has its turn. */
export class Rota<Case> {
  private turn = 0;

  /** Takes the pools of each set of limits. */
  constructor(private readonly cases: readonly (readonly Pool<Case>[])[]) {}

  /** Of the rows with the same limits it takes one for each value of `costOf`, or else some in turn. */
  next(most: number, costOf?: (pool: Pool<Case>) => unknown): readonly Pool<Case>[] {
    const turn = this.turn++;
    const taken = (pools: readonly Pool<Case>[], count: number): readonly Pool<Case>[] =>
      pools.length <= count
        ? pools
        : Array.from({ length: count }, (_, k) => pools[(turn * count + k) % pools.length]!);
    const open = this.cases.flatMap((pools) =>
      costOf && pools.length > 1
        ? [...new Map(pools.map((pool) => [costOf(pool), pool])).values()]
        : taken(pools, tuning.pools.solvedPerCase),
    );
    return taken(open, most);
  }
}
