import { lowest, type SparseVector } from "@quantile-io/core/internal";
import { combined, keyOf, signatureOf, valueAt } from "../decisions.js";
import type { Decision } from "../forward.js";
import { kernelOf, misfitOfKernel, type Noise } from "../noise/noise.js";
import type { Example } from "../task.js";
import type { Costs } from "../terms/costs.js";
import { SparseRows } from "./sparse-rows.js";

/** A decision that was open to whoever made an example, by its position in the example's pool. Trimming changes it. */
export type Alternative = number;

/** What all pools measure steps by. */
export interface Measures {
  readonly costs: Costs;
  readonly sizes: Float64Array;
}

/** Of the alternatives that trimming keeps, this share is kept for lying near the example. */
const KEPT_FOR_NEARNESS = 1 / 8;
/** A product within this factor of 1 can take one more without overflow. */
const SAFE_RATIO = 1e100;

/** The alternatives that are known for one example. Each list has one entry for each. */
export class Pool<Case = unknown> {
  /** Each one's product with the weights is what its step costs. */
  gradients = new SparseRows();
  /** The steps', in the variables' sizes. */
  lengths: number[] = [];
  /** The negative log-likelihood of the example, were this the decision behind it. */
  misfits: number[] = [];
  /** False for a point that no cost has as its only optimum. It may lie near the example just by following its noise. */
  isVertex: boolean[] = [];
  /** Whether its neighbours have been looked for. */
  isExpanded: boolean[] = [];
  /** From the origin. */
  private steps = new SparseRows();
  private signatures: number[] = [];
  private byKey = new Map<number, Alternative>();
  private readonly originSignature: number;
  private originMisfit = 0;
  private mostMisfit = 0;

  /** Steps are sparse where the origin is near the example. */
  constructor(
    private readonly measures: Measures,
    readonly example: Example<Case>,
    readonly origin: Decision,
    private noise: Noise,
  ) {
    this.originSignature = signatureOf(origin);
    this.measure();
  }

  get size(): number {
    return this.lengths.length;
  }

  get alternatives(): Alternative[] {
    return this.lengths.map((_, a) => a);
  }

  /** The vertex that is likeliest to be behind the example. */
  get nearest(): Alternative {
    const { misfits, isVertex } = this;
    let best = 0;
    for (let a = 1; a < misfits.length; a++)
      if (isVertex[a] && (!isVertex[best] || misfits[a]! < misfits[best]!)) best = a;
    return best;
  }

  cheapest(weights: Float64Array): Alternative {
    let best = 0;
    let least = Infinity;
    for (let a = 0; a < this.gradients.count; a++) {
      const cost = this.gradients.dot(a, weights);
      if (cost >= least) continue;
      best = a;
      least = cost;
    }
    return best;
  }

  /** Gives each alternative's likelihood beside the best one's, or beside the noise's limit where none comes near. */
  matcher(): (alternative: Alternative) => number {
    const { misfits } = this;
    let reference = this.mostMisfit;
    for (let a = 0; a < misfits.length; a++) if (misfits[a]! < reference) reference = misfits[a]!;
    return (alternative) => Math.exp(reference - misfits[alternative]!);
  }

  decisionOf(alternative: Alternative): Decision {
    return this.lengths[alternative] === 0 ? this.origin : combined(this.origin, this.steps.at(alternative));
  }

  /** That of the alternative's decision. */
  signatureOf(alternative: Alternative): number {
    return this.originSignature + this.signatures[alternative]!;
  }

  /** Whether it holds the decision with this signature. */
  has(signature: number): boolean {
    return this.byKey.has(keyOf(signature - this.originSignature));
  }

  /** The pool's alternative for a feasible decision, which is added unless it is there. */
  add(decision: Decision, isVertex = true): Alternative {
    const step = combined(decision, this.origin, -1);
    const signature = signatureOf(step);
    return this.known(signature, isVertex) ?? this.keep(step, signature, isVertex);
  }

  /** The same for the decisions that lie a step from an alternative. */
  addSteps(from: Alternative, steps: readonly SparseVector[], isVertex = true): void {
    const start = this.steps.at(from);
    for (const step of steps) {
      const signature = this.signatures[from]! + signatureOf(step);
      if (this.known(signature, isVertex) === undefined)
        this.keep(start.columns.length === 0 ? step : combined(start, step), signature, isVertex);
    }
  }

