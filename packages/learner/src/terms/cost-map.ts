import type { Attributes, ByName, Conditions, CostTerms, LearnedCost } from "@quantile-io/core";
import { denseOf, entry, type SparseVector } from "@quantile-io/core/internal";
import { type CostTerm, fixedAttributes, perVariable, type RowTerms, rowAttributes } from "./cost-term.js";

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
  private readonly fixedAmounts: readonly SparseVector[];
  private readonly columnOf: ReadonlyMap<string, number>;
  /** Each block of weights, with the position of its first. */
  private readonly blocks: { readonly term: CostTerm; readonly start: number }[] = [];
  /** Where the constants and the slopes begin. */
  readonly starts: { readonly constants: number; readonly slopes: number };

  constructor(
    model: { readonly variables: readonly { readonly name: string }[] },
    readonly terms: CostTerms = PLAIN,
  ) {
    const { attributes, attributeTable = {}, features, constants } = terms;
    const variables = model.variables.map(({ name }) => name);
    const tabled = Object.keys(attributeTable);
    this.variables = variables;
    this.columnOf = new Map(variables.map((name, j) => [name, j]));
    this.attributes = [...attributes, ...tabled];
    this.fixedAmounts = this.amountsOf(attributeTable, tabled);
    const table = this.fixedAmounts.map((amounts) => denseOf(amounts, variables.length));
    const own = constants === "all" ? variables : [];
    const slopesOf = (feature: string): string[] => variables.map((name) => `${name}.${feature}`);
    const parts = [
      rowAttributes(attributes, variables.length),
      fixedAttributes(tabled, table),
      perVariable(own, () => 1),
      ...features.map((feature, f) => perVariable(slopesOf(feature), (row) => row.features[f]!)),
    ];
    let start = 0;
    for (const term of parts.filter(({ names }) => names.length > 0)) {
      this.blocks.push({ term, start });
      start += term.names.length;
    }
    this.names = parts.flatMap(({ names }) => names);
    this.starts = { constants: this.attributes.length, slopes: this.attributes.length + own.length };
    this.varies = attributes.length + features.length > 0;
  }

  /** Whether the weights are simply the variables' costs. */
  get isPlain(): boolean {
    return this.attributes.length + this.terms.features.length === 0;
  }

  /** Takes checked conditions. */
  termsOf({ attributes = {}, features }: Conditions): RowTerms {
    return {
      amounts: this.amountsOf(attributes, this.terms.attributes),
      features: new Float64Array(this.terms.features.map((name) => entry(features, name)!)),
    };
  }

  /** The same with the fixed attributes' amounts after the row's own, for a caller that forms the cost itself. */
  allTermsOf(row: Conditions): RowTerms {
    const { amounts, features } = this.termsOf(row);
    return { amounts: [...amounts, ...this.fixedAmounts], features };
  }

  /** The conditions whose cost is the mean of the rows' costs. */
  average(rows: readonly Conditions[]): Conditions {
    const mean = (records: readonly ByName[]): ByName => {
      const totals = new Map<string, { sum: number }>();
      for (const record of records) {
        for (const name of Object.keys(record)) {
          (totals.get(name) ?? totals.set(name, { sum: 0 }).get(name)!).sum += record[name]!;
        }
      }
      return Object.fromEntries([...totals].map(([name, { sum }]) => [name, sum / records.length]));
    };
    const { attributes, features } = this.terms;
    return {
      attributes: Object.fromEntries(attributes.map((name) => [name, mean(rows.map((row) => row.attributes![name]!))])),
      features: features.length > 0 ? mean(rows.map((row) => row.features!)) : {},
    };
  }

  /** Φw. */
  cost(row: RowTerms, weights: Float64Array): Float64Array {
    const cost = new Float64Array(this.variables.length);
    for (const { term, start } of this.blocks) term.addCost(row, weights.subarray(start), cost);
    return cost;
  }

  /** Φᵀ step: its product with the weights is what the step adds to the row's cost. */
  transposed(row: RowTerms, step: SparseVector): SparseVector {
    if (this.isPlain) return step;
    const columns: number[] = [];
    const values: number[] = [];
    for (const { term, start } of this.blocks) {
      term.gradient(row, step, (weight, amount) => {
        columns.push(start + weight);
        values.push(amount);
      });
    }
    return { columns: new Int32Array(columns), values: new Float64Array(values) };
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
      const amounts = entry(attributes, name)!;
      // A changed model may have dropped a variable.
      const known = Object.keys(amounts).filter((variable) => this.columnOf.has(variable));
      const columns = new Int32Array(known.length);
      const values = new Float64Array(known.length);
      for (let t = 0; t < known.length; t++) {
        columns[t] = this.columnOf.get(known[t]!)!;
        values[t] = amounts[known[t]!]!;
      }
      return { columns, values };
    });
  }
}
