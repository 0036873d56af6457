import type { CostTerms, Limits, Model, Observation } from "@quantile-io/core";
import { entry, evenSample, reachOf, sparseOf, vectorOf } from "@quantile-io/core/internal";
import { ForwardModel, type Instance } from "@quantile-io/geometry/internal";
import { Costs, type Example as LearnerExample, tuning } from "@quantile-io/learner/internal";
import { CostMap, type RowTerms } from "@quantile-io/learner/internal/terms";

/** One observation in the dataset's units. Examples with the same limits share one instance. */
export type Example = LearnerExample<Instance>;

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
  /** Weights are always in the model's own sense and units. */
  readonly costs: Costs;
  private readonly forward: ForwardModel;
  private readonly instances = new Map<string, Instance>();
  private readonly examples: Example[];
  private averageTerms: RowTerms | undefined;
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
    this.forward = new ForwardModel(model, { relax, units: this.units });
    this.map = new CostMap(model, terms);
    this.costs = new Costs(
      this.map,
      this.units.map((unit) => (model.sense === "maximize" ? -unit : unit)),
    );
    this.examples = new Array(Math.min(observations.length, tuning.mostRows));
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

  /** What the mean of the rows' costs depends on. */
  get average(): RowTerms {
    this.averageTerms ??= this.map.termsOf(this.map.average(this.observations));
    return this.averageTerms;
  }

  example(row: number): Example {
    if (this.examples[row]) return this.examples[row];
    const observation = this.observations[row]!;
    const { tau = this.usualTau } = observation;
    const values = vectorOf(this.model, observation.values);
    for (let j = 0; j < values.length; j++) values[j]! /= this.units[j]!;
    const at = this.instance(observation.limits);
    const example = {
      row,
      at,
      terms: this.map.termsOf(observation),
      record: sparseOf(values),
      allowance: tau / this.usualTau,
    };
    if (row < tuning.mostRows) this.examples[row] = example;
    return example;
  }

  instance(limits: Limits | undefined): Instance {
    const key = JSON.stringify(limits ?? {});
    if (!this.instances.has(key)) this.instances.set(key, this.forward.under(limits));
    return this.instances.get(key)!;
  }
}

/** The upper quartile of the nonzero magnitudes, which a few wild values do not move. */
function typicalValue(rows: readonly Float64Array[], column: number): number {
  const magnitudes = Float64Array.from(rows, (values) => Math.abs(values[column]!)).filter((value) => value > 0);
  return magnitudes.sort()[Math.floor(0.75 * magnitudes.length)] ?? 0;
}
