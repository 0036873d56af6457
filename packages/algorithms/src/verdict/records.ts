import type { ByName, Model, Observation } from "@quantile-io/core";
import { optionTaken, sparseOf, vectorOf } from "@quantile-io/core/internal";
import type { Decision, Design, Records } from "@quantile-io/learner/internal";
import { fingerprinter } from "../rows/design.js";

/** A model's recorded rows, as the scorecard reads them. */
export class ModelRecords implements Records {
  readonly size: number;
  private readonly decisions = new WeakMap<object, Decision>();
  /** The decisions that take just one option, which many rows share. */
  private readonly options: Decision[] = [];
  private readonly printOf = fingerprinter();

  constructor(
    readonly model: Model,
    readonly rows: readonly (Observation & { readonly distance?: number | null })[],
    readonly design: Design,
  ) {
    this.size = model.variables.length;
  }

  recordOf(row: number): Decision {
    return this.listed(this.rows[row]!.values);
  }

  decisionOf(values: ByName | null): Decision | null {
    return values && this.listed(values);
  }

  /** An exact optimum may be chosen again and again, so there another date or person makes another row. */
  keyOf(row: number): string {
    const { values, limits, attributes, features, labels, distance } = this.rows[row]!;
    const isExact = distance === 0 && !(limits || attributes || features);
    const print = this.printOf({ values, limits, attributes, features });
    return JSON.stringify([this.design.blocks[row], print, isExact && labels]);
  }

  private listed(values: Observation["values"]): Decision {
    const { decisions, model } = this;
    if (decisions.has(values)) return decisions.get(values)!;
    const vector = vectorOf(model, values);
    const option = vector.includes(Number.NaN) ? undefined : optionTaken(vector);
    if (option !== undefined) this.options[option] ??= sparseOf(vector);
    return decisions.set(values, option === undefined ? sparseOf(vector) : this.options[option]!).get(values)!;
  }
}
