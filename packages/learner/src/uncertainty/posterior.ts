// Draws from the weights' posterior: uniform over directions beforehand, and each row then multiplies it by
// floor + the match of its cheapest alternative. Unlike a cone, that weighs doubtful evidence and possible outliers.
// The chain is a slice sampler, along axes that are stretched to the posterior's shape.
import { addDense, type Clock, dot, inner, type Random } from "@quantile-io/core/internal";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { choicesOf, costsOf, startsOf, type Table } from "../pools/table.js";
import { coordinatesOf, dimensionOf, type WeightSpace, weightsAt } from "../weights/space.js";

/** Fewer sweeps than these give a mean that is worse than the sharpened loss's own minimum. */
const LEAST_SWEEPS = 60;
const MOST_SWEEPS = 1500;
/** Shares of the sweeps: the stages of the burn-in, each with new axes, and the rest. */
const BURN_IN = [1 / 12, 1 / 6];
const KEPT = 0.75;
/** With fewer alternatives than these for a row, the chain would wander past the ones left out. */
const LEAST_KEPT = 8;

interface Axis {
  readonly direction: Float64Array;
  /** How each alternative's cost changes along it, and then each barrier's room. */
  readonly rates: Float64Array;
  /** Of the interval from which a step is drawn. */
  width: number;
}

export class Chain {
  private readonly point: Float64Array;
  private readonly costs: Float64Array;
  private readonly chosen: Int32Array;
  /** For each row, the steps along the present axis within which its choice stays. */
  private readonly from: Float64Array;
  private readonly to: Float64Array;

  private constructor(
    private readonly space: WeightSpace,
    private readonly rowStarts: Int32Array,
    /** The log-likelihood of each alternative's row, were it chosen. */
    private readonly logs: Float64Array,
    private readonly axes: Axis[],
    start: Float64Array,
    private readonly random: Random,
  ) {
    this.point = start;
    this.costs = new Float64Array(logs.length + space.barriers.length);
    for (const [a, { rates }] of axes.entries()) addDense(this.costs, rates, start[a]!);
    this.chosen = rowStarts.subarray(0, -1).map((_, k) => this.cheapest(k, axes[0]!.rates, 0));
    this.from = new Float64Array(this.chosen.length);
    this.to = new Float64Array(this.chosen.length);
  }

  /** `floors` and `counts` have one for each row, and a count of 0 leaves a row out. `undefined` where the budget allows no useful chain. */
  static from(
    table: Table,
    space: WeightSpace,
    weights: Float64Array,
    floors: Float64Array,
    counts: Float64Array,
    random: Random,
    work: number,
  ): Chain | undefined {
    const dimension = dimensionOf(space);
    const rows = [...floors.keys()].filter((k) => counts[k]! > 0);
    const most = Math.floor(work / (3 * LEAST_SWEEPS * dimension * rows.length));
    if (!space.axes || dimension - space.fixed.length < 2 || most < LEAST_KEPT || rows.length === 0) return undefined;

    const [costs, choices] = [costsOf(table, weights), choicesOf(table, weights)];
    const kept = rows.map((k) => {
      const all = Array.from(
        { length: table.rowStarts[k + 1]! - table.rowStarts[k]! },
        (_, at) => table.rowStarts[k]! + at,
      );
      const turn = (a: number): number =>
        table.matches[a]! > 0.1 ? -1 : (costs[a]! - costs[choices[k]!]!) / table.lengths[a]!;
      return all.length <= most ? all : all.sort((a, b) => turn(a) - turn(b)).slice(0, most);
    });
    const rowStarts = startsOf(kept.map(({ length }) => length));
    const logs = Float64Array.from(
      kept.flatMap((row, at) => row.map((a) => counts[rows[at]!]! * Math.log(floors[rows[at]!]! + table.matches[a]!))),
    );
    const alternatives = kept.flat();
    const axes = Array.from({ length: dimension }, (_, a): Axis => {
      const direction = new Float64Array(dimension).fill(1, a, a + 1);
      const along = weightsAt(space, direction);
      costsOf(table, along, costs);
      return {
        direction,
        rates: Float64Array.from([
          ...alternatives.map((at) => costs[at]!),
          ...space.barriers.map((barrier) => dot(barrier, along)),
        ]),
        width: 30,
      };
    });
    const start = coordinatesOf(space, weights);
    const stretch = Math.sqrt(dimension / inner(start, start));
    return Number.isFinite(stretch)
      ? new Chain(
          space,
          rowStarts,
          logs,
          axes,
          start.map((value) => value * stretch),
          random,
        )
      : undefined;
  }

  /** Lets the chain settle and fits its axes, and gives how many sweeps the rest of the budget buys. */
  async burnIn(work: number, clock: Clock): Promise<number> {
    const sweeps = this.sweepsFor(work);
    const settling = this.settling(sweeps);
    while (!clock.stopped && !settling.next().done) await clock.breathe();
    return Math.ceil(KEPT * sweeps);
  }

  /** The mean of the weights over some sweeps. */
  async mean(sweeps: number, clock: Clock): Promise<Float64Array> {
    const sum = this.point.slice();
    await this.run(sweeps, clock, () => addDense(sum, this.point, 1));
    return weightsAt(this.space, sum);
  }

  /** The weights after some more sweeps. */
  async draw(sweeps: number, clock: Clock): Promise<Float64Array> {
    await this.run(sweeps, clock, () => {});
    return weightsAt(this.space, this.point);
  }

