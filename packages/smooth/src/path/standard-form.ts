// Each constraint gets a slack that holds its value, so that all limits are bounds: A z = 0 and lower ≤ z ≤ upper.
import { InputError } from "@quantile-io/core";
import { minimumDegree } from "../linear/ordering.js";
import { SparseFactor, startsOf } from "../linear/sparse-factor.js";
import type { Region } from "./region.js";

/** A region in a standard form's pattern and units. */
export interface ScaledRegion {
  readonly coefficients: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The most multiplications in forming or in factoring one matrix A H⁻¹ Aᵀ. */
const MOST_WORK = { forming: 1e7, factoring: 1e8 };

/** Thrown where a model or a table is past what the smooth learner can do. */
export class TooLarge extends InputError {}

/** The pattern that all rows' matrices share, with one ordering for all their factors. */
export class StandardForm {
  /** The number of variables. */
  readonly variables: number;
  /** The number of constraints. */
  readonly height: number;
  /** The number of entries: the variables, and then the slacks. */
  readonly width: number;
  /** Each entry's unit. That of a slack gives its constraint length 1. */
  readonly units: Float64Array;
  readonly factor: SparseFactor;
  /** Roughly the multiplications in one Newton step. */
  readonly work: number;
  /** A by rows, which stand in the order of their elimination. */
  private readonly starts: Int32Array;
  private readonly columns: Int32Array;
  private readonly order: Int32Array;
  /** Triples for each product in A H⁻¹ Aᵀ: two entries of one column of A, and the entry of the factor that it adds to. */
  private readonly products: Int32Array;
  private readonly scaledArrays = new WeakMap<object, Float64Array>();

  /** `units` has each variable's usual size. Only the given regions may be scaled later, or others with their matrices. */
  constructor(regions: readonly Region[], units: Float64Array) {
    const matrices = [...new Set(regions.map(({ matrix }) => matrix))];
    this.variables = units.length;
    this.height = matrices[0]!.length;
    this.width = this.variables + this.height;
    this.units = new Float64Array(this.width);
    this.units.set(units);
    const patterns = matrices[0]!.map((_, i) => {
      const versions = [...new Set(matrices.map((matrix) => matrix[i]!))];
      const used = new Set<number>();
      let squares = 0;
      for (const { columns, values } of versions) {
        for (const j of columns) used.add(j);
        squares += values.reduce((sum, value, t) => sum + (value * units[columns[t]!]!) ** 2, 0);
      }
      this.units[this.variables + i] = Math.sqrt(squares / versions.length) || 1;
      return [...used, this.variables + i];
    });

    const rowsOf = Array.from({ length: this.width }, (): number[] => []);
    for (const [i, pattern] of patterns.entries()) for (const j of pattern) rowsOf[j]!.push(i);
    const forming = rowsOf.reduce((sum, { length }) => sum + (length * (length + 1)) / 2, 0);
    const neighboursOf = (pattern: number[], i: number): Set<number> => {
      const others = new Set<number>();
      for (const j of pattern) for (const other of rowsOf[j]!) if (other !== i) others.add(other);
      return others;
    };
    const ordering = forming <= MOST_WORK.forming && minimumDegree(patterns.map(neighboursOf), MOST_WORK.factoring);
    if (!ordering) {
      throw new TooLarge(
        `the ${this.height} constraints share too many variables for a curved cost or learned limits`,
        {
          input: "model",
        },
      );
    }
    this.order = ordering.order;
    this.factor = new SparseFactor(ordering);
    const ordered = Array.from(this.order, (i) => patterns[i]!);
    this.starts = startsOf(ordered.map(({ length }) => length));
    this.columns = Int32Array.from(ordered.flat());
    this.products = this.listProducts(forming);
    this.work = ordering.work + forming + 10 * this.width;
  }

  scaled({ matrix, lower, upper }: Region): ScaledRegion {
    const once = (key: object, make: () => Float64Array): Float64Array => {
      if (!this.scaledArrays.has(key)) this.scaledArrays.set(key, make());
      return this.scaledArrays.get(key)!;
    };
    const inUnits = (limits: Float64Array): Float64Array =>
      once(limits, () => limits.map((limit, j) => limit / this.units[j]!));
    return {
      coefficients: once(matrix, () => this.coefficientsOf(matrix)),
      lower: inUnits(lower),
      upper: inUnits(upper),
    };
  }

  /** Writes A z. */
  multiply(coefficients: Float64Array, z: Float64Array, out: Float64Array): void {
    const { starts, columns } = this;
    for (let i = 0; i < out.length; i++) {
      let sum = 0;
      for (let t = starts[i]!, end = starts[i + 1]!; t < end; t++) sum += coefficients[t]! * z[columns[t]!]!;
      out[i] = sum;
    }
  }

  /** Writes Aᵀ y. */
  multiplyTransposed(coefficients: Float64Array, y: Float64Array, out: Float64Array): void {
    const { starts, columns } = this;
    for (let j = 0; j < out.length; j++) out[j] = 0;
    for (let i = 0; i < y.length; i++) {
      const own = y[i]!;
      for (let t = starts[i]!, end = starts[i + 1]!; t < end; t++) out[columns[t]!]! += coefficients[t]! * own;
    }
  }

  /** Sets each slack to its constraint's value. */
  fillSlacks(coefficients: Float64Array, z: Float64Array): void {
    const { starts, columns } = this;
    for (let i = 0; i < this.height; i++) {
      const last = starts[i + 1]! - 1;
      let sum = 0;
      for (let t = starts[i]!; t < last; t++) sum += coefficients[t]! * z[columns[t]!]!;
      z[columns[last]!] = sum;
    }
  }

  /** Writes the factor of A diag(`weights`) Aᵀ + ridge I. */
  factorNormal(coefficients: Float64Array, weights: Float64Array, ridge: number, out: Float64Array): void {
    const { products, columns } = this;
    for (let t = 0; t < out.length; t++) out[t] = 0;
    for (let t = 0; t < products.length; t += 3) {
      const first = products[t]!;
      out[products[t + 2]!]! += coefficients[first]! * coefficients[products[t + 1]!]! * weights[columns[first]!]!;
    }
    this.factor.factor(out, ridge);
  }

  private coefficientsOf(matrix: Region["matrix"]): Float64Array {
    const { starts, columns, units } = this;
    const coefficients = new Float64Array(columns.length);
    const dense = new Float64Array(this.width);
    this.order.forEach((i, at) => {
      const row = matrix[i]!;
      for (const [t, j] of row.columns.entries()) dense[j] = (row.values[t]! * units[j]!) / units[this.variables + i]!;
      dense[this.variables + i] = -1;
      for (let t = starts[at]!; t < starts[at + 1]!; t++) {
        coefficients[t] = dense[columns[t]!]!;
        dense[columns[t]!] = 0;
      }
    });
    return coefficients;
  }

  private listProducts(count: number): Int32Array {
    const products = new Int32Array(3 * count);
    const earlier = Array.from({ length: this.width }, (): { row: number; entry: number }[] => []);
    for (let i = 0, at = 0; i < this.height; i++) {
      for (let t = this.starts[i]!; t < this.starts[i + 1]!; t++) {
        const column = earlier[this.columns[t]!]!;
        column.push({ row: i, entry: t });
        for (const { row, entry } of column) {
          products[at++] = t;
          products[at++] = entry;
          products[at++] = this.factor.entryAt(i, row);
        }
      }
    }
    return products;
  }
}
