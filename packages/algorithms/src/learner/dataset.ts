import type { CostTerms, Limits, Model, Observation } from "@quantile-io/core";
import {
  entry,
  evenSample,
  inner,
  reachOf,
  type SparseVector,
  seededRandom,
  vectorOf,
} from "@quantile-io/core/internal";
import { ForwardModel, type Instance } from "@quantile-io/geometry/internal";
import { CostMap, type RowTerms } from "../problem/cost-map.js";

/** One observation as the learner sees it. */
export interface Example {
  /** Among the fit's observations. */
  readonly position: number;
  /** Examples with the same limits share one object. */
  readonly instance: Instance;
  readonly terms: RowTerms;
  /** In the dataset's units, with NaN where unobserved. */
  readonly values: Float64Array;
  /** Its noise, as a multiple of the usual. */
  readonly allowance: number;
}

/** So many rows settle the variables' sizes. */
const SIZING_ROWS = 1000;
/** A variable that stays near zero in the data still has the size of this share of how far it can move. */
const SHARE_OF_REACH = 0.1;

/** A model and its observations, in units that come from the data, so that nothing after depends on the user's. */
export class Dataset {
  readonly map: CostMap;
  /** Each variable's typical magnitude where it is not zero, in the model's units. */
  readonly typical: Float64Array;
  /** Each variable's unit here, in the model's. */
  readonly units: Float64Array;
  /** Each variable's typical size here: 1, unless it is an integer, which keeps its unit. */
  readonly sizes: Float64Array;
  /** What turns each of the model's costs or gains into a cost here. */
  private readonly factors: Float64Array;
  private readonly forward: ForwardModel;
  private readonly instances = new Map<string, Instance>();
  private readonly probe: Float64Array;
  private readonly usualTau: number;

  constructor(
    readonly model: Model,
    readonly observations: readonly Observation[],
    options: { readonly terms?: CostTerms | undefined; readonly relax?: boolean | undefined },
  ) {
    const { terms, relax } = options;
    const sample = evenSample(observations, SIZING_ROWS);
    const rows = sample.map(({ values }) => vectorOf(model, values));
    this.typical = Float64Array.from(model.variables, (_, j) => typicalValue(rows, j));
    const sizes = reachOf(model, sample).map((reach, j) => Math.max(this.typical[j]!, SHARE_OF_REACH * reach));
    this.units = sizes.map((size, j) => (model.variables[j]!.integer && !relax ? 1 : size));
    this.sizes = sizes.map((size, j) => Math.max(1, size / this.units[j]!));
    this.factors = this.units.map((unit) => (model.sense === "maximize" ? -unit : unit));
    this.forward = new ForwardModel(model, { relax, units: this.units });
    this.probe = Float64Array.from(this.units, seededRandom(0));
    this.map = new CostMap(model, terms);
    const taus = sample.flatMap(({ tau }) => tau || []).sort((a, b) => a - b);
    this.usualTau = taus[taus.length >> 1] ?? 1;
  }

  get isInteger(): boolean {
    return this.forward.under(undefined).integers.length > 0;
  }

  /** Whether a cost's optima are a face, as they are for a fixed cost on a linear program. */
  get hasFaces(): boolean {
    return this.map.isPlain && !this.isInteger;
  }

  isObserved(name: string): boolean {
    return this.observations.some(({ values }) => typeof entry(values, name) === "number");
  }

  example(position: number): Example {
    const observation = this.observations[position]!;
    const { tau = this.usualTau } = observation;
    return {
      position,
      instance: this.instance(observation.limits),
      terms: this.map.termsOf(observation),
      values: vectorOf(this.model, observation.values).map((value, j) => value / this.units[j]!),
      allowance: tau / this.usualTau,
    };
  }

  instance(limits: Limits | undefined): Instance {
    const key = JSON.stringify(limits ?? {});
    if (!this.instances.has(key)) this.instances.set(key, this.forward.under(limits));
    return this.instances.get(key)!;
  }

  /** The same number for the same decision, whatever its last digits. */
  keyOf(x: Float64Array): number {
    return Math.round(inner(x, this.probe) * 1e7);
  }

  /** A row's cost, to be minimised. Weights are always in the model's own sense and units. */
  cost(terms: RowTerms, weights: Float64Array): Float64Array {
    return this.map.cost(terms, weights).map((value, j) => value * this.factors[j]!);
  }

  /** The vector whose product with the weights is what a step adds to that cost. */
  gradient(terms: RowTerms, { columns, values }: SparseVector): SparseVector {
    return this.map.transposed(terms, {
      columns,
      values: values.map((value, t) => value * this.factors[columns[t]!]!),
    });
  }
}

/** The upper quartile of the nonzero magnitudes, which a few wild values do not move. */
function typicalValue(rows: readonly Float64Array[], column: number): number {
  const magnitudes = Float64Array.from(rows, (values) => Math.abs(values[column]!)).filter((value) => value > 0);
  return magnitudes.sort()[Math.floor(0.75 * magnitudes.length)] ?? 0;
}
