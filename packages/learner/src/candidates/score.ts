import { paired } from "../decisions.js";
import type { Decision } from "../forward.js";
import type { Pool } from "../pools/pool.js";
import type { Pools } from "../pools/pools.js";
import { sizesOf } from "../task.js";
import { tuning } from "../tuning.js";
import type { Prediction } from "./fitted.js";

/** Scores predictions by the noise of the pools from which all candidates start, so that each is scored alike. */
export class Scorer<Case> {
  private readonly sizes: Float64Array;

  constructor(private readonly pools: Pools<Case>) {
    this.sizes = sizesOf(pools.task.forward);
  }

  isHit({ pool, decision }: Prediction<Case>): boolean {
    const { noise } = this.pools;
    return decision !== null && noise.explains(noise.deviation(pool.example, decision));
  }

  /** The negative log of the record's chance, where there is one, and otherwise `miss`. */
  error(prediction: Prediction<Case>): number {
    return prediction.logChance === undefined ? this.miss(prediction) : -prediction.logChance;
  }

  /** From 0 to 1. Half is for missing at all, and half for the share of the two decisions that does not overlap. */
  miss(prediction: Prediction<Case>): number {
    const { pool, decision } = prediction;
    if (!decision) return 1;
    return (Number(!this.isHit(prediction)) + this.apart(pool, decision)) / 2;
  }

  /** Whether even the rows that lie nearest to a vertex are far from it. */
  get liesInside(): boolean {
    const apart = Float64Array.from(this.pools.all, (pool) => this.apart(pool, pool.decisionOf(pool.nearest)));
    return apart.sort()[Math.floor(tuning.noise.leastTrusted * apart.length)]! > tuning.choosing.inside;
  }

  private apart({ example }: Pool<Case>, decision: Decision): number {
    let [apart, whole] = [0, 0];
    const { count, columns, firsts: recorded, seconds: decided } = paired(example.record, decision);
    for (let t = 0; t < count; t++) {
      if (Number.isNaN(recorded[t])) continue;
      apart += Math.abs(recorded[t]! - decided[t]!) / this.sizes[columns[t]!]!;
      whole += (Math.abs(recorded[t]!) + Math.abs(decided[t]!)) / this.sizes[columns[t]!]!;
    }
    return apart / whole || 0;
  }
}
