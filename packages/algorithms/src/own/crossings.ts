import {
  addScaled,
  Directions,
  dot,
  inner,
  type Simplex,
  type SparseVector,
  TIE,
} from "@quantile-io/geometry/internal";
import { pointOf, radiusFor } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import type { Trial } from "./contest.js";
import { approach, isEdge } from "./snap.js";

/** How many rows are asked which walls are in their way. */
const MOST_ASKED = 200;

/** The edges that would bring optima nearer to the rows at and beyond a radius, the most wanted and nearest first. */
export async function wantedEdges(
  { problem, clock }: Run,
  simplex: Simplex,
  { vector, optima }: Trial,
  radius: number,
): Promise<SparseVector[]> {
  const radii = optima.distances.map((distance, k) => radiusFor(problem, k, distance));
  const beyond = [...radii.keys()].filter((k) => radii[k]! >= radius * 0.999 && problem.regions[k]);
  const asked = beyond.sort((a, b) => radii[a]! - radii[b]! || a - b).slice(0, MOST_ASKED);
  const edges = new Directions(simplex.width);
  const votes: number[] = [];
  simplex.setCost(vector);
  for (const k of asked) {
    await clock.breathe();
    if (clock.stopped) return [];
    simplex.moveTo(problem.regions[k]!);
    if (simplex.minimise() !== "optimal") continue;
    for (let position = 0; position < simplex.width; position++) {
      if (!isEdge(simplex, position) || simplex.weights[position]! <= TIE) continue;
      const { along, square } = approach(simplex, position, pointOf(problem, k));
      if (along <= 0) continue;
      const edge = edges.add(simplex.edge(position));
      votes[edge] = (votes[edge] ?? 0) + (along * along) / square / optima.squares[k]!;
    }
  }
  const typical = Math.sqrt(inner(vector, vector) / simplex.width);
  const merits = edges.normals.map((edge, at) => votes[at]! / (dot(edge, vector) + typical / 10));
  return [...merits.keys()].sort((a, b) => merits[b]! - merits[a]!).map((at) => edges.normals[at]!);
}

/** The vector moved just past the point at which an edge becomes an improvement. `along` is the way that it may move. */
export function across(
  vector: Float64Array,
  edge: SparseVector,
  level: (way: Float64Array) => Float64Array,
): Float64Array {
  const way = new Float64Array(vector.length);
  addScaled(way, edge, 1);
  const rate = dot(edge, level(way));
  const step = rate > TIE ? (1.1 * dot(edge, vector)) / rate : 0;
  return vector.map((value, j) => value - step * way[j]!);
}
