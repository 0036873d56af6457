// How far the weights could be off. The loss is no likelihood, so this is the sandwich H⁻¹ (Σ g gᵀ + ridge) H⁻¹, in which
// each g is the gradient of some rows that are independent of the others.
import { type Clock, inner, normal, type Random } from "@quantile-io/core/internal";
import type { FenchelYoung, Setting } from "./fenchel-young.js";

/** The rows of one g, each with the factor of its own gradient. */
export type Block = readonly { readonly row: number; readonly factor: number }[];

/** The share of a right side that conjugate gradients may leave. */
const PRECISION = { covariance: 1e-4, draw: 1e-2 };

export class Sandwich {
  private constructor(
    private readonly loss: FenchelYoung,
    private readonly weights: Float64Array,
    private readonly setting: Setting,
    private readonly blocks: readonly Block[],
  ) {}

  /** Nothing where the clock stopped it. It holds until the loss is used with other weights. */
  static async at(
    loss: FenchelYoung,
    weights: Float64Array,
    { blocks, ...setting }: Setting & { readonly blocks: readonly Block[] },
    clock: Clock,
  ): Promise<Sandwich | undefined> {
    return (await loss.gradient(weights, setting, clock)) && new Sandwich(loss, weights, setting, blocks);
  }

  /** Between the weights at these positions, row by row. Nothing where the clock stopped it. */
  async covariance(positions: readonly number[], clock: Clock): Promise<number[][] | undefined> {
    const { loss, weights, setting } = this;
    const columns: Float64Array[] = [];
    for (const at of positions) {
      const unit = new Float64Array(weights.length).fill(1, at, at + 1);
      columns.push(await loss.solve(unit, setting, PRECISION.covariance, clock));
    }
    if (clock.stopped) return undefined;
    const ridges = loss.terms.ridges(setting.ridge);
    const covariance = columns.map((one) =>
      columns.map((other) => ridges.reduce((sum, ridge, at) => sum + ridge * one[at]! * other[at]!, 0)),
    );
    for (const block of this.blocks) {
      const gradient = new Float64Array(weights.length);
      for (const { row, factor } of block) loss.addGradient(row, weights, factor, gradient);
      const moves = columns.map((column) => inner(column, gradient));
      for (const [a, line] of covariance.entries()) for (const b of line.keys()) line[b]! += moves[a]! * moves[b]!;
    }
    return covariance;
  }

  /** Weights from the normal distribution with that covariance. */
  async draw(random: Random, clock: Clock): Promise<Float64Array> {
    const { loss, weights, setting } = this;
    const push = loss.terms.ridges(setting.ridge).map((ridge) => Math.sqrt(ridge) * normal(random));
    for (const block of this.blocks) {
      const size = normal(random);
      for (const { row, factor } of block) loss.addGradient(row, weights, size * factor, push);
    }
    const move = await loss.solve(push, setting, PRECISION.draw, clock);
    return weights.map((weight, at) => weight + move[at]!);
  }
}