  /** Up to `most` draws, evenly spaced after the burn-in. It does not pause, so it is for small budgets. */
  draws(most: number, work: number): Float64Array[] {
    const sweeps = this.sweepsFor(work);
    for (const _ of this.settling(sweeps));
    const stride = Math.ceil((KEPT * sweeps) / most);
    return Array.from({ length: Math.ceil((KEPT * sweeps) / stride) }, () => {
      for (let done = 0; done < stride; done++) this.sweep();
      return weightsAt(this.space, this.point);
    });
  }

  private sweepsFor(work: number): number {
    return Math.min(MOST_SWEEPS, Math.ceil(work / (3 * this.axes.length * this.costs.length)));
  }

  /** The burn-in, which yields after each sweep. */
  private *settling(sweeps: number): Generator<void> {
    let centre: Float64Array = this.costs;
    for (const share of BURN_IN) {
      this.reshape(centre);
      centre = new Float64Array(this.costs.length);
      const count = Math.ceil(share * sweeps);
      for (let done = 0; done < count; done++) {
        this.sweep(true);
        addDense(centre, this.costs, 1 / count);
        yield;
      }
    }
  }

  private async run(sweeps: number, clock: Clock, visit: () => void): Promise<void> {
    for (let done = 0; done < sweeps && !clock.stopped; done++) {
      this.sweep();
      visit();
      await clock.breathe();
    }
  }

  private sweep(adapt = false): void {
    for (const axis of this.axes) {
      const step = this.move(axis);
      if (adapt) axis.width = 0.8 * axis.width + 0.2 * 12 * Math.abs(step);
    }
  }

  private move({ direction, rates, width }: Axis): number {
    const { point, costs, chosen, from, to, logs, rowStarts, random } = this;
    // A slice under the normal density is a ball, whose chord is the roots of a quadratic.
    const square = inner(direction, direction);
    const middle = -inner(direction, point) / square;
    const half = Math.sqrt(middle * middle - (2 * Math.log(1 - random())) / square);
    const left = -width * random();
    let [low, high] = [Math.max(middle - half, left), Math.min(middle + half, left + width)];
    for (let b = logs.length; b < costs.length; b++) {
      const room = Math.max(0, costs[b]!);
      if (room + low * rates[b]! < 0) low = -room / rates[b]!;
      if (room + high * rates[b]! < 0) high = -room / rates[b]!;
    }
    for (let k = 0; k < chosen.length; k++) {
      const cost = costs[chosen[k]!]!;
      const rate = rates[chosen[k]!]!;
      let first = low;
      let last = high;
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) {
        const gap = costs[a]! - cost;
        const change = rates[a]! - rate;
        if (change > 0 && gap + first * change < 0) first = -gap / change;
        else if (change < 0 && gap + last * change < 0) last = -gap / change;
      }
      from[k] = first;
      to[k] = last;
    }
    const level = Math.log(1 - random());
    for (let tries = 0; tries < 30; tries++) {
      const step = low + (high - low) * random();
      let gain = 0;
      for (let k = 0; k < chosen.length; k++) {
        if (step < from[k]! || step > to[k]!) gain += logs[this.cheapest(k, rates, step)]! - logs[chosen[k]!]!;
      }
      if (gain >= level) {
        for (let k = 0; k < chosen.length; k++)
          if (step < from[k]! || step > to[k]!) chosen[k] = this.cheapest(k, rates, step);
        addDense(point, direction, step);
        addDense(costs, rates, step);
        return step;
      }
      if (step < 0) low = step;
      else high = step;
    }
    return 0;
  }

  private cheapest(row: number, rates: Float64Array, step: number): number {
    const { costs, rowStarts } = this;
    let best = rowStarts[row]!;
    let least = Infinity;
    for (let a = best; a < rowStarts[row + 1]!; a++) {
      const cost = costs[a]! + step * rates[a]!;
      if (cost < least) {
        best = a;
        least = cost;
      }
    }
    return best;
  }

  /** Makes the axes orthonormal in the curvature of a barrier against each change of choice that would cost a row. */
  private reshape(costs: Float64Array): void {
    const { axes, logs, rowStarts, chosen } = this;
    const curvature = axes.map((axis) => Float64Array.from(axes, (other) => inner(axis.direction, other.direction)));
    const add = (a: number, own: number | undefined): void => {
      const normal = Float64Array.from(axes, ({ rates }) => rates[a]! - (own === undefined ? 0 : rates[own]!));
      const gap = costs[a]! - (own === undefined ? 0 : costs[own]!);
      if (gap > 1e-9) for (let i = 0; i < axes.length; i++) addDense(curvature[i]!, normal, normal[i]! / gap ** 2);
    };
    chosen.forEach((own, k) => {
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) if (logs[a]! < logs[own]! - 1) add(a, own);
    });
    for (let b = logs.length; b < costs.length; b++) add(b, undefined);
    const lower = new CholeskyDecomposition(
      new Matrix(curvature.map((row, i) => row.map((_, j) => curvature[Math.min(i, j)]![Math.max(i, j)]!))),
    ).lowerTriangularMatrix;
    if (!lower.diag().every((pivot) => pivot > 0)) return;
    axes.forEach((axis, i) => {
      for (const part of ["direction", "rates"] as const) {
        for (let j = 0; j < i; j++) addDense(axis[part], axes[j]![part], -lower.get(i, j));
        addDense(axis[part], axis[part], 1 / lower.get(i, i) - 1);
      }
      axis.width = 30;
    });
  }
}
