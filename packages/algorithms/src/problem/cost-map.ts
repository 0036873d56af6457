import type { Attributes, ByName, Conditions, CostTerms, LearnedCost, Model } from "@quantile-io/core";
import { addScaled, dot, entry, type SparseVector } from "@quantile-io/core/internal";

/** What one row's cost depends on. */
export interface RowTerms {
  /** For each attribute, the variables' amounts. */
  readonly amounts: readonly SparseVector[];
  readonly features: Float64Array;
}

type NamedWeights = Pick<LearnedCost, "weights" | "slopes" | "constants"> & { readonly cost?: ByName };

const PLAIN: CostTerms = { attributes: [], features: [], constants: "all" };

/**
 * The linear map Φ from weights to a row's cost, c = Φw, in the model's own sense and units. The weights stand in this
 * order: the attributes' weights, the variables' constants, and for each feature the variables' slopes.
 */
export class CostMap {
  readonly names: readonly string[];
  /** Whether rows can have different costs. */
  readonly varies: boolean;
  private readonly variables: readonly string[];
  private readonly attributes: readonly string[];
  private readonly columnOf: ReadonlyMap<string, number>;
  private readonly table: readonly SparseVector[];
  /** Where the constants and the slopes begin. */
  private readonly starts: { readonly constants: number; readonly slopes: number };
  private readonly scratch: Float64Array;

  constructor(
    model: Model,
    readonly terms: CostTerms = PLAIN,
  ) {
    const { attributes, attributeTable = {}, features, constants } = terms;
    const variables = model.variables.map(({ name }) => name);
    this.variables = variables;
    this.columnOf = new Map(variables.map((name, j) => [name, j]));
    this.attributes = [...attributes, ...Object.keys(attributeTable)];
    this.table = this.amountsOf(attributeTable, Object.keys(attributeTable));
    const own = constants === "all" ? variables : [];
    const slopes = features.flatMap((feature) => variables.map((name) => `${name}.${feature}`));
    this.names = [...this.attributes, ...own, ...slopes];
    this.starts = { constants: this.attributes.length, slopes: this.attributes.length + own.length };
    this.varies = attributes.length + features.length > 0;
    this.scratch = new Float64Array(variables.length);
  }

  /** Whether the weights are simply the variables' costs. */
  get isPlain(): boolean {
    return this.attributes.length + this.terms.features.length === 0;
  }

  /** Takes checked conditions. */
  termsOf({ attributes = {}, features }: Conditions): RowTerms {
    return {
      amounts: this.varies ? [...this.amountsOf(attributes, this.terms.attributes), ...this.table] : this.table,
      features: Float64Array.from(this.terms.features, (name) => entry(features, name)!),
    };
  }

  /** The conditions whose cost is the mean of the rows' costs. */
  average(rows: readonly Conditions[]): Conditions {
    const mean = (records: readonly ByName[]): ByName => {
      const sums = new Map<string, number>();
      for (const record of records)
        for (const [name, value] of Object.entries(record)) sums.set(name, (sums.get(name) ?? 0) + value);
      return Object.fromEntries([...sums].map(([name, sum]) => [name, sum / records.length]));
    };
    const { attributes, features } = this.terms;
    return {
      attributes: Object.fromEntries(attributes.map((name) => [name, mean(rows.map((row) => row.attributes![name]!))])),
      features: features.length > 0 ? mean(rows.map((row) => row.features!)) : {},
    };
  }

  /** Φw. */
  cost({ amounts, features }: RowTerms, weights: Float64Array): Float64Array {
    const cost = new Float64Array(this.variables.length);
    const { constants, slopes } = this.starts;
    cost.set(weights.subarray(constants, slopes));
    for (let a = 0; a < amounts.length; a++) addScaled(cost, amounts[a]!, weights[a]!);
    for (let f = 0, at = slopes; f < features.length; f++) {
      for (let j = 0; j < cost.length; j++) cost[j]! += features[f]! * weights[at++]!;
    }
    return cost;
  }

  /** Φᵀ step: its product with the weights is what the step adds to the row's cost. */
  transposed({ amounts, features }: RowTerms, step: SparseVector): SparseVector {
    if (this.isPlain) return step;
    const { scratch, starts } = this;
    const columns: number[] = [];
    const values: number[] = [];
    addScaled(scratch, step, 1);
    for (let a = 0; a < amounts.length; a++) {
      columns.push(a);
      values.push(dot(amounts[a]!, scratch));
    }
    for (const j of step.columns) scratch[j] = 0;
    const repeat = (start: number, factor: number): void => {
      for (let t = 0; t < step.columns.length; t++) {
        columns.push(start + step.columns[t]!);
        values.push(factor * step.values[t]!);
      }
    };
    if (starts.slopes > starts.constants) repeat(starts.constants, 1);
    for (let f = 0; f < features.length; f++) repeat(starts.slopes + f * scratch.length, features[f]!);
    return { columns: Int32Array.from(columns), values: Float64Array.from(values) };
  }

  /** The weights as a fit states them. A plain cost needs none of these fields. */
  named(weights: Float64Array): NamedWeights {
    const { attributes, variables, starts, terms } = this;
    const byName = (names: readonly string[], start: number): ByName =>
      Object.fromEntries(names.map((name, at) => [name, weights[start + at]!]));
    const slopes = terms.features.map((name, f) => [name, byName(variables, starts.slopes + f * variables.length)]);
    return {
      ...(attributes.length > 0 && { weights: byName(attributes, 0) }),
      ...(slopes.length > 0 && { slopes: Object.fromEntries(slopes) }),
      ...(!this.isPlain && terms.constants === "all" && { constants: byName(variables, starts.constants) }),
    };
  }

  /** The reverse of `named`. */
  listed({ weights, slopes, constants, cost }: NamedWeights): Float64Array {
    const { attributes, variables, terms } = this;
    const values = (names: readonly string[], from: ByName | undefined): number[] =>
      names.map((name) => entry(from, name) ?? 0);
    return Float64Array.from([
      ...values(attributes, weights),
      ...(terms.constants === "all" ? values(variables, this.isPlain ? cost : constants) : []),
      ...terms.features.flatMap((feature) => values(variables, entry(slopes, feature))),
    ]);
  }

  private amountsOf(attributes: Attributes, names: readonly string[]): SparseVector[] {
    return names.map((name) => {
      // A changed model may have dropped a variable.
      const amounts = Object.entries(entry(attributes, name)!).filter(([variable]) => this.columnOf.has(variable));
      return {
        columns: Int32Array.from(amounts, ([variable]) => this.columnOf.get(variable)!),
        values: Float64Array.from(amounts, ([, amount]) => amount),
      };
    });
  }
}
