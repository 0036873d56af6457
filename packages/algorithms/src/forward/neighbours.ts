import { addScaled, dot, lowest, type SparseVector } from "@quantile-io/core/internal";
import { type Instance, tolerances } from "@quantile-io/geometry/internal";
import type { Step } from "@quantile-io/learner/internal";
import type { Edge } from "@quantile-io/solver";
import { largest } from "@quantile-io/solver/internal";

/** Beyond this many single moves, their pairs are too many to try. */
const MOST_PAIRED = 100;

/** One variable's change, or two variables' in their order. */
type Move = readonly [first: Change, second?: Change];
type Change = readonly [column: number, value: number];

/** The feasible decisions that lie one step from a given one. */
export class Neighbourhood {
  private readonly activities: Float64Array;
  private readonly rates: Float64Array;
  /** The matrix by columns, in which a vector's `columns` are its rows. */
  private readonly columns: readonly SparseVector[];

  constructor(
    private readonly instance: Instance,
    private readonly x: Float64Array,
  ) {
    const { matrix } = instance;
    this.activities = new Float64Array(matrix.length);
    for (let i = 0; i < matrix.length; i++) this.activities[i] = dot(matrix[i]!, x);
    this.rates = new Float64Array(matrix.length);
    this.columns = columnsOf(instance);
  }

  /** The far end of each edge that allows a step. The ratio test is also what verifies the backend's edges. */
  along(edges: readonly Edge[]): Step[] {
    const steps: Step[] = [];
    const dense = new Float64Array(this.x.length);
    for (const edge of edges) {
      const most = largest(edge.values);
      const length = this.longestStep(edge, most);
      if (!(length * most > 100 * tolerances.slack)) continue;
      const isRay = length === Infinity;
      const factor = isRay ? 1 / most : length;
      const [columns, values] = [new Int32Array(edge.columns).sort(), new Float64Array(edge.columns.length)];
      for (let t = 0; t < columns.length; t++) dense[edge.columns[t]!] = edge.values[t]!;
      for (let t = 0; t < columns.length; t++) values[t] = factor * dense[columns[t]!]!;
      steps.push({ columns, values, isRay });
    }
    return steps;
  }

  /**
   * What edges are to a linear program, where each variable is an integer or lies on a bound: one or two variables
   * move, an integer by 1 and any other to its opposite bound.
   */
  moves(): Step[] {
    return this.possibleMoves()
      .filter((move) => this.allows(move))
      .map(stepOf);
  }

  /** The cheapest few of those. */
  cheapestMoves(cost: Float64Array, count: number): Step[] {
    const costOf = (move: Move): number =>
      cost[move[0][0]]! * move[0][1] + (move[1] ? cost[move[1][0]]! * move[1][1] : 0);
    return lowest(this.possibleMoves(), costOf, count, (move) => this.allows(move)).map(stepOf);
  }

  /** Those within the bounds. */
  private possibleMoves(): Move[] {
    const { x, instance } = this;
    const { lower, upper } = instance;
    const integers = new Set(instance.integers);
    const changes: Change[] = [];
    for (let j = 0; j < x.length; j++) {
      const down = lower[j]! - x[j]!;
      const up = upper[j]! - x[j]!;
      const isWhole = integers.has(j);
      if (!isWhole && Math.min(-down, up) > tolerances.slack) return [];
      if (isWhole ? down <= tolerances.slack - 1 : down < -tolerances.slack && down > -Infinity)
        changes.push([j, isWhole ? -1 : down]);
      if (isWhole ? up >= 1 - tolerances.slack : up > tolerances.slack && up < Infinity)
        changes.push([j, isWhole ? 1 : up]);
    }
    const moves: Move[] = [];
    changes.forEach((change, at) => {
      moves.push([change]);
      for (let before = 0; before < at && changes.length <= MOST_PAIRED; before++)
        if (changes[before]![0] !== change[0]) moves.push([changes[before]!, change]);
    });
    return moves;
  }

  private allows(move: Move): boolean {
    const edge = edgeOf(move);
    return this.longestStep(edge, largest(edge.values)) >= 1 - tolerances.slack;
  }

  private longestStep({ columns, values }: Edge, most: number): number {
    const { x, activities, rates, instance } = this;
    const least = tolerances.rank * most;
    let length = Infinity;
    for (let t = 0; t < columns.length; t++) {
      const j = columns[t]!;
      const rate = values[t]!;
      if (Math.abs(rate) > least)
        length = Math.min(length, ((rate > 0 ? instance.upper : instance.lower)[j]! - x[j]!) / rate);
    }
    if (length <= 0) return 0;
    for (let t = 0; t < columns.length; t++) addScaled(rates, this.columns[columns[t]!]!, values[t]!);
    for (let t = 0; t < columns.length; t++) {
      const rows = this.columns[columns[t]!]!.columns;
      for (let s = 0; s < rows.length; s++) {
        const i = rows[s]!;
        const rate = rates[i]!;
        if (Math.abs(rate) > least)
          length = Math.min(length, ((rate > 0 ? instance.rowUpper : instance.rowLower)[i]! - activities[i]!) / rate);
        rates[i] = 0;
      }
    }
    return length;
  }
}

const edgeOf = (move: Move): Edge =>
  move[1]
    ? { columns: [move[0][0], move[1][0]], values: [move[0][1], move[1][1]] }
    : { columns: [move[0][0]], values: [move[0][1]] };

function stepOf(move: Move): Step {
  const { columns, values } = edgeOf(move);
  return { columns: new Int32Array(columns), values: new Float64Array(values) };
}

export function stepped(from: Float64Array, step: SparseVector): Float64Array {
  const point = from.slice();
  addScaled(point, step, 1);
  return point;
}

/** Whether a decision meets every limit, and is whole where it must be. */
export function isFeasible({ matrix, rowLower, rowUpper, lower, upper, integers }: Instance, x: Float64Array): boolean {
  const isWithin = (value: number, low: number, high: number): boolean =>
    value >= low - tolerances.slack && value <= high + tolerances.slack;
  for (let i = 0; i < matrix.length; i++) if (!isWithin(dot(matrix[i]!, x), rowLower[i]!, rowUpper[i]!)) return false;
  for (let j = 0; j < x.length; j++) if (!isWithin(x[j]!, lower[j]!, upper[j]!)) return false;
  return integers.every((j) => Number.isInteger(x[j]));
}

const transposed = new WeakMap<Instance["matrix"], SparseVector[]>();

function columnsOf({ matrix, lower }: Instance): SparseVector[] {
  if (!transposed.has(matrix)) {
    const columns = Array.from(lower, () => ({ rows: [] as number[], values: [] as number[] }));
    matrix.forEach((row, i) => {
      for (let t = 0; t < row.columns.length; t++) {
        columns[row.columns[t]!]!.rows.push(i);
        columns[row.columns[t]!]!.values.push(row.values[t]!);
      }
    });
    transposed.set(
      matrix,
      columns.map(({ rows, values }) => ({ columns: new Int32Array(rows), values: new Float64Array(values) })),
    );
  }
  return transposed.get(matrix)!;
}
