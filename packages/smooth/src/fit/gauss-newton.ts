// The loss near some parameters, as a quadratic whose matrix is Jᵀ W J plus the penalty's. Steps are found by conjugate
// gradients, which need only products with J.

import { addScaled, type Clock, dot, type Random } from "@quantile-io/core/internal";
import { conjugateGradients, type Iteration } from "../linear/conjugate-gradients.js";
import { factorDense, solveDense } from "../linear/dense-factor.js";
import type { Noise } from "./noise.js";
import type { Penalty, Square } from "./penalty.js";
import type { Response } from "./response.js";

const MOST_ITERATIONS = 40;
/** Conjugate gradients stop when an iteration's gain, times their number, is this share of the gain so far. */
const SETTLED = 0.1;
const FEWEST_ITERATIONS = 4;

export class GaussNewton {
  /** W, row by row. */
  readonly weights: readonly Float64Array[];
  /** Of the rows' loss alone. */
  private readonly gradient: Float64Array;
  /** Estimates of the diagonal of Jᵀ W J, and of its block among each variable's own parameters. */
  private readonly diagonal: Float64Array;
  private readonly blocks: readonly Float64Array[];
  private readonly blockSize: number;
  private readonly scratch: Float64Array;

  constructor(
    private readonly response: Response,
    private readonly noise: Noise,
    private readonly penalty: Penalty,
  ) {
    const { count, variables, bases, shape } = response.parameters;
    this.weights = response.rows.map(() => new Float64Array(variables));
    this.gradient = new Float64Array(count);
    this.diagonal = new Float64Array(count);
    this.blockSize = bases + Number(shape === "curved");
    this.blocks = Array.from({ length: variables }, () => new Float64Array(this.blockSize ** 2));
    this.scratch = new Float64Array(response.form.width);
  }

  /** Takes the quadratic at the response's accepted points. */
  update(random: Random): void {
    const { response, noise, weights } = this;
    this.gradient.fill(0);
    for (const [k, { point }] of response.rows.entries()) {
      noise.weigh(k, point.z, weights[k]!);
      this.addRowGradient(k, 1, this.gradient);
    }
    this.probe(random);
  }

  addRowGradient(k: number, factor: number, out: Float64Array): void {
    const { scratch } = this;
    const [weights, record, { z }] = [this.weights[k]!, this.noise.records[k]!, this.response.rows[k]!.point];
    for (let j = 0; j < weights.length; j++) scratch[j] = factor * weights[j]! * (z[j]! - record[j]!) || 0;
    this.response.addTransposed(k, scratch, out);
  }

  /** Jᵀ W J × change, plus the part of some squares. */
  times(change: Float64Array, squares: readonly Square[]): Float64Array {
    const { response } = this;
    const out = new Float64Array(change.length);
    for (let k = 0; k < this.weights.length; k++) {
      const weights = this.weights[k]!;
      const moves = response.times(k, change);
      for (let j = 0; j < weights.length; j++) moves[j]! *= weights[j]!;
      response.addTransposed(k, moves, out);
    }
    for (const { gradient, weight } of squares) addScaled(out, gradient, weight * dot(gradient, change));
    return out;
  }

  /** Levenberg and Marquardt's step. */
  async step(theta: Float64Array, squares: readonly Square[], damping: number, clock: Clock): Promise<Float64Array> {
    const { ridge, prior } = this.penalty;
    const added = ridge.map((weight, at) => weight + damping * (this.diagonal[at]! + 1));
    const precondition = this.preconditioner(added, squares);
    const residual = this.gradient.map((slope, at) => -slope - (ridge[at]! * (theta[at]! - prior[at]!) || 0));
    for (const { gradient, weight, error } of squares) addScaled(residual, gradient, -weight * error);

    const times = (direction: Float64Array): Float64Array => {
      const product = this.times(direction, squares);
      for (let at = 0; at < product.length; at++) product[at]! += added[at]! * direction[at]!;
      return product;
    };
    const isDone = ({ count, gain, gained }: Iteration): boolean =>
      count === MOST_ITERATIONS || (count >= FEWEST_ITERATIONS && count * gain < SETTLED * gained);
    return conjugateGradients({ times, precondition }, residual, isDone, clock);
  }

  /** For random signs s, the mean of (Jᵀ √W s)(Jᵀ √W s)ᵀ is Jᵀ W J. One draw for each row is enough to precondition. */
  private probe(random: Random): void {
    const { response, scratch, diagonal, blocks, blockSize } = this;
    const { variables, bases, anchors, count, attributes, starts } = response.parameters;
    const [own, factors] = [new Float64Array(count), new Float64Array(bases + 1)];
    const signs = Float64Array.from({ length: 2 * variables + response.rows.length }, () => (random() < 0.5 ? -1 : 1));
    diagonal.fill(0);
    for (const block of blocks) block.fill(0);
    for (const [k, { point, terms }] of response.rows.entries()) {
      const weights = this.weights[k]!;
      for (let j = 0; j < variables; j++) scratch[j] = signs[k + j]! * Math.sqrt(weights[j]!);
      own.fill(0);
      response.addTransposed(k, scratch, own);
      for (let at = 0; at < attributes; at++) diagonal[at]! += own[at]! * own[at]!;
      for (let at = starts.limits; at < count; at++) diagonal[at]! += own[at]! * own[at]!;
      factors.set(terms.basis);
      for (let j = 0; j < variables; j++) {
        const block = blocks[j]!;
        const square = scratch[j]! * scratch[j]!;
        factors[bases] = response.accepted[j]! * (point.z[j]! - anchors[j]!);
        for (let a = 0; a < blockSize; a++)
          for (let b = 0; b <= a; b++) block[a * blockSize + b]! += square * factors[a]! * factors[b]!;
      }
    }
    for (let j = 0; j < variables; j++)
      for (let a = 0; a < blockSize; a++) diagonal[attributes + a * variables + j] = blocks[j]![a * (blockSize + 1)]!;
  }

  /** Solves with each variable's block, and with the diagonal for the parameters that they share. */
  private preconditioner(added: Float64Array, squares: readonly Square[]): (residual: Float64Array) => Float64Array {
    const { blockSize, diagonal } = this;
    const { variables, attributes } = this.response.parameters;
    const extra = added.slice();
    for (const { gradient, weight, isPin } of squares)
      if (!isPin) for (const [t, at] of gradient.columns.entries()) extra[at]! += weight * gradient.values[t]! ** 2;
    const factors = this.blocks.map((block, j) => {
      const factor = block.slice();
      for (let a = 0; a < blockSize; a++) factor[a * (blockSize + 1)]! += extra[attributes + a * variables + j]!;
      factorDense(factor, blockSize);
      return factor;
    });
    const part = new Float64Array(blockSize);
    return (residual) => {
      const out = residual.map((value, at) => value / (diagonal[at]! + extra[at]!));
      for (let j = 0; j < variables; j++) {
        for (let a = 0; a < blockSize; a++) part[a] = residual[attributes + a * variables + j]!;
        solveDense(factors[j]!, blockSize, part);
        for (let a = 0; a < blockSize; a++) out[attributes + a * variables + j] = part[a]!;
      }
      return out;
    };
  }
}
