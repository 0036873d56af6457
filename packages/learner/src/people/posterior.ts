// A person's varying weights are the mean plus L z, where z is standard normal. Their posterior over z is found by
// importance sampling, from the normal distribution that matches it at its mode.
import { addDense, inner } from "@quantile-io/core/internal";
import { addSquare, cholesky, solved, solveUpper, transformed } from "../linear/cholesky.js";
import { amountsOf, type ChoiceSets, costsAt } from "../logit/choice-sets.js";
import { toChances } from "../logit/likelihood.js";
import type { Taste } from "./taste.js";

/** The normal distribution from which everyone's weights are drawn. */
export interface Population {
  /** The mean of every weight. */
  readonly weights: Float64Array;
  /** The positions of the weights that vary. */
  readonly varying: readonly number[];
  /** L, the Cholesky factor of their covariance. */
  readonly factor: Float64Array;
}

/** Expectations over one person's posterior. */
export interface Posterior {
  /** Of the person's rows, with z integrated out. */
  readonly logLikelihood: number;
  /** Of z, and of z zᵀ. */
  readonly mean: Float64Array;
  readonly squares: Float64Array;
  /** Of the negative log-likelihood's gradient over L. */
  readonly factorGradient: Float64Array;
}

/** The draws lie this much wider than the curvature at the mode says, since a logit's posterior is skewed. */
const WIDENING = 1.1;
const MODE = { steps: 30, halvings: 20, tolerance: 1e-3 };

/** The posteriors of any people under one population. */
export class Posteriors {
  /** By alternative: its cost under the mean weights, and its chance as the last call for its row expected it. */
  readonly costs: Float64Array;
  readonly chances: Float64Array;
  /** By alternative: what each entry of z adds to its cost. */
  private readonly loadings: Float64Array;
  private readonly size: number;

  /** `amounts` are those of the varying weights. */
  constructor(
    private readonly sets: ChoiceSets,
    private readonly population: Population,
    readonly amounts = amountsOf(sets, population.varying),
  ) {
    const { weights, varying, factor } = population;
    const size = varying.length;
    this.size = size;
    this.costs = costsAt(sets, weights);
    this.chances = new Float64Array(this.costs.length);
    this.loadings = new Float64Array(amounts.length);
    for (let at = 0; at < amounts.length; at += size) {
      for (let i = 0; i < size; i++)
        for (let j = 0; j <= i; j++) this.loadings[at + j]! += amounts[at + i]! * factor[i * size + j]!;
    }
  }

