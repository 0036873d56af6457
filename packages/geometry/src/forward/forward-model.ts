import { applyLimits, type ByName, type Limits, type Model } from "@quantile-io/core";
import { limitTarget, type SparseVector } from "@quantile-io/core/internal";
import type { Program } from "@quantile-io/solver";
import { dualNorm } from "../linear/norms.js";

/** A model's constraints under one set of limits, as plain data. Instances share the arrays in which they agree. */
export interface Instance {
  readonly matrix: readonly SparseVector[];
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly integers: readonly number[];
}

/** A model that is compiled once, for solving under many sets of limits. */
export class ForwardModel {
  private readonly stated: Instance;
  private readonly columnOf: ReadonlyMap<string, number>;
  /** Each row here is the model's times its factor. */
  private readonly factors: number[] = [];

  /**
   * Column j counts in multiples of `units[j]`, which must be 1 for an integer. With units, the numbers that a backend
   * sees do not depend on those of the model. Without, rows are scaled by powers of two, which loses no digit.
   */
  constructor(
    private readonly model: Model,
    private readonly options: { readonly relax?: boolean | undefined; readonly units?: Float64Array | undefined },
  ) {
    const { variables, constraints } = model;
    this.columnOf = new Map(variables.map(({ name }, j) => [name, j]));
    const matrix = constraints.map(({ coefficients }, i) => {
      const { factor, row } = this.scaled(coefficients);
      this.factors[i] = factor;
      return row;
    });
    this.stated = {
      matrix,
      rowLower: Float64Array.from(constraints, ({ lower }, i) => (lower ?? -Infinity) * this.factors[i]!),
      rowUpper: Float64Array.from(constraints, ({ upper }, i) => (upper ?? Infinity) * this.factors[i]!),
      lower: Float64Array.from(variables, ({ lower }, j) => (lower ?? -Infinity) / this.unit(j)),
      upper: Float64Array.from(variables, ({ upper }, j) => (upper ?? Infinity) / this.unit(j)),
      integers: options.relax ? [] : [...variables.keys()].filter((j) => variables[j]!.integer),
    };
  }

  /** Takes checked limits. */
  under(limits: Limits | undefined): Instance {
    const { model, stated } = this;
    if (limits === undefined) return stated;
    const { variables, constraints } = applyLimits(model, limits);
    const instance = { ...stated };
    const set = (part: "rowLower" | "rowUpper" | "lower" | "upper", index: number, value: number): void => {
      if (instance[part][index] === value) return;
      if (instance[part] === stated[part]) instance[part] = stated[part].slice();
      instance[part][index] = value;
    };
    let matrix: SparseVector[] | undefined;
    for (const [key, change] of Object.entries(limits)) {
      const { kind, index } = limitTarget(model, key, change);
      if (kind === "bound") {
        set("lower", index, (variables[index]!.lower ?? -Infinity) / this.unit(index));
        set("upper", index, (variables[index]!.upper ?? Infinity) / this.unit(index));
        continue;
      }
      const { coefficients, lower, upper } = constraints[index]!;
      let factor = this.factors[index]!;
      if (coefficients !== model.constraints[index]!.coefficients) {
        matrix ??= [...stated.matrix];
        ({ factor, row: matrix[index] } = this.scaled(coefficients));
      }
      set("rowLower", index, (lower ?? -Infinity) * factor);
      set("rowUpper", index, (upper ?? Infinity) * factor);
    }
    return matrix ? { ...instance, matrix } : instance;
  }

  private unit(column: number): number {
    return this.options.units?.[column] ?? 1;
  }

  private scaled(coefficients: ByName): { factor: number; row: SparseVector } {
    const terms = Object.entries(coefficients).filter(([, value]) => value !== 0);
    const columns = Int32Array.from(terms, ([name]) => this.columnOf.get(name)!);
    const values = Float64Array.from(terms, ([, value], t) => value * this.unit(columns[t]!));
    const balanced = this.options.units ? 1 / (dualNorm(values, "1") || 1) : balance(values);
    // A row with integers is never shrunk, so that a miss by one unit still shows.
    const hasIntegers = !this.options.relax && columns.some((j) => this.model.variables[j]!.integer);
    const factor = hasIntegers ? Math.max(1, balanced) : balanced;
    return { factor, row: { columns, values: values.map((value) => value * factor) } };
  }
}

/** A power of two, so that scaling is exact, which centres the values' magnitudes on 1. */
export function balance(values: Float64Array): number {
  const most = Math.log2(dualNorm(values, "1"));
  if (most === -Infinity) return 1;
  const least = Math.log2(
    values.reduce((low, value) => (value === 0 ? low : Math.min(low, Math.abs(value))), Infinity),
  );
  return 2 ** -Math.round((Math.max(least, most - 40) + most) / 2);
}

export function programOf(
  { matrix, rowLower, rowUpper, lower, upper, integers }: Instance,
  cost: Float64Array,
): Program {
  const rows = matrix.map((row, i) => ({ ...row, lower: rowLower[i]!, upper: rowUpper[i]! }));
  return { cost, lower, upper, rows, ...(integers.length > 0 && { integers }) };
}

export const hasFreeIntegers = ({ integers, lower, upper }: Instance): boolean =>
  integers.some((j) => lower[j] !== upper[j]);
