// Draws from the weights' posterior: uniform over directions beforehand, and each row then multiplies it by
// floor + the match of its cheapest alternative. Unlike a cone, that weighs doubtful evidence and possible outliers.
// The chain is a slice sampler on the contenders, along axes that are stretched to the posterior's shape.
import { addDense, type Clock, inner, type Random } from "@quantile-io/core/internal";
import type { Table } from "../pools/table.js";
import { coordinatesOf, dimensionOf, type WeightSpace, weightsAt } from "../weights/space.js";
import { Contenders, type Contest } from "./contenders.js";
import { type Axis, plainAxes, SliceSampler } from "./slice-sampler.js";

/** Fewer sweeps than the least give a mean that is worse than the sharpened loss's own minimum. */
const SWEEPS = { least: 60, most: 500 };
/** Shares of the sweeps: the stages of the burn-in, each with new axes, and the rest. */
const BURN_IN = [1 / 12, 1 / 6];
const KEPT = 0.75;
/** A chain is made only where its budget is at least this for each row and dimension. */
const LEAST_WORK = 60;
/** The point is held against the whole table each time the sweeps have grown by this factor, or have read as much as it holds. */
const CHECKS = 1.6;
/**
 * A draw's log-likelihood varies by about the root of the dimension. Where the contenders flatter the point by more than
 * this share of that, they grow. Where they do by more than `back` besides, the chain also returns to its last check.
 */
const FLATTERY = { grow: 0.4, back: 8 };

export class Chain {
  private axes: Axis[];
  private contest: Contest;
  private sampler: SliceSampler;
  private done = 0;
  private checked: { readonly point: Float64Array; readonly done: number };

  private constructor(
    private readonly space: WeightSpace,
    private readonly contenders: Contenders,
    private readonly point: Float64Array,
    private readonly random: Random,
  ) {
    this.axes = plainAxes(point.length);
    this.contest = contenders.around(this.weights);
    this.sampler = this.newSampler();
    this.checked = { point: point.slice(), done: 0 };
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
    const rows = counts.filter((count) => count > 0).length;
    if (!space.axes || dimension - space.fixed.length < 2 || work < LEAST_WORK * dimension * rows || rows === 0)
      return undefined;
    const start = coordinatesOf(space, weights);
    const stretch = Math.sqrt(dimension / inner(start, start));
    if (!Number.isFinite(stretch)) return undefined;
    const point = start.map((value) => value * stretch);
    return new Chain(space, new Contenders(table, floors, counts, dimension), point, random);
  }

  /** Lets the chain settle and fits its axes, and gives how many sweeps the rest of the budget buys. */
  async burnIn(work: number, clock: Clock): Promise<number> {
    const settling = this.settling(work);
    while (!clock.stopped && !settling.next().done) await clock.breathe();
    return Math.ceil(KEPT * this.sweepsFor(work));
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
    return this.weights;
  }

  /** Up to `most` draws, evenly spaced after the burn-in. It does not pause, so it is for small budgets. */
  draws(most: number, work: number): Float64Array[] {
    for (const _ of this.settling(work));
    const sweeps = KEPT * this.sweepsFor(work);
    const stride = Math.ceil(sweeps / most);
    return Array.from({ length: Math.ceil(sweeps / stride) }, () => {
      for (let done = 0; done < stride; done++) this.sweep();
      return this.weights;
    });
  }

  private get weights(): Float64Array {
    return weightsAt(this.space, this.point);
  }

  private newSampler(): SliceSampler {
    return new SliceSampler(this.space, this.contest, this.axes, this.point, this.random);
  }

  private sweepsFor(work: number): number {
    return Math.max(SWEEPS.least, Math.min(SWEEPS.most, Math.ceil(work / this.sampler.work)));
  }

  /** The burn-in, which yields after each sweep. */
  private *settling(work: number): Generator<void> {
    let centre = this.point;
    for (const share of BURN_IN) {
      this.axes = this.sampler.axesAround(centre);
      this.sampler = this.newSampler();
      centre = new Float64Array(centre.length);
      const count = Math.ceil(share * this.sweepsFor(work));
      for (let done = 0; done < count; done++) {
        this.sweep(true);
        addDense(centre, this.point, 1 / count);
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
    this.sampler.sweep(adapt);
    const { contenders, point, checked } = this;
    const since = ++this.done - checked.done;
    if (this.done < CHECKS * checked.done && since * this.sampler.work < contenders.work) return;
    const { weights } = this;
    const excess = Math.abs(contenders.flattery(weights)) - FLATTERY.grow * Math.sqrt(point.length);
    if (excess > 0) {
      if (excess > FLATTERY.back) point.set(checked.point);
      this.contest = contenders.around(weights);
      this.sampler = this.newSampler();
    }
    this.checked = { point: point.slice(), done: this.done };
  }
}
