import { dot, lowest, type SparseVector } from "@quantile-io/core/internal";
import { combined, keyOf, signatureOf, valueAt } from "../decisions.js";
import type { Decision } from "../forward.js";
import { misfitOf, type Noise } from "../noise/noise.js";
import type { Example } from "../task.js";
import type { Costs } from "../terms/costs.js";

/** A decision that was open to whoever made an example. */
export interface Alternative {
  /** From the pool's origin. */
  readonly step: SparseVector;
  /** Its product with the weights is what the step costs. */
  readonly gradient: SparseVector;
  /** The step's, in the variables' sizes. */
  readonly length: number;
  /** False for a point that no cost has as its only optimum. It may lie near the example just by following its noise. */
  isVertex: boolean;
  /** The negative log-likelihood of the example, were this the decision behind it. */
  misfit: number;
  /** Whether its neighbours have been looked for. */
  isExpanded: boolean;
}

/** What all pools measure steps by. */
export interface Measures {
  readonly costs: Costs;
  readonly sizes: Float64Array;
}

/** Of the alternatives that trimming keeps, this share is kept for lying near the example. */
const KEPT_FOR_NEARNESS = 1 / 8;

/** The alternatives that are known for one example. */
export class Pool<Case = unknown> {
  alternatives: Alternative[] = [];
  private byKey = new Map<number, Alternative>();
  private originMisfit = 0;
  private mostMisfit = 0;

  /** Steps are sparse where the origin is near the example. */
  constructor(
    private readonly measures: Measures,
    readonly example: Example<Case>,
    readonly origin: Decision,
    private noise: Noise,
  ) {
    this.setNoise(noise);
  }

  /** A pool that grows by itself from here on. */
  copy(): Pool<Case> {
    const copy = new Pool(this.measures, this.example, this.origin, this.noise);
    for (const [key, alternative] of this.byKey) copy.keep(key, { ...alternative });
    return copy;
  }

  /** The vertex that is likeliest to be behind the example. */
  get nearest(): Alternative {
    return this.least(({ misfit, isVertex }) => (isVertex ? misfit : Number.MAX_VALUE));
  }

  cheapest(weights: Float64Array): Alternative {
    return this.least(({ gradient }) => dot(gradient, weights));
  }

  /** Gives each alternative's likelihood beside the best one's, or beside the noise's limit where none comes near. */
  matcher(): (alternative: Alternative) => number {
    const reference = Math.min(this.least(({ misfit }) => misfit).misfit, this.mostMisfit);
    return ({ misfit }) => Math.exp(reference - misfit);
  }

  decisionOf({ step }: Alternative): Decision {
    return step.columns.length === 0 ? this.origin : combined(this.origin, step);
  }

  /** The pool's alternative for a feasible decision, which is added unless it is there. */
  add(decision: Decision, isVertex = true): Alternative {
    return this.addStep(combined(decision, this.origin, -1), isVertex);
  }

  /** The same for the decision that lies a step from the origin. */
  addStep(step: SparseVector, isVertex = true): Alternative {
    const key = keyOf(signatureOf(step));
    const known = this.byKey.get(key);
    if (known) {
      known.isVertex ||= isVertex;
      return known;
    }
    const { costs, sizes } = this.measures;
    let squares = 0;
    for (let t = 0; t < step.columns.length; t++) squares += (step.values[t]! / sizes[step.columns[t]!]!) ** 2;
    const gradient = costs.gradient(this.example.terms, step);
    const misfit = this.misfitOf(step);
    return this.keep(key, { step, gradient, length: Math.sqrt(squares), isVertex, misfit, isExpanded: false });
  }

  /** Whether it holds the decision whose signature, less the origin's, is this. */
  has(signature: number): boolean {
    return this.byKey.has(keyOf(signature));
  }

  setNoise(noise: Noise): void {
    this.noise = noise;
    this.originMisfit = noise.misfit(this.example, this.origin);
    this.mostMisfit = noise.mostMisfit(this.example);
    for (const alternative of this.alternatives) alternative.misfit = this.misfitOf(alternative.step);
  }

  /** Keeps about `count`: the likeliest few, and those that the least turn of any of the weights would make optimal. */
  trim(count: number, mixture: readonly Float64Array[]): void {
    const { alternatives, nearest } = this;
    if (alternatives.length <= count) return;
    const nearCount = Math.ceil(mixture.length > 0 ? KEPT_FOR_NEARNESS * count : count);
    const kept = new Set([nearest, ...lowest(alternatives, ({ misfit }) => misfit, nearCount)]);
    for (const weights of mixture) {
      const level = dot(nearest.gradient, weights);
      const turn = ({ gradient, length }: Alternative): number => (dot(gradient, weights) - level) / (length || 1);
      kept.add(this.cheapest(weights));
      for (const alternative of lowest(alternatives, turn, Math.ceil(count / mixture.length))) kept.add(alternative);
    }
    this.byKey = new Map([...this.byKey].filter(([, alternative]) => kept.has(alternative)));
    this.alternatives = [...this.byKey.values()];
  }

  private keep(key: number, alternative: Alternative): Alternative {
    this.byKey.set(key, alternative);
    this.alternatives.push(alternative);
    return alternative;
  }

  private least(measure: (alternative: Alternative) => number): Alternative {
    let best = this.alternatives[0]!;
    let lowestSoFar = Infinity;
    for (const alternative of this.alternatives) {
      const value = measure(alternative);
      if (value >= lowestSoFar) continue;
      best = alternative;
      lowestSoFar = value;
    }
    return best;
  }

  private misfitOf({ columns, values }: SparseVector): number {
    const { noise, origin, example } = this;
    let misfit = this.originMisfit;
    for (let t = 0; t < columns.length; t++) {
      const recorded = valueAt(example.record, columns[t]!);
      if (Number.isNaN(recorded)) continue;
      const error = noise.at(columns[t]!, recorded, example.allowance);
      const before = valueAt(origin, columns[t]!) - recorded;
      misfit += misfitOf((before + values[t]!) / error) - (before === 0 ? 0 : misfitOf(before / error));
    }
    return misfit;
  }
}
