import { select } from "@quantile-io/core/internal";
import {
  addScaled,
  distanceBetween,
  LOOSE,
  type Region,
  type Simplex,
  type Step,
  slackAt,
  tolerances,
} from "@quantile-io/geometry/internal";

/** Moves to a vertex near an observation, and gives its squared distance; Infinity where it fails. */
export function snap(simplex: Simplex, region: Region, centre: Float64Array, size: number): number {
  simplex.setCost(pullOfNearRows(region, centre.some(Number.isNaN) ? filledIn(region, centre) : centre, size));
  simplex.moveTo(region);
  if (simplex.minimise() === "stalled") return Infinity;
  simplex.reachVertex();
  for (let passes = 0, moved = true; moved && passes < 8; passes++) {
    moved = false;
    for (let position = 0; position < simplex.width; position++) {
      if (!isEdge(simplex, position) || approach(simplex, position, centre).along <= 0) continue;
      const step = simplex.stepAlong(position);
      if (!(worsening(simplex, step, centre) < -(tolerances.slack ** 2))) continue;
      simplex.take(step);
      moved = true;
    }
  }
  return distanceBetween(simplex.point, centre, "2") ** 2;
}

/** Whether the position holds an inequality, so that its edge leaves the vertex. */
export function isEdge(simplex: Simplex, position: number): boolean {
  return simplex.rows[position] !== LOOSE && simplex.isOpen(position);
}

/** An edge's products with the way to an observation and with itself, over the observed variables. */
export function approach(simplex: Simplex, position: number, centre: Float64Array): { along: number; square: number } {
  const edge = simplex.edge(position);
  let along = 0;
  let square = 0;
  for (let j = 0; j < edge.length; j++) {
    if (edge[j] === 0 || Number.isNaN(centre[j])) continue;
    along += edge[j]! * (centre[j]! - simplex.point[j]!);
    square += edge[j]! * edge[j]!;
  }
  simplex.work += edge.length;
  return { along, square };
}

/** How much a step adds to the squared distance from an observation. */
export function worsening(simplex: Simplex, { position, sign, length }: Step, centre: Float64Array): number {
  if (length === Infinity) return Infinity;
  const { along, square } = approach(simplex, position, centre);
  return length * (length * square - 2 * sign * along);
}

/** A cost that tightens rows, the more the nearer they are. The `size` nearest show how large the noise is. */
function pullOfNearRows(region: Region, point: Float64Array, size: number): Float64Array {
  const slacks = Float64Array.from({ length: region.inequalities }, (_, row) => slackAt(region, row, point));
  const gaps = slacks.map(Math.abs);
  const typical = select(gaps.slice(), Math.min(size, gaps.length) >> 1);
  const positive = gaps.filter((gap) => gap > tolerances.slack && gap < Infinity).sort();
  const noise = Math.max(typical, (positive[0] ?? 1) / 10);
  const cost = new Float64Array(region.width);
  slacks.forEach((slack, row) => {
    if (slack < Infinity) addScaled(cost, region.normals[row]!, (1 + Math.max(0, slack) / noise) ** -2);
  });
  return cost;
}

/** The observation with values for its unobserved variables that nearly meet the limits, one row after another. */
function filledIn(region: Region, centre: Float64Array): Float64Array {
  const point = centre.map((value) => value || 0);
  const open = region.normals.flatMap(({ columns, values }, row) => {
    const unseen = values.map((value, t) => (Number.isNaN(centre[columns[t]!]) ? value : 0));
    const square = unseen.reduce((sum, value) => sum + value * value, 0);
    return square > tolerances.rank ? [{ row, normal: { columns, values: unseen }, square }] : [];
  });
  for (let sweep = 0; sweep < 30; sweep++) {
    for (const { row, normal, square } of open) {
      const slack = slackAt(region, row, point);
      if (slack < 0 || row >= region.inequalities) addScaled(point, normal, -slack / square);
    }
  }
  return point;
}
