import { type Conditions, type CostTerms, entry, type Model } from "@quantile-io/core";
import { type ChoiceSets, withAmounts } from "@quantile-io/learner/internal";
import type { RecordedChoice } from "../problem/offers.js";

/** Where each kind of weight stands among all, in the order of `CostMap`. */
export class WeightLayout {
  readonly attributes: readonly string[];
  readonly size: number;
  private readonly options: number;
  private readonly firstSlope: number;

  constructor(
    private readonly model: Model,
    readonly terms: CostTerms,
  ) {
    this.attributes = [...terms.attributes, ...Object.keys(terms.attributeTable ?? {})];
    this.options = model.variables.length;
    this.firstSlope = this.attributes.length + (terms.constants === "all" ? this.options : 0);
    this.size = this.firstSlope + terms.features.length * this.options;
  }

  constantOf(option: number): number | undefined {
    return this.terms.constants === "all" ? this.attributes.length + option : undefined;
  }

  isSlope(weight: number): boolean {
    return weight >= this.firstSlope;
  }

  /** All weights, with the first option's last. So where they are confounded, it is the one that others differ from. */
  get byPriority(): number[] {
    const blocks = (this.size - this.attributes.length) / this.options;
    const reversed = Array.from({ length: blocks * this.options }, (_, at) => {
      const option = at % this.options;
      return this.attributes.length + at - option + (this.options - 1 - option);
    });
    return [...this.attributes.keys(), ...reversed];
  }

  /** Lists what each weight multiplies in one option's cost. */
  listAmounts(row: Conditions, option: number, add: (weight: number, amount: number) => void): void {
    const { attributes, terms } = this;
    const { name } = this.model.variables[option]!;
    for (let at = 0; at < attributes.length; at++) {
      const table = at < terms.attributes.length ? row.attributes : terms.attributeTable;
      add(at, entry(table![attributes[at]!], name) ?? 0);
    }
    if (terms.constants === "all") add(attributes.length + option, 1);
    for (let f = 0; f < terms.features.length; f++) {
      add(this.firstSlope + f * this.options + option, row.features![terms.features[f]!]!);
    }
  }
}

export function choiceSetsOf(
  layout: WeightLayout,
  rows: readonly Conditions[],
  choices: readonly RecordedChoice[],
): ChoiceSets {
  const rowStarts = new Int32Array(rows.length + 1);
  const taken = new Int32Array(rows.length);
  const options = new Int32Array(choices.reduce((sum, { offers }) => sum + offers.length, 0));
  choices.forEach(({ offers, taken: option }, k) => {
    const first = rowStarts[k]!;
    for (let at = 0; at < offers.length; at++) options[first + at] = offers[at]!;
    taken[k] = option === undefined ? -1 : first + offers.indexOf(option);
    rowStarts[k + 1] = first + offers.length;
  });
  let k = 0;
  return withAmounts({ rowStarts, taken, options }, layout.size, (a, add) => {
    while (a >= rowStarts[k + 1]!) k++;
    layout.listAmounts(rows[k]!, options[a]!, add);
  });
}
