// A first guess at variables that were never observed: the least amounts with which each record keeps its limits. A fit
// that starts without it may send goods round in a circle that nobody sees, and cannot find its way out of that.
import type { Clock } from "@quantile-io/core/internal";
import { Quadratic } from "../path/objective.js";
import { QuadraticSolver } from "../path/optimum.js";
import { sizesOf } from "./sizes.js";
import { type Table, withLimits } from "./table.js";

/** What a guessed amount weighs beside a recorded one's error. */
const GUESSED = 1e-3;

/** The table with such guesses. It is the same table where every variable was observed, or the clock stopped it. */
export async function completed(table: Table, counts: Float64Array, clock: Clock): Promise<Table> {
  const { rows, unknowns } = table;
  const hidden = Array.from(rows[0]!.values, (_, j) => rows.every(({ values }) => Number.isNaN(values[j])));
  if (!hidden.includes(true)) return table;
  const { centres, units } = sizesOf(rows, counts);
  const regions = rows.map(({ region }) => region);
  const solver = new QuadraticSolver(regions, units);
  const lifted = unknowns.map(() => Number.NaN);
  const guessed = [];
  for (const [k, row] of rows.entries()) {
    await clock.breathe();
    if (clock.stopped) return table;
    const curvature = row.values.map((value, j) => (Number.isNaN(value) ? GUESSED : 1) / units[j]! ** 2);
    const linear = row.values.map((value, j) => -curvature[j]! * (Number.isNaN(value) ? centres[j]! : value));
    const [region, cost] = [withLimits(row.region, unknowns, lifted), new Quadratic(linear, curvature)];
    const x = k === 0 ? solver.solve(region, cost).x : solver.solveNearby(region, cost);
    guessed.push({ ...row, values: row.values.map((value, j) => (hidden[j] ? x[j]! : value)) });
  }
  return { ...table, rows: guessed };
}
