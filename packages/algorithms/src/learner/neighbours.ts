import { addScaled, dot, type SparseVector } from "@quantile-io/core/internal";
import { type Instance, tolerances } from "@quantile-io/geometry/internal";
import type { Edge } from "@quantile-io/solver";

/** A step to a feasible decision. A ray is a direction in which no limit is ever met. */
export interface Neighbour extends SparseVector {
  readonly isRay: boolean;
}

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
  along(edges: readonly Edge[]): Neighbour[] {
    return edges.flatMap((edge) => {
      const length = this.longestStep(edge);
      const values = Float64Array.from(edge.values);
      const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      if (!(length * largest > 100 * tolerances.slack)) return [];
      const isRay = length === Infinity;
      const factor = isRay ? 1 / largest : length;
      return { columns: Int32Array.from(edge.columns), values: values.map((value) => value * factor), isRay };
    });
  }

  /**
   * What edges are to a linear program, where each variable is an integer or lies on a bound: one or two variables
   * move, an integer by 1 and any other to its opposite bound.
   */
  moves(): Neighbour[] {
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
    const found: Neighbour[] = [];
    const attempt = (columns: number[], values: number[]): void => {
      if (this.longestStep({ columns, values }) < 1 - tolerances.slack) return;
      found.push({ columns: Int32Array.from(columns), values: Float64Array.from(values), isRay: false });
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

  /**
   * The way to another decision, split into parts that share no constraint. Each part is feasible alone, and says more
   * about the cost than their sum: on a network they are the separate detours.
   */
  partsOfWayTo(other: Float64Array): Neighbour[] {
    const { x, instance } = this;
    const waiting = new Set([...x.keys()].filter((j) => Math.abs(other[j]! - x[j]!) > tolerances.slack));
    const visited = new Set<number>();
    const parts: Neighbour[] = [];
    for (const first of waiting) {
      const part = [first];
      waiting.delete(first);
      for (const j of part) {
        for (const [i] of this.columns[j]!) {
          if (visited.has(i)) continue;
          visited.add(i);
          for (const joined of instance.matrix[i]!.columns) if (waiting.delete(joined)) part.push(joined);
        }
      }
      parts.push({
        columns: Int32Array.from(part),
        values: Float64Array.from(part, (j) => other[j]! - x[j]!),
        isRay: false,
      });
    }
    return parts;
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
