import { dot, inner } from "@quantile-io/core/internal";
import { tolerances } from "../linear/tolerances.js";
import { Basis, LOOSE } from "./basis.js";
import { type Face, type Region, slackAt } from "./region.js";

/** A smaller pivot would make the next vertex inaccurate. */
const LEAST_PIVOT = 1e-6;

/** The step along one edge to the next vertex. */
export interface Pivot {
  readonly position: number;
  /** The row that the edge meets; -1 where it meets none. */
  readonly row: number;
  /** 0 at a degenerate vertex, and infinite where no row is in the way. */
  readonly step: number;
  /** Whether it meets the row steeply enough for the next vertex to be accurate. */
  readonly isSafe: boolean;
}

/** A feasible basis, which walks from vertex to vertex. */
export class Vertex extends Basis {
  private slacks: Float64Array | undefined;

  constructor(region: Region, face: Face) {
    super(region);
    this.moveTo(region, Int32Array.from(face));
  }

  /** The positions that hold an inequality. At a vertex there are as many as the region has dimensions. */
  get held(): number[] {
    return [...this.rows.keys()].filter((at) => this.rows[at] !== LOOSE && this.isOpen(at));
  }

  /** The tight rows, after a pivot where one is given. */
  face(pivot?: Pivot): number[] {
    return this.held.map((at) => (at === pivot?.position ? pivot.row : this.rows[at]!));
  }

  override moveTo(region: Region, wanted?: Int32Array): void {
    super.moveTo(region, wanted);
    this.slacks = undefined;
  }

  /** The first row that an edge meets. `tieBreak` is in [0, 1). A `sign` of -1 goes backwards, as a loose edge may. */
  ratioTest(position: number, tieBreak = 0, sign = 1): Pivot {
    const { normals, inequalities } = this.region;
    this.slacks ??= this.measureSlacks();
    const edge = this.edge(position);
    const length = Math.sqrt(inner(edge, edge));
    const first = Math.floor(tieBreak * inequalities);
    let [row, step, rate] = [-1, Infinity, 0];
    for (let count = 0; count < inequalities; count++) {
      const other = (first + count) % inequalities;
      const slack = this.slacks[other]!;
      // No slack falls faster than the point moves.
      if (slack >= step * length) continue;
      const fall = -sign * dot(normals[other]!, edge);
      if (fall > tolerances.rank * length && slack / fall < step) [row, step, rate] = [other, slack / fall, fall];
    }
    return { position, row, step: sign * step, isSafe: rate > LEAST_PIVOT * length };
  }

  /** From a point of the region, fills every loose position that some row can fill. */
  fillLoosePositions(): void {
    for (let position = 0; position < this.width; position++) {
      if (this.rows[position] !== LOOSE) continue;
      const pivot = [1, -1].map((sign) => this.ratioTest(position, 0, sign)).find(({ row }) => row >= 0);
      if (pivot) this.pivot(pivot);
    }
  }

  /** Writes where a pivot would lead. */
  pointAfter({ position, step }: Pivot, into: Float64Array): Float64Array {
    const edge = this.edge(position);
    for (let j = 0; j < into.length; j++) into[j] = this.point[j]! + step * edge[j]!;
    return into;
  }

  pivot({ position, row, step }: Pivot): void {
    this.advance(position, step);
    this.probe(this.region.normals[row]!);
    this.exchange(position, row);
    this.slacks = undefined;
  }

  private measureSlacks(): Float64Array {
    const { region, point } = this;
    const slacks = new Float64Array(region.inequalities).fill(Infinity);
    for (let row = 0; row < slacks.length; row++) {
      if (region.limits[row] === -Infinity) continue;
      const slack = slackAt(region, row, point);
      slacks[row] = slack < tolerances.distance / 10 ? 0 : slack;
    }
    return slacks;
  }
}
