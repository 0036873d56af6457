// A cost that has one vertex as its only optimum lies strictly inside the cone of the rows that are tight there. Limits
// play no part in a cone. So under any other limits, a feasible point at which those rows are tight is the only optimum.
import { type Face, Hull, type Region, slackAt, tolerances } from "@quantile-io/geometry/internal";

/** In multiplications: a tenth of what the backend would take to solve a row and show its optimum to be the only one. */
const WORK_FOR_A_ROW = 4e4;

interface Vertex {
  readonly region: Region;
  readonly isTight: Uint8Array;
  readonly hull: Hull;
  hits: number;
}

/** The only optima that one cost has had so far, which spare most rows of a long table their own solve. */
export class KnownVertices {
  /** The most often used first. */
  private readonly vertices: Vertex[] = [];
  private readonly faces = new Set<string>();

  add(region: Region, face: Face): void {
    const key = face.join();
    if ((this.vertices.length + 1) * region.width ** 2 > WORK_FOR_A_ROW || this.faces.has(key)) return;
    this.faces.add(key);
    const hull = Hull.of(region, face);
    if (hull.dimension > 0 || hull.illConditioned) return;
    const isTight = new Uint8Array(region.normals.length).fill(1, region.inequalities);
    for (const row of face) isTight[row] = 1;
    this.vertices.push({ region, isTight, hull, hits: 0 });
  }

  /** The cost's only optimum in a region, where it is one of these. */
  optimumIn(region: Region): Float64Array | undefined {
    const { vertices } = this;
    for (const [at, vertex] of vertices.entries()) {
      if (vertex.region.normals !== region.normals) continue;
      const point = vertex.hull.anchor(region.limits);
      const holds = (isTight: number, row: number): boolean => {
        const slack = slackAt(region, row, point);
        return slack >= -tolerances.distance && (!isTight || slack <= tolerances.distance);
      };
      if (!vertex.isTight.every(holds)) continue;
      if (++vertex.hits > (vertices[at - 1]?.hits ?? Infinity))
        [vertices[at - 1], vertices[at]] = [vertex, vertices[at - 1]!];
      return point;
    }
    return undefined;
  }
}
