import { addScaled, dot, type SparseVector } from "@quantile-io/core/internal";
import { type Instance, tolerances } from "@quantile-io/geometry/internal";
import type { Step } from "@quantile-io/learner/internal";
import type { Edge } from "@quantile-io/solver";

/** Beyond this many single moves, their pairs are too many to try. */
const MOST_PAIRED = 100;

/** The feasible decisions that lie one step from a given one. */
export class Neighbourhood {
  private readonly activities: Float64Array;
  private readonly rates: Float64Array;
  private readonly columns: readonly (readonly (readonly [row: number, value: number])[])[];

  constructor(
    private readonly instance: Instance,
    private readonly x: Float64Array,
  ) {
    this.activities = Float64Array.from(instance.matrix, (row) => dot(row, x));
    this.rates = new Float64Array(instance.matrix.length);
    this.columns = columnsOf(instance);
  }

  /** The far end of each edge that allows a step. The ratio test is also what verifies the backend's edges. */
  along(edges: readonly Edge[]): Step[] {
    return edges.flatMap((edge) => {
      const length = this.longestStep(edge);
      const values = Float64Array.from(edge.values);
      const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      if (!(length * largest > 100 * tolerances.slack)) return [];
      const isRay = length === Infinity;
      const factor = isRay ? 1 / largest : length;
      const order = [...values.keys()].sort((a, b) => edge.columns[a]! - edge.columns[b]!);
      return {
        columns: Int32Array.from(order, (t) => edge.columns[t]!),
        values: Float64Array.from(order, (t) => values[t]! * factor),
        isRay,
      };
    });
  }

  /**
   * What edges are to a linear program, where each variable is an integer or lies on a bound: one or two variables
   * move, an integer by 1 and any other to its opposite bound.
   */
  moves(): Step[] {
    const { x, instance } = this;
    const { lower, upper } = instance;
    const integers = new Set(instance.integers);
    const singles: [column: number, value: number][] = [];
    for (let j = 0; j < x.length; j++) {
      const [down, up] = [lower[j]! - x[j]!, upper[j]! - x[j]!];
      if (!integers.has(j) && Math.min(-down, up) > tolerances.slack) return [];
      for (const room of [down, up]) {
        const value = integers.has(j) ? Math.sign(room) : room;
        if (Number.isFinite(value) && Math.abs(room) > tolerances.slack) singles.push([j, value]);
      }
    }
    const found: Step[] = [];
    const attempt = (columns: number[], values: number[]): void => {
      if (this.longestStep({ columns, values }) < 1 - tolerances.slack) return;
      found.push({ columns: Int32Array.from(columns), values: Float64Array.from(values) });
    };
    singles.forEach(([j, value], at) => {
      attempt([j], [value]);
      for (let before = 0; before < at && singles.length <= MOST_PAIRED; before++) {
        const [other, its] = singles[before]!;
        if (other !== j) attempt([other, j], [its, value]);
      }
    });
    return found;
  }

  private longestStep({ columns, values }: Edge): number {
    const { x, activities, rates, instance } = this;
    let length = Infinity;
    let largest = 0;
    for (let t = 0; t < columns.length; t++) largest = Math.max(largest, Math.abs(values[t]!));
    const limit = (rate: number, level: number, lower: number, upper: number): void => {
      if (Math.abs(rate) > tolerances.rank * largest)
        length = Math.min(length, ((rate > 0 ? upper : lower) - level) / rate);
    };
    for (let t = 0; t < columns.length; t++) {
      const j = columns[t]!;
      limit(values[t]!, x[j]!, instance.lower[j]!, instance.upper[j]!);
    }
    if (length <= 0) return 0;
    for (let t = 0; t < columns.length; t++)
      for (const [i, value] of this.columns[columns[t]!]!) rates[i]! += value * values[t]!;
    for (let t = 0; t < columns.length; t++) {
      for (const [i] of this.columns[columns[t]!]!) {
        limit(rates[i]!, activities[i]!, instance.rowLower[i]!, instance.rowUpper[i]!);
        rates[i] = 0;
      }
    }
    return length;
  }
}

export function stepped(from: Float64Array, step: SparseVector): Float64Array {
  const point = from.slice();
  addScaled(point, step, 1);
  return point;
}

/** Whether a decision meets every limit, and is whole where it must be. */
export function isFeasible({ matrix, rowLower, rowUpper, lower, upper, integers }: Instance, x: Float64Array): boolean {
  const within = (value: number, low: number, high: number): boolean =>
    value >= low - tolerances.slack && value <= high + tolerances.slack;
  return (
    matrix.every((row, i) => within(dot(row, x), rowLower[i]!, rowUpper[i]!)) &&
    x.every((value, j) => within(value, lower[j]!, upper[j]!)) &&
    integers.every((j) => Number.isInteger(x[j]))
  );
}

const transposed = new WeakMap<Instance["matrix"], [row: number, value: number][][]>();

function columnsOf({ matrix, lower }: Instance): [row: number, value: number][][] {
  if (!transposed.has(matrix)) {
    const columns = Array.from(lower, (): [number, number][] => []);
    matrix.forEach((row, i) => {
      for (let t = 0; t < row.columns.length; t++) columns[row.columns[t]!]!.push([i, row.values[t]!]);
    });
    transposed.set(matrix, columns);
  }
  return transposed.get(matrix)!;
}
