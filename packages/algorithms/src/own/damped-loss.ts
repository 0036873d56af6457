import { addScaled, dot, inner, type SparseVector } from "@quantile-io/geometry/internal";
import type { AllowedCosts } from "./allowed-costs.js";

export interface Stage {
  /** Holds the cost's length down, which blurs every wall. */
  readonly restraint: number;
  /** Whether a witness that is lost stops pulling. */
  readonly forgiving: boolean;
}

/** Beyond this much room, a wall's loss is below rounding error for the descent. */
const FAR = 18;

/** Lists one after another in one array: list i is at `starts[i]` up to `starts[i + 1]`. */
function startsOf(lengths: readonly number[]): Int32Array {
  const starts = new Int32Array(lengths.length + 1);
  for (const [at, length] of lengths.entries()) starts[at + 1] = starts[at]! + length;
  return starts;
}

/** A logistic loss on each wall, summed for each witness and then damped, with a barrier at the cost limits. */
export class DampedLoss {
  /** Effort so far, in multiplications. */
  work = 0;
  private readonly listStarts: Int32Array;
  private readonly members: Int32Array;
  private readonly wallStarts: Int32Array;
  private readonly columns: Int32Array;
  private readonly values: Float64Array;
  private readonly losses: Float64Array;
  private readonly slopes: Float64Array;
  private readonly pulls: Float64Array;

  /** Each list holds one witness's positions in `all`. */
  constructor(
    all: readonly SparseVector[],
    lists: readonly (readonly number[])[],
    private readonly allowed: AllowedCosts,
    private readonly stage: Stage,
  ) {
    const walls: SparseVector[] = [];
    const numbers = new Int32Array(all.length);
    this.listStarts = startsOf(lists.map(({ length }) => length));
    this.members = new Int32Array(this.listStarts.at(-1)!);
    let at = 0;
    for (const list of lists) {
      for (const wall of list) {
        numbers[wall] ||= walls.push(all[wall]!);
        this.members[at++] = numbers[wall]! - 1;
      }
    }
    this.wallStarts = startsOf(walls.map(({ columns }) => columns.length));
    this.columns = new Int32Array(this.wallStarts.at(-1)!);
    this.values = new Float64Array(this.columns.length);
    for (const [w, { columns, values }] of walls.entries()) {
      this.columns.set(columns, this.wallStarts[w]);
      this.values.set(values, this.wallStarts[w]);
    }
    this.losses = new Float64Array(walls.length);
    this.slopes = new Float64Array(walls.length);
    this.pulls = new Float64Array(walls.length);
  }

  /** Gives the loss and writes its gradient. Infinity outside the cost limits. */
  at(vector: Float64Array, gradient: Float64Array): number {
    const { listStarts, members, wallStarts, columns, values, losses, slopes, pulls } = this;
    const { restraint, forgiving } = this.stage;
    this.work += 2 * (columns.length + members.length) + 30 * (losses.length + listStarts.length) + 500;
    let total = (restraint / 2) * inner(vector, vector);
    for (let j = 0; j < vector.length; j++) gradient[j] = restraint * vector[j]!;
    for (const limit of this.allowed.cone.inequalities) {
      const room = dot(limit, vector);
      if (!(room > 0)) return Infinity;
      total -= Math.log(-Math.expm1(-room));
      addScaled(gradient, limit, -1 / Math.expm1(room));
    }
    for (let w = 0; w < losses.length; w++) {
      let room = 0;
      for (let at = wallStarts[w]!; at < wallStarts[w + 1]!; at++) room += values[at]! * vector[columns[at]!]!;
      const odds = Math.abs(room) > FAR ? 0 : Math.exp(-Math.abs(room));
      losses[w] = Math.max(0, -room) + (odds < 1e-3 ? odds : Math.log(1 + odds));
      slopes[w] = (room > 0 ? odds : 1) / (1 + odds);
    }
    pulls.fill(0);
    for (let list = 1; list < listStarts.length; list++) {
      const [first, end] = [listStarts[list - 1]!, listStarts[list]!];
      let loss = 1;
      for (let at = first; at < end; at++) loss += losses[members[at]!]!;
      total += forgiving ? 1 - 1 / loss : Math.log(loss);
      const say = forgiving ? 1 / (loss * loss) : 1 / loss;
      for (let at = first; at < end; at++) pulls[members[at]!]! += say;
    }
    for (let w = 0; w < losses.length; w++) {
      const pull = pulls[w]! * slopes[w]!;
      if (pull === 0) continue;
      for (let at = wallStarts[w]!; at < wallStarts[w + 1]!; at++) gradient[columns[at]!]! -= pull * values[at]!;
    }
    this.allowed.level(gradient);
    return total;
  }
}
