import type { Norm } from "@quantile-io/core";
import { openSession } from "@quantile-io/solver";
import { dot, type Halfspace, type Polyhedron } from "./polyhedron.js";

/** `null` is a value that was not observed. */
export type Point = readonly (number | null)[];

/** The true distance lies between these. They differ only where a Euclidean projection did not settle. */
export interface Bracket {
  readonly least: number;
  readonly most: number;
}

/** Multiplications that the projections onto one face may take together. */
const PROJECTION_WORK = 3e8;

/** Each point's distance to a face, by one LP each: minimise t, where -t <= x - point <= t. */
export async function distancesToFace(
  region: Polyhedron,
  tight: ReadonlySet<Halfspace>,
  points: readonly Point[],
  norm: Norm,
): Promise<Bracket[]> {
  const n = region.names.length;
  const errors = new Array<number>(norm === "1" ? n : 1).fill(1);
  const faceRows = region.rows(tight);
  const errorRows = [1, -1].flatMap((sign) =>
    region.names.map((_, j) => ({
      columns: [j, n + (j % errors.length)],
      values: [sign, 1],
      lower: -Infinity,
      upper: Infinity,
    })),
  );
  const rows = [...faceRows, ...errorRows];
  const cost = [...region.names.map(() => 0), ...errors];
  const session = openSession(region.solver, {
    cost,
    lower: cost.map((weight) => (weight === 0 ? -Infinity : 0)),
    upper: cost.map(() => Infinity),
    rows,
  });
  const brackets: Bracket[] = [];
  try {
    for (const point of points) {
      const sides = [1, -1].flatMap((sign) => point.map((value) => (value === null ? -Infinity : sign * value)));
      session.setRowLimits(
        [...faceRows.map(({ lower }) => lower), ...sides],
        rows.map(({ upper }) => upper),
      );
      const answer = await session.solve();
      const least = answer.status === "optimal" ? answer.objective : Infinity;
      if (norm !== "2" || answer.status !== "optimal") {
        brackets.push({ least, most: least });
        continue;
      }
      const exact = project(region, tight, point, PROJECTION_WORK / points.length);
      const most = Math.hypot(...point.map((value, j) => (value === null ? 0 : value - answer.x[j]!)));
      brackets.push(exact === undefined ? { least, most } : { least: exact, most: exact });
    }
  } finally {
    session.dispose();
  }
  return brackets;
}

/** Hildreth's method, which is coordinate ascent on the projection's dual. `undefined` where it does not settle. */
function project(region: Polyhedron, tight: ReadonlySet<Halfspace>, point: Point, work: number): number | undefined {
  if (!point.every((value) => value !== null)) return undefined;
  const { halfspaces } = region;
  const x = [...point];
  const weights = halfspaces.map(() => 0);
  const settled = 1e-12 * Math.max(1, Math.hypot(...point));
  for (let spent = 0; spent < work; spent += halfspaces.length * (x.length + 20)) {
    let longest = 0;
    for (const [i, half] of halfspaces.entries()) {
      const shortfall = half.limit - dot(half.normal, x);
      const step = tight.has(half) ? shortfall : Math.max(shortfall, -weights[i]!);
      weights[i]! += step;
      for (let j = 0; step !== 0 && j < x.length; j++) x[j]! += step * half.normal[j]!;
      longest = Math.max(longest, Math.abs(step));
    }
    if (longest < settled) return Math.hypot(...point.map((value, j) => value - x[j]!));
  }
  return undefined;
}
