// A slice sampler for a standard normal density times each row's likelihood, which changes only with the row's choice.
import { addDense, dot, inner, type Random } from "@quantile-io/core/internal";
import { addLowerSquare, cholesky } from "../linear/cholesky.js";
import { costsOf } from "../pools/table.js";
import { type WeightSpace, weightsAt } from "../weights/space.js";
import type { Contest } from "./contenders.js";

/** A step is drawn from an interval of this width at first, and then of about so many mean steps. */
const WIDTH = { first: 30, steps: 12 };
const MOST_TRIES = 30;

export interface Axis {
  readonly direction: Float64Array;
  /** Of the interval from which a step is drawn. */
  width: number;
}

export const plainAxes = (dimension: number): Axis[] =>
  Array.from({ length: dimension }, (_, a) => ({
    direction: new Float64Array(dimension).fill(1, a, a + 1),
    width: WIDTH.first,
  }));

/** Moves a point of the whitened space, in place, along one axis at a time. */
export class SliceSampler {
  /** Where each row's alternatives start, for the rows that have any. It ends with their total. */
  private readonly starts: Int32Array;
  private readonly logs: Float64Array;
  /** What each alternative costs at the point, and then each barrier's room. */
  private readonly costs: Float64Array;
  /** How those change along each axis. */
  private readonly rates: Float64Array[];
  private readonly chosen: Int32Array;
  /** For each row, the steps along the present axis within which its choice stays. */
  private readonly from: Float64Array;
  private readonly to: Float64Array;

  constructor(
    private readonly space: WeightSpace,
    private readonly contest: Contest,
    private readonly axes: readonly Axis[],
    private readonly point: Float64Array,
    private readonly random: Random,
  ) {
    this.starts = contest.table.rowStarts.filter((start, k, all) => start !== all[k + 1]);
    this.logs = contest.logs;
    this.costs = this.costsAt(point);
    this.rates = axes.map(({ direction }) => this.costsAt(direction));
    this.chosen = this.starts.subarray(1).map((_, k) => this.cheapest(k, this.costs, 0));
    this.from = new Float64Array(this.chosen.length);
    this.to = new Float64Array(this.chosen.length);
  }

  /** The numbers that one sweep reads. */
  get work(): number {
    return this.axes.length * this.costs.length;
  }

  /** With `adapt`, each axis's width follows its steps. */
  sweep(adapt: boolean): void {
    for (let at = 0; at < this.axes.length; at++) {
      const axis = this.axes[at]!;
      const step = this.move(axis, this.rates[at]!);
      if (adapt) axis.width = 0.8 * axis.width + 0.2 * WIDTH.steps * Math.abs(step);
    }
  }

  /**
   * Axes that are orthonormal in the curvature, at a centre, of a barrier against each change of choice that would cost a
   * row.
   */
  axesAround(centre: Float64Array): Axis[] {
    const { axes, logs, starts, chosen, rates } = this;
    const size = axes.length;
    const costs = this.costsAt(centre);
    const curvature = new Float64Array(
      axes.flatMap((one) => axes.map((other) => inner(one.direction, other.direction))),
    );
    const normal = new Float64Array(size);
    const add = (a: number, own?: number): void => {
      const gap = costs[a]! - (own === undefined ? 0 : costs[own]!);
      if (!(gap > 1e-9)) return;
      for (let i = 0; i < size; i++) normal[i] = (rates[i]![a]! - (own === undefined ? 0 : rates[i]![own]!)) / gap;
      addLowerSquare(curvature, normal);
    };
    chosen.forEach((own, k) => {
      for (let a = starts[k]!; a < starts[k + 1]!; a++) if (logs[a]! < logs[own]! - 1) add(a, own);
    });
    for (let b = logs.length; b < costs.length; b++) add(b);
    const lower = cholesky(curvature);
    if (axes.some((_, i) => lower[i * size + i] === 0)) return [...axes];
    const shaped: Axis[] = [];
    for (const [i, axis] of axes.entries()) {
      const direction = axis.direction.slice();
      for (let j = 0; j < i; j++) addDense(direction, shaped[j]!.direction, -lower[i * size + j]!);
      shaped.push({ direction: direction.map((value) => value / lower[i * size + i]!), width: WIDTH.first });
    }
    return shaped;
  }

  private costsAt(u: Float64Array): Float64Array {
    const { space, logs } = this;
    const weights = weightsAt(space, u);
    const costs = new Float64Array(logs.length + space.barriers.length);
    costsOf(this.contest.table, weights, costs, 0, logs.length);
    for (let b = 0; b < space.barriers.length; b++) costs[logs.length + b] = dot(space.barriers[b]!, weights);
    return costs;
  }

  private move({ direction, width }: Axis, rates: Float64Array): number {
    const { point, costs, logs, random } = this;
    // A slice under the normal density is a ball, whose chord is the roots of a quadratic.
    const square = inner(direction, direction);
    const middle = -inner(direction, point) / square;
    const half = Math.sqrt(middle * middle - (2 * Math.log(1 - random())) / square);
    const left = -width * random();
    let low = Math.max(middle - half, left);
    let high = Math.min(middle + half, left + width);
    for (let b = logs.length; b < costs.length; b++) {
      const room = Math.max(0, costs[b]!);
      if (room + low * rates[b]! < 0) low = -room / rates[b]!;
      if (room + high * rates[b]! < 0) high = -room / rates[b]!;
    }
    this.findChanges(rates, low, high);
    const level = Math.log(1 - random());
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const step = low + (high - low) * random();
      if (this.gainAt(rates, step) >= level) {
        this.take(rates, step);
        addDense(point, direction, step);
        return step;
      }
      if (step < 0) low = step;
      else high = step;
    }
    return 0;
  }

  /** The ratio test for each row, within an interval of steps. */
  private findChanges(rates: Float64Array, low: number, high: number): void {
    const { costs, chosen, from, to, starts } = this;
    for (let k = 0, a = 0; k < chosen.length; k++) {
      const cost = costs[chosen[k]!]!;
      const rate = rates[chosen[k]!]!;
      let first = low;
      let last = high;
      for (const end = starts[k + 1]!; a < end; a++) {
        const gap = costs[a]! - cost;
        const change = rates[a]! - rate;
        if (gap + first * change < 0 && change > 0) first = -gap / change;
        else if (gap + last * change < 0 && change < 0) last = -gap / change;
      }
      from[k] = first;
      to[k] = last;
    }
  }

  private gainAt(rates: Float64Array, step: number): number {
    const { chosen, from, to, logs } = this;
    let gain = 0;
    for (let k = 0; k < chosen.length; k++)
      if (step < from[k]! || step > to[k]!) gain += logs[this.cheapest(k, rates, step)]! - logs[chosen[k]!]!;
    return gain;
  }

  private take(rates: Float64Array, step: number): void {
    const { chosen, from, to } = this;
    for (let k = 0; k < chosen.length; k++)
      if (step < from[k]! || step > to[k]!) chosen[k] = this.cheapest(k, rates, step);
    addDense(this.costs, rates, step);
  }

  private cheapest(row: number, rates: Float64Array, step: number): number {
    const { costs, starts } = this;
    let best = starts[row]!;
    let least = Infinity;
    for (let a = best, end = starts[row + 1]!; a < end; a++) {
      const cost = costs[a]! + step * rates[a]!;
      if (cost < least) {
        best = a;
        least = cost;
      }
    }
    return best;
  }
}
