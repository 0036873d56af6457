import { dot, type SparseVector } from "@quantile-io/core/internal";
import { tolerances } from "@quantile-io/geometry/internal";
import type { Dataset, Example } from "./dataset.js";
import { stepped } from "./neighbours.js";
import { type Noise, surprise } from "./noise.js";

/** A decision that was open to the maker of an example. */
export interface Alternative {
  /** From the pool's origin. */
  readonly step: SparseVector;
  /** Its product with the weights is what the step costs. */
  readonly gradient: SparseVector;
  /** The step's, in the variables' sizes. */
  readonly length: number;
  /** False for a point that no cost has as its only optimum. It may lie near the example just by following its noise. */
  readonly isVertex: boolean;
  /** The negative log-likelihood of the example, were this the decision behind it. */
  misfit: number;
  /** Whether its neighbours have been looked for. */
  isExpanded: boolean;
}

/** The alternatives that are known for one example. */
export class Pool {
  private byKey = new Map<number, Alternative>();
  private errors!: Float64Array;
  private originMisfit = 0;
  /** A row whose every alternative has a larger misfit than this is no noisy optimum of any cost. */
  private cutoff = 0;

  /** Steps are sparse where the origin is near the example. */
  constructor(
    private readonly dataset: Dataset,
    readonly example: Example,
    private readonly origin: Float64Array,
    noise: Noise,
  ) {
    this.setNoise(noise);
  }

  get alternatives(): Alternative[] {
    return [...this.byKey.values()];
  }

  /** The vertex that is likeliest to be behind the example. */
  get nearest(): Alternative {
    return this.least(({ misfit, isVertex }) => (isVertex ? misfit : Number.MAX_VALUE));
  }

  cheapest(weights: Float64Array): Alternative {
    return this.least(({ gradient }) => dot(gradient, weights));
  }

  /** Gives each alternative's likelihood beside the best one's, or beside the cutoff where none comes near the example. */
  matcher(): (alternative: Alternative) => number {
    const reference = Math.min(this.least(({ misfit }) => misfit).misfit, this.cutoff);
    return ({ misfit }) => Math.exp(reference - misfit);
  }

  pointOf({ step }: Alternative): Float64Array {
    return stepped(this.origin, step);
  }

  /** The pool's alternative for a feasible decision, which is added unless it is there. */
  add(x: Float64Array, isVertex = true): Alternative {
    const { origin, dataset } = this;
    const key = dataset.keyOf(x);
    const known = this.byKey.get(key);
    if (known && (known.isVertex || !isVertex)) return known;
    const moved: number[] = [];
    for (let j = 0; j < x.length; j++) if (Math.abs(x[j]! - origin[j]!) > tolerances.slack) moved.push(j);
    const step = { columns: new Int32Array(moved), values: new Float64Array(moved.length) };
    for (let t = 0; t < moved.length; t++) step.values[t] = x[moved[t]!]! - origin[moved[t]!]!;
    const length = Math.sqrt(moved.reduce((sum, j, t) => sum + (step.values[t]! / dataset.sizes[j]!) ** 2, 0));
    const gradient = dataset.gradient(this.example.terms, step);
    const added = { step, gradient, length, isVertex, misfit: this.misfitOf(step), isExpanded: false };
    this.byKey.set(key, added);
    return added;
  }

  has(x: Float64Array): boolean {
    return this.byKey.has(this.dataset.keyOf(x));
  }

  setNoise(noise: Noise): void {
    const { example, origin } = this;
    this.errors = noise.of(example);
    this.originMisfit = origin.reduce((sum, value, j) => sum + this.surpriseAt(j, value), 0);
    // Each noisy value adds about two thirds to a misfit, give or take as much.
    const noisy = noise.countNoisy(example);
    this.cutoff = noisy + 4 * Math.sqrt(noisy) + 8;
    for (const alternative of this.byKey.values()) alternative.misfit = this.misfitOf(alternative.step);
  }

  /** Keeps about `count`: the likeliest few, and those that the least turn of any of the weights would make optimal. */
  trim(count: number, mixture: readonly Float64Array[]): void {
    if (this.byKey.size <= count) return;
    const ranked = (rank: (alternative: Alternative) => number, kept: number): Alternative[] =>
      this.alternatives
        .map((alternative) => ({ alternative, rank: rank(alternative) }))
        .sort((a, b) => a.rank - b.rank)
        .slice(0, Math.ceil(kept))
        .map(({ alternative }) => alternative);
    const kept = new Set([this.nearest, ...ranked(({ misfit }) => misfit, mixture.length > 0 ? count / 8 : count)]);
    for (const weights of mixture) {
      const level = dot(this.nearest.gradient, weights);
      const turn = (alternative: Alternative): number =>
        (dot(alternative.gradient, weights) - level) / (alternative.length || 1);
      for (const alternative of [this.cheapest(weights), ...ranked(turn, count / mixture.length)])
        kept.add(alternative);
    }
    this.byKey = new Map([...this.byKey].filter(([, alternative]) => kept.has(alternative)));
  }

  private least(measure: (alternative: Alternative) => number): Alternative {
    let [best, lowest]: [Alternative | undefined, number] = [undefined, Infinity];
    for (const alternative of this.byKey.values()) {
      const value = measure(alternative);
      if (value < lowest || !best) [best, lowest] = [alternative, value];
    }
    return best!;
  }

  private misfitOf({ columns, values }: SparseVector): number {
    let misfit = this.originMisfit;
    for (let t = 0; t < columns.length; t++) {
      const j = columns[t]!;
      misfit += this.surpriseAt(j, this.origin[j]! + values[t]!) - this.surpriseAt(j, this.origin[j]!);
    }
    return misfit;
  }

  private surpriseAt(column: number, value: number): number {
    return surprise((value - this.example.values[column]!) / this.errors[column]!) || 0;
  }
}
