import { dot, dualNorm, type Face, Hull, type Region, slackAt, tolerances } from "@quantile-io/geometry/internal";

/** A smaller pivot would make the next vertex inaccurate. */
const LEAST_PIVOT = 1e-6;

/** A vertex with the direction of each edge that leaves it: edge t loosens `rows[t]` and keeps the others tight. */
export class Vertex {
  readonly rows: number[];
  readonly point: Float64Array;
  readonly edges: Float64Array[];
  private readonly slacks: Float64Array;

  constructor(
    private readonly region: Region,
    face: Face,
  ) {
    const flat = Hull.of(region, face);
    this.slacks = new Float64Array(region.inequalities);
    this.rows = flat.spanning.filter((row) => row < region.inequalities);
    this.point = flat.anchor(region.limits);
    const loosened = new Float64Array(region.limits.length);
    this.edges = this.rows.map((row) => flat.anchor(loosened.fill(0).fill(1, row, row + 1)));
    this.measureSlacks();
  }

  /** The first row that an edge meets, and how far along; `undefined` where it meets none, or meets it badly. */
  end(t: number, tieBreak: number): { row: number; step: number } | undefined {
    const { normals, inequalities } = this.region;
    const edge = this.edges[t]!;
    const length = dualNorm(edge, "2");
    let [row, step, rate] = [-1, Infinity, 0];
    for (
      let count = 0, other = Math.floor(tieBreak * inequalities);
      count < inequalities;
      count++, other = (other + 1) % inequalities
    ) {
      const slack = this.slacks[other]!;
      // No slack falls faster than the point moves.
      if (slack >= step * length) continue;
      const fall = -dot(normals[other]!, edge);
      if (fall > tolerances.rank * length && slack / fall < step) [row, step, rate] = [other, slack / fall, fall];
    }
    return rate > LEAST_PIVOT * length ? { row, step } : undefined;
  }

  pivot(t: number, row: number, to: Float64Array): void {
    const normal = this.region.normals[row]!;
    const entering = this.edges[t]!;
    const rate = dot(normal, entering);
    for (let j = 0; j < entering.length; j++) entering[j]! /= rate;
    for (const edge of this.edges) {
      const along = edge === entering ? 0 : dot(normal, edge);
      if (along !== 0) for (let j = 0; j < edge.length; j++) edge[j]! -= along * entering[j]!;
    }
    this.rows[t] = row;
    this.point.set(to);
    this.measureSlacks();
  }

  private measureSlacks(): void {
    for (let row = 0; row < this.slacks.length; row++) {
      const slack = slackAt(this.region, row, this.point);
      this.slacks[row] = slack < tolerances.distance / 10 ? 0 : slack;
    }
  }
}
