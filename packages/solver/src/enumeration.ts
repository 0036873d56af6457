// Implicit enumeration, which ends a branch whose columns are all whole without another LP. For any multipliers y of the
// rows, cost · x = (cost − yA) · x + y · Ax. Each term has a least value within the limits, and their sum is a bound.
import type { Incumbent } from "./incumbent.js";
import type { Limits } from "./program.js";
import { allowance, tolerances } from "./tolerances.js";
import type { WorkingProgram } from "./working-program.js";

/** Rows that one enumeration may read. That takes about as long as a few small LPs. */
const MOST_WORK = 20_000;

/** The log of the most points that are worth enumerating. */
export const MOST_POINTS = 25;

export function reducedCosts({ cost, rows }: WorkingProgram, duals: Float64Array): Float64Array {
  const reduced = cost.slice();
  rows.forEach(({ columns, values }, i) => {
    for (let k = 0; duals[i] !== 0 && k < columns.length; k++) reduced[columns[k]!]! -= duals[i]! * values[k]!;
  });
  return reduced;
}

/** The log of the number of points within some limits. Infinity where a column that can move is continuous. */
export function logPoints({ integers }: WorkingProgram, { lower, upper }: Limits): number {
  let [moving, sum] = [0, 0];
  for (let j = 0; j < lower.length; j++) if (lower[j] !== upper[j]) moving++;
  for (const j of integers) {
    if (lower[j] === upper[j]) continue;
    moving--;
    sum += Math.log(1 + upper[j]! - lower[j]!);
  }
  return moving === 0 ? sum : Infinity;
}

/** One search of the points within some limits, of which there must be finitely many. */
export class Enumeration {
  private readonly x: Float64Array;
  private readonly reduced: Float64Array;
  /** The columns that can move, with those that cost most to move first. */
  private readonly order: number[];
  /** For each of those in turn, its coefficient in each row. */
  private readonly coefficients: Float64Array;
  /** For each depth and row, the least and the most that the row's sum can still be. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  /** For each row, how far its sum may pass a limit. */
  private readonly forgiven: Float64Array;
  /** The columns' part of the bound before any is set, less what rounding may add to a bound. */
  private readonly start: number;
  private work = 0;

  constructor(
    private readonly program: WorkingProgram,
    private readonly incumbent: Incumbent,
    private readonly limits: Limits,
    private readonly duals: Float64Array,
  ) {
    const reduced = reducedCosts(program, duals);
    this.reduced = reduced;
    const { lower, upper } = limits;
    const { rows, integers, cost } = program;
    this.x = lower.slice();
    this.order = integers.filter((j) => lower[j] !== upper[j]);
    this.order.sort((i, j) => Math.abs(reduced[j]!) - Math.abs(reduced[i]!));
    this.coefficients = new Float64Array(this.order.length * rows.length);
    this.least = new Float64Array(this.coefficients.length + rows.length);
    this.most = new Float64Array(this.least.length);
    this.forgiven = new Float64Array(rows.length);

    const sizeOf = (j: number): number => Math.max(-lower[j]!, upper[j]!);
    let [start, terms] = [0, 0];
    for (let j = 0; j < cost.length; j++) {
      start += Math.min(reduced[j]! * lower[j]!, reduced[j]! * upper[j]!);
      terms += Math.abs(cost[j]!) * sizeOf(j);
    }
    rows.forEach(({ columns, values, unit }, i) => {
      let magnitude = 0;
      for (let k = 0; k < columns.length; k++) {
        const j = columns[k]!;
        const value = values[k]!;
        this.least[i]! += Math.min(value * lower[j]!, value * upper[j]!);
        this.most[i]! += Math.max(value * lower[j]!, value * upper[j]!);
        magnitude += Math.abs(value) * sizeOf(j);
        if (lower[j] !== upper[j]) this.coefficients[this.order.indexOf(j) * rows.length + i] = value;
      }
      this.forgiven[i] = allowance(unit, magnitude);
      terms += Math.abs(duals[i]!) * magnitude;
    });
    this.start = start - tolerances.rounding * terms;
  }

  /** Offers the incumbent every point that could beat it. False where that is too much work. */
  run(): boolean {
    return this.visit(0, this.start);
  }

  /** `bound` is the columns' part, with those before `depth` set. */
  private visit(depth: number, bound: number): boolean {
    const { x, order, incumbent, limits } = this;
    if (depth === order.length) {
      incumbent.offer(x);
      return true;
    }
    const j = order[depth]!;
    const price = Math.abs(this.reduced[j]!);
    const isUpwards = this.reduced[j]! >= 0;
    for (let steps = 0; steps <= limits.upper[j]! - limits.lower[j]!; steps++) {
      this.work += this.forgiven.length;
      if (this.work > MOST_WORK) return false;
      x[j] = isUpwards ? limits.lower[j]! + steps : limits.upper[j]! - steps;
      const raised = bound + price * steps;
      if (raised + this.narrow(depth, j) < incumbent.cutoff && !this.visit(depth + 1, raised)) return false;
    }
    return true;
  }

  /** Narrows the rows' sums for the next depth, now that a column is set. Gives their part of the bound, or infinity where one is broken. */
  private narrow(depth: number, column: number): number {
    const { coefficients, least, most, forgiven, duals } = this;
    const { rows } = this.program;
    const above = this.x[column]! - this.limits.lower[column]!;
    const below = this.x[column]! - this.limits.upper[column]!;
    let bound = 0;
    for (let i = 0, at = depth * rows.length; i < rows.length; i++, at++) {
      const { lower, upper } = rows[i]!;
      const value = coefficients[at]!;
      const low = least[at]! + value * (value > 0 ? above : below);
      const high = most[at]! + value * (value > 0 ? below : above);
      if (low > upper + forgiven[i]! || high < lower - forgiven[i]!) return Infinity;
      least[at + rows.length] = low;
      most[at + rows.length] = high;
      bound += duals[i]! * (duals[i]! > 0 ? Math.max(low, lower) : Math.min(high, upper));
    }
    return bound;
  }
}
