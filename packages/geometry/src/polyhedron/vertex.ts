import { tolerances } from "../linear/tolerances.js";
import { dot, inner } from "../linear/vectors.js";
import { Basis, LOOSE } from "./basis.js";
import { type Face, type Region, slackAt } from "./region.js";

/** A smaller pivot would make the next vertex inaccurate. */
const LEAST_PIVOT = 1e-6;

/** The step along one edge to the next vertex. */
export interface Pivot {
  readonly position: number;
  /** The row that the edge meets. */
  readonly row: number;
  /** 0 at a degenerate vertex. */
  readonly step: number;
}

/** A feasible basis, which walks from vertex to vertex. */
export class Vertex extends Basis {
  /** The positions that hold an inequality. There are as many as the region has dimensions, if this is a vertex. */
  readonly positionsHeld: readonly number[];
  private readonly slacks: Float64Array;

  constructor(region: Region, face: Face) {
    super(region);
    this.moveTo(region, Int32Array.from(face));
    this.positionsHeld = [...this.rows.keys()].filter((at) => this.rows[at] !== LOOSE && this.isOpen(at));
    this.slacks = new Float64Array(region.inequalities);
    this.measureSlacks();
  }

  /** The tight rows, after a pivot where one is given. */
  face(pivot?: Pivot): number[] {
    return this.positionsHeld.map((at) => (at === pivot?.position ? pivot.row : this.rows[at]!));
  }

  /** The first row that an edge meets; `undefined` where it meets none, or meets it badly. `tieBreak` is in [0, 1). */
  ratioTest(position: number, tieBreak: number): Pivot | undefined {
    const { normals, inequalities } = this.region;
    const edge = this.edge(position);
    const length = Math.sqrt(inner(edge, edge));
    const first = Math.floor(tieBreak * inequalities);
    let [row, step, rate] = [-1, Infinity, 0];
    for (let count = 0; count < inequalities; count++) {
      const other = (first + count) % inequalities;
      const slack = this.slacks[other]!;
      // No slack falls faster than the point moves.
      if (slack >= step * length) continue;
      const fall = -dot(normals[other]!, edge);
      if (fall > tolerances.rank * length && slack / fall < step) [row, step, rate] = [other, slack / fall, fall];
    }
    return rate > LEAST_PIVOT * length ? { position, row, step } : undefined;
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
    this.measureSlacks();
  }

  private measureSlacks(): void {
    for (let row = 0; row < this.slacks.length; row++) {
      const slack = slackAt(this.region, row, this.point);
      this.slacks[row] = slack < tolerances.distance / 10 ? 0 : slack;
    }
  }
}
