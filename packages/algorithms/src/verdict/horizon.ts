import type { Model, Range } from "@quantile-io/core";
import { dot, select } from "@quantile-io/core/internal";
import type { Instance } from "@quantile-io/geometry/internal";

/** A limit is out of sight beyond this many times the largest amount that the records reach. */
const FAR = 3;
/** The share of the records that may be wild, and are not counted as reaching anywhere. */
const WILD = 0.05;

/**
 * How far the records reach. A limit far beyond that, such as a placeholder of 9999, is lifted before arbitrary costs are
 * tried. They would run out to it, and beside their errors any fit would look good.
 */
export class Horizon {
  private readonly columns: Float64Array;
  private readonly rows: Float64Array;

  /** `points` are records in the units of the instances. An unobserved value may be as large as any other. */
  constructor(
    private readonly stated: Instance,
    points: readonly Float64Array[],
    units: Float64Array,
  ) {
    const sizes = points.map((point) => {
      const largest = point.reduce((most, value, j) => Math.max(most, Math.abs(value || 0) * units[j]!), 0);
      return point.map((value, j) => (Number.isNaN(value) ? largest / units[j]! : Math.abs(value)));
    });
    const scratch = new Float64Array(sizes.length);
    const horizonOf = (level: (size: Float64Array) => number): number => {
      for (let k = 0; k < sizes.length; k++) scratch[k] = level(sizes[k]!);
      return FAR * select(scratch, sizes.length - 1 - Math.floor(WILD * sizes.length));
    };
    this.columns = stated.lower.map((_, j) => horizonOf((size) => size[j]!));
    // A 0-or-1 variable's bound is part of what it means.
    for (const j of stated.integers) this.columns[j] = Math.max(1, this.columns[j]!);
    this.rows = Float64Array.from(stated.matrix, ({ columns, values }) => {
      const row = { columns, values: values.map(Math.abs) };
      return horizonOf((size) => dot(row, size));
    });
  }

  /** The instance without the limits that are out of sight. */
  within(instance: Instance): Instance {
    const [lower, upper] = lifted(instance.lower, instance.upper, (j) => this.columns[j]!);
    const [rowLower, rowUpper] = lifted(instance.rowLower, instance.rowUpper, (i) =>
      // Other coefficients put a row on another scale.
      instance.matrix[i] === this.stated.matrix[i] ? this.rows[i]! : Infinity,
    );
    return { ...instance, lower, upper, rowLower, rowUpper };
  }

  /** The same for the model whose instance is the stated one. */
  modelWithin(model: Model): Model {
    const { lower, upper, rowLower, rowUpper } = this.within(this.stated);
    const kept = <T extends Range>(items: readonly T[], least: Float64Array, most: Float64Array): T[] =>
      items.map((item, at) => ({
        ...item,
        lower: least[at] === -Infinity ? null : item.lower,
        upper: most[at] === Infinity ? null : item.upper,
      }));
    const [variables, constraints] = [kept(model.variables, lower, upper), kept(model.constraints, rowLower, rowUpper)];
    return { ...model, variables, constraints };
  }
}

function lifted(
  lower: Float64Array,
  upper: Float64Array,
  horizonAt: (at: number) => number,
): [lower: Float64Array, upper: Float64Array] {
  return [
    lower.map((least, at) => (least < -horizonAt(at) && least < upper[at]! ? -Infinity : least)),
    upper.map((most, at) => (most > horizonAt(at) && most > lower[at]! ? Infinity : most)),
  ];
}