  setNoise(noise: Noise): void {
    if (noise === this.noise) return;
    this.noise = noise;
    this.measure();
  }

  /** A pool that grows by itself from here on. */
  copy(): Pool<Case> {
    const copy = new Pool(this.measures, this.example, this.origin, this.noise);
    [copy.steps, copy.gradients, copy.byKey] = [this.steps.copy(), this.gradients.copy(), new Map(this.byKey)];
    copy.takeLists(this, (list) => list.slice());
    return copy;
  }

  /** Keeps about `count`: the likeliest few, and those that the least turn of any of the weights would make optimal. */
  trim(count: number, mixture: readonly Float64Array[]): void {
    if (this.size <= count) return;
    const { alternatives, nearest, gradients, lengths, misfits } = this;
    const nearCount = Math.ceil(mixture.length > 0 ? KEPT_FOR_NEARNESS * count : count);
    const wanted = new Set([nearest, ...lowest(alternatives, (a) => misfits[a]!, nearCount)]);
    for (const weights of mixture) {
      const level = gradients.dot(nearest, weights);
      const turn = (a: Alternative): number => (gradients.dot(a, weights) - level) / (lengths[a] || 1);
      wanted.add(this.cheapest(weights));
      for (const alternative of lowest(alternatives, turn, Math.ceil(count / mixture.length))) wanted.add(alternative);
    }
    const kept = alternatives.filter((a) => wanted.has(a));
    [this.steps, this.gradients] = [this.steps.picked(kept), gradients.picked(kept)];
    this.takeLists(this, (list) => kept.map((a) => list[a]!));
    this.byKey = new Map(this.signatures.map((signature, a) => [keyOf(signature), a]));
  }

  private takeLists(from: Pool<Case>, take: <T>(list: T[]) => T[]): void {
    this.lengths = take(from.lengths);
    this.misfits = take(from.misfits);
    this.isVertex = take(from.isVertex);
    this.isExpanded = take(from.isExpanded);
    this.signatures = take(from.signatures);
  }

  private known(signature: number, isVertex: boolean): Alternative | undefined {
    const known = this.byKey.get(keyOf(signature));
    if (known !== undefined && isVertex) this.isVertex[known] = true;
    return known;
  }

  private keep(step: SparseVector, signature: number, isVertex: boolean): Alternative {
    const { costs, sizes } = this.measures;
    const alternative = this.size;
    let squares = 0;
    for (let t = 0; t < step.columns.length; t++) {
      const part = step.values[t]! / sizes[step.columns[t]!]!;
      squares += part * part;
    }
    this.steps.push(step);
    this.gradients.push(costs.gradient(this.example.terms, step));
    this.lengths.push(Math.sqrt(squares));
    this.misfits.push(this.misfitOf(alternative));
    this.isVertex.push(isVertex);
    this.isExpanded.push(false);
    this.signatures.push(signature);
    this.byKey.set(keyOf(signature), alternative);
    return alternative;
  }

  private measure(): void {
    this.originMisfit = this.noise.misfit(this.example, this.origin);
    this.mostMisfit = this.noise.mostMisfit(this.example);
    for (let a = 0; a < this.size; a++) this.misfits[a] = this.misfitOf(a);
  }

  /** The origin's, changed in the step's variables. One log of the ratio of the two likelihoods serves for many of them. */
  private misfitOf(alternative: Alternative): number {
    const { noise, origin, example } = this;
    const { starts, columns, values } = this.steps;
    let misfit = this.originMisfit;
    let ratio = 1;
    for (let t = starts[alternative]!, end = starts[alternative + 1]!; t < end; t++) {
      const recorded = valueAt(example.record, columns[t]!);
      if (Number.isNaN(recorded)) continue;
      const error = noise.at(columns[t]!, recorded, example.allowance);
      const before = valueAt(origin, columns[t]!) - recorded;
      ratio *= kernelOf((before + values[t]!) / error) / kernelOf(before / error);
      if (ratio < SAFE_RATIO && ratio > 1 / SAFE_RATIO) continue;
      misfit += misfitOfKernel(ratio);
      ratio = 1;
    }
    return misfit + misfitOfKernel(ratio);
  }
}