  /** Takes one person's rows. */
  of(rows: readonly number[], counts: Float64Array, draws: readonly Float64Array[]): Posterior {
    const { size, amounts } = this;
    const { rowStarts, taken } = this.sets;
    const width = rows.reduce((sum, k) => sum + rowStarts[k + 1]! - rowStarts[k]!, 0);
    const { mode, root } = this.modeOf(rows, counts, new Float64Array(width));
    const chances = new Float64Array(draws.length * width);
    const points = new Float64Array(draws.length * size);
    const shares = Float64Array.from(draws, (draw, r) => {
      const z = points.subarray(r * size, (r + 1) * size);
      z.set(draw);
      solveUpper(root, z);
      for (let i = 0; i < size; i++) z[i] = mode[i]! + WIDENING * z[i]!;
      return this.lossAt(z, rows, counts, chances, r * width) - inner(draw, draw) / 2;
    });
    let logLikelihood = toChances(shares, 0, shares.length) - Math.log(shares.length);
    for (let i = 0; i < size; i++) logLikelihood += Math.log(WIDENING / root[i * size + i]!);

    const [mean, squares] = [new Float64Array(size), new Float64Array(size * size)];
    for (const [r, share] of shares.entries()) {
      addDense(mean, points.subarray(r * size, (r + 1) * size), share);
      addSquare(squares, points.subarray(r * size, (r + 1) * size), share);
    }
    const [factorGradient, together] = [new Float64Array(size * size), new Float64Array(size)];
    let place = 0;
    for (const k of rows) {
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++, place++) {
        let expected = 0;
        together.fill(0);
        for (let r = 0; r < shares.length; r++) {
          const part = shares[r]! * chances[r * width + place]!;
          expected += part;
          for (let j = 0; j < size; j++) together[j]! += part * points[r * size + j]!;
        }
        this.chances[a] = expected;
        for (let j = 0; j < size; j++) {
          const residual = counts[k]! * ((a === taken[k] ? mean[j]! : 0) - together[j]!);
          for (let i = 0; i < size; i++) factorGradient[i * size + j]! += amounts[a * size + i]! * residual;
        }
      }
    }
    return { logLikelihood, mean, squares, factorGradient };
  }

  /** The posterior's mean and covariance, in the weights' own units. */
  tasteOf({ mean, squares }: Pick<Posterior, "mean" | "squares">): Taste {
    const { size } = this;
    const { factor } = this.population;
    const covariance = squares.slice();
    addSquare(covariance, mean, -1);
    const offset = mean.map((_, i) => inner(factor.subarray(i * size, (i + 1) * size), mean));
    return { offset, covariance: transformed(covariance, factor) };
  }

  /** The negative log of the posterior's density, up to a constant. The rows' chances are written from `start` on. */
  private lossAt(
    z: Float64Array,
    rows: readonly number[],
    counts: Float64Array,
    chances: Float64Array,
    start: number,
  ): number {
    const { size, costs, loadings } = this;
    const { rowStarts, taken } = this.sets;
    let [loss, place] = [inner(z, z) / 2, start];
    for (const k of rows) {
      const first = place;
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) {
        let cost = costs[a]!;
        for (let i = 0; i < size; i++) cost += loadings[a * size + i]! * z[i]!;
        chances[place++] = cost;
      }
      loss += counts[k]! * (chances[first + taken[k]! - rowStarts[k]!]! + toChances(chances, first, place));
    }
    return loss;
  }

  /** By Newton's method. `root` is the Cholesky factor of the Hessian. */
  private modeOf(
    rows: readonly number[],
    counts: Float64Array,
    chances: Float64Array,
  ): { mode: Float64Array; root: Float64Array } {
    let mode = new Float64Array(this.size);
    let loss = this.lossAt(mode, rows, counts, chances, 0);
    for (let steps = 1; ; steps++) {
      const { gradient, hessian } = this.slopesAt(mode, rows, counts, chances);
      const root = cholesky(hessian);
      const step = solved(root, gradient);
      const [from, before] = [mode, loss];
      if (inner(gradient, step) < MODE.tolerance || steps === MODE.steps) {
        return { mode: from.map((value, i) => value - step[i]!), root };
      }
      for (let halvings = 0; halvings < MODE.halvings && !(loss < before); halvings++) {
        mode = from.map((value, i) => value - step[i]! / 2 ** halvings);
        loss = this.lossAt(mode, rows, counts, chances, 0);
      }
    }
  }

  private slopesAt(
    z: Float64Array,
    rows: readonly number[],
    counts: Float64Array,
    chances: Float64Array,
  ): { gradient: Float64Array; hessian: Float64Array } {
    const { size, loadings } = this;
    const { rowStarts, taken } = this.sets;
    const [gradient, hessian, expected] = [z.slice(), new Float64Array(size * size), new Float64Array(size)];
    let place = 0;
    for (const k of rows) {
      expected.fill(0);
      for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++, place++) {
        for (let i = 0; i < size; i++) {
          const part = chances[place]! * loadings[a * size + i]!;
          expected[i]! += part;
          for (let j = 0; j <= i; j++) hessian[i * size + j]! += counts[k]! * part * loadings[a * size + j]!;
        }
      }
      for (let i = 0; i < size; i++) gradient[i]! += counts[k]! * (loadings[taken[k]! * size + i]! - expected[i]!);
      addSquare(hessian, expected, -counts[k]!);
    }
    for (let i = 0; i < size; i++) hessian[i * size + i]! += 1;
    return { gradient, hessian };
  }
}
