// The Fenchel-Young loss of a recorded plan y under the cost c = Φ w, with a ridge:
//   c · y − min over p of (c · p − entropy of p).
// It is convex in w. Its gradient is Φᵀ (y − chances), and its Hessian Φᵀ P Φ, where P is how the chances fall as c rises.

import { type Clock, dot } from "@quantile-io/core/internal";
import type { Row, Table } from "../fit/table.js";
import { conjugateGradients, type Iteration } from "../linear/conjugate-gradients.js";
import { isSameRegion, type Region } from "../path/region.js";
import { Chances } from "./chances.js";
import { Terms } from "./terms.js";

/** Rows with the same limits and terms, which share their chances. */
interface Group {
  readonly chances: Chances;
  readonly rows: number[];
  /** The weights for which the chances were last solved. */
  solvedAt?: Float64Array;
}

export interface Setting {
  /** What each row counts for. */
  readonly counts: Float64Array;
  /** The penalty on half the square of a variable's own cost, which is in units of the log of the odds. */
  readonly ridge: number;
}

const MOST_ITERATIONS = 200;
/** As a share of the sizes of a constraint's terms. */
const ROUNDING = 1e-6;

export class FenchelYoung {
  readonly terms: Terms;
  /** By row. A row has none where its record is no plan of 0s and 1s within its limits. */
  private readonly groupOf: (Group | undefined)[];
  private readonly groups: readonly Group[];
  /** For a row with gaps, the chances of what was not observed, given what was. They stand in for its record. */
  private readonly completions = new Map<number, Chances>();
  private readonly scratch: Float64Array;
  private readonly hasOneRegion: boolean;

  /** Rows with the same number in `situations` have the same limits and terms. `counts` only sets the terms' scales. */
  constructor(
    private readonly table: Table,
    situations: ArrayLike<number>,
    counts: Float64Array,
  ) {
    this.terms = new Terms(table, counts);
    this.scratch = new Float64Array(table.rows[0]!.values.length);
    const groups = new Map<number, Group>();
    let last: Chances | undefined;
    this.groupOf = table.rows.map((row, k) => {
      if (!this.admits(row, k)) return undefined;
      const chances = groups.get(situations[k]!)?.chances ?? Chances.within(row.region, last);
      if (!chances) return undefined;
      last = chances;
      const group = groups.get(situations[k]!) ?? { chances, rows: [] };
      groups.set(situations[k]!, group);
      group.rows.push(k);
      return group;
    });
    this.groups = [...groups.values()];
    this.hasOneRegion = table.rows.every(({ region }) => isSameRegion(region, table.rows[0]!.region));
  }

  /** Whether a row takes part. */
  has(row: number): boolean {
    return this.groupOf[row] !== undefined;
  }

  /** In a row that takes part. The next call for the row may overwrite them. */
  chancesIn(row: number, weights: Float64Array): Float64Array {
    const group = this.groupOf[row]!;
    if (group.solvedAt !== weights) {
      this.terms.cost(this.table.rows[row]!, weights, this.scratch);
      group.chances.solve(this.scratch);
      group.solvedAt = weights;
    }
    return group.chances.values;
  }

  /** Adds a multiple of the gradient of one row's loss. */
  addGradient(k: number, weights: Float64Array, factor: number, out: Float64Array): void {
    const { scratch, terms } = this;
    const row = this.table.rows[k]!;
    const [chances, completion] = [this.chancesIn(k, weights), this.completions.get(k)];
    if (completion) {
      terms.cost(row, weights, scratch);
      completion.solve(scratch);
    }
    const record = completion?.values ?? row.values;
    for (let j = 0; j < scratch.length; j++) scratch[j] = record[j]! - chances[j]!;
    terms.addTransposed(row, scratch, factor, out);
  }

  /** Nothing where the clock stopped it. */
  async gradient(weights: Float64Array, { counts, ridge }: Setting, clock: Clock): Promise<Float64Array | undefined> {
    const gradient = this.terms.ridges(ridge).map((own, at) => own * weights[at]!);
    for (const [k, count] of counts.entries()) {
      if (count === 0 || !this.has(k)) continue;
      await clock.breathe();
      if (clock.stopped) return undefined;
      this.addGradient(k, weights, count, gradient);
    }
    return gradient;
  }

  /**
   * H⁻¹ × a vector, by conjugate gradients, until the residual has fallen to a share of what it was. H is the Hessian
   * where `gradient` was last called. With gaps it is too large, which only shortens a step.
   */
  async solve(vector: Float64Array, setting: Setting, share: number, clock: Clock): Promise<Float64Array> {
    const { terms, scratch, table } = this;
    const ridges = terms.ridges(setting.ridge);
    const parts = this.groups.flatMap(({ chances, rows }) => {
      const count = rows.reduce((sum, k) => sum + setting.counts[k]!, 0);
      return count > 0 ? { chances, count, row: table.rows[rows[0]!]! } : [];
    });
    const diagonal = ridges.slice();
    for (const { chances, count, row } of parts) {
      scratch.fill(0);
      for (let t = 0; t < chances.free.length; t++) scratch[chances.free[t]!] = chances.complianceAt(t);
      terms.addTransposed(row, scratch, count, diagonal, true);
    }
    // Within one region, no step leaves the span of its plans, unless the preconditioner weighs the variables unevenly.
    if (this.hasOneRegion) terms.level(diagonal);

    const times = (direction: Float64Array): Float64Array => {
      const product = direction.map((value, at) => value * ridges[at]!);
      for (const { chances, count, row } of parts) {
        terms.cost(row, direction, scratch);
        chances.fall(scratch);
        terms.addTransposed(row, scratch, count, product);
      }
      return product;
    };
    const precondition = (residual: Float64Array): Float64Array => residual.map((value, at) => value / diagonal[at]!);
    const isDone = ({ count, left }: Iteration): boolean => count === MOST_ITERATIONS || left <= share;
    return conjugateGradients({ times, precondition }, vector, isDone, clock);
  }

  /** Whether a record is a plan within its limits, or can be completed to one. */
  private admits({ region, values }: Row, k: number): boolean {
    const isAllowed = (value: number, j: number): boolean =>
      Number.isNaN(value) || ((value === 0 || value === 1) && region.lower[j]! <= value && value <= region.upper[j]!);
    if (!values.every(isAllowed) || values.every(Number.isNaN)) return false;
    if (!values.some(Number.isNaN)) return meetsConstraints(region, values);
    const held = (limits: Float64Array): Float64Array =>
      limits.map((limit, j) => (values[j]! >= 0 ? values[j]! : limit));
    const completion = Chances.within({ matrix: region.matrix, lower: held(region.lower), upper: held(region.upper) });
    if (completion) this.completions.set(k, completion);
    return completion !== undefined;
  }
}

function meetsConstraints({ matrix, lower, upper }: Region, plan: Float64Array): boolean {
  return matrix.every((row, i) => {
    const value = dot(row, plan);
    const excess = Math.max(lower[plan.length + i]! - value, value - upper[plan.length + i]!);
    return excess <= 0 || excess <= ROUNDING * row.values.reduce((sum, own) => sum + Math.abs(own), 0);
  });
}
