import { Clock, normal, seededRandom } from "@quantile-io/core/internal";
import { describe, expect, test } from "vitest";
import { Parameters } from "../src/fit/parameters.js";
import { Response } from "../src/fit/response.js";
import { Quadratic, QuadraticSolver, StandardForm } from "../src/internal.js";

const SEED = Number(process.env.QIO_SEED ?? 1);
const seeds = (count) => Array.from({ length: count * Number(process.env.QIO_RUNS ?? 1) }, (_, at) => 1000 * SEED + at);
const vector = (length, draw) => Float64Array.from({ length }, (_, at) => draw(at));
const inner = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

/** A region around a point, whose variables' units span six orders of magnitude. */
function drawRegion(random, kind = "plain") {
  const size = 2 + Math.floor(7 * random());
  const units = vector(size, () => 10 ** (6 * random() - 3));
  const point = units.map((unit) => unit * normal(random));
  const rows = Array.from({ length: 1 + Math.floor(size * random()) }, () =>
    units.map((unit) => (random() < 0.7 ? normal(random) / unit : 0)),
  );
  const room = () => (kind === "degenerate" && random() < 0.6 ? 0 : 0.3 + random());
  const open = () => random() < (kind === "unbounded" ? 0.8 : 0.25);
  const around = (value, unit) => [
    open() ? -Infinity : value - unit * room(),
    open() ? Infinity : value + unit * room(),
  ];
  const limits = rows.map((row, i) => {
    const value = inner(row, point);
    return i === 0 && kind !== "unbounded" ? [value, value] : around(value, 1);
  });
  for (let i = 0, count = rows.length; kind === "redundant" && i < count; i++) {
    rows.push(
      rows[i].map((value) => 3 * value),
      rows[i].map((value, j) => value + rows[0][j]),
    );
    limits.push(
      limits[i].map((limit) => 3 * limit),
      limits[i].map((limit) => limit + limits[0][0]),
    );
  }
  const all = [...Array.from(point, (value, j) => around(value, units[j])), ...limits];
  const matrix = rows.map((row) => ({
    columns: Int32Array.from(row.keys()).filter((j) => row[j] !== 0),
    values: row.filter((value) => value !== 0),
  }));
  const [lower, upper] = [0, 1].map((side) => vector(all.length, (entry) => all[entry][side]));
  return { region: { matrix, lower, upper }, rows, units, point };
}

describe.each(["plain", "degenerate", "redundant", "unbounded"])("with %s limits", (kind) => {
  test("the optimum meets the conditions of Karush, Kuhn and Tucker", () => {
    for (const seed of seeds(60)) {
      const random = seededRandom(seed);
      const { region, rows, units } = drawRegion(random, kind);
      const isBoxed = (j) => Number.isFinite(region.lower[j] + region.upper[j]);
      const cost = new Quadratic(
        units.map((unit) => (3 * normal(random)) / unit),
        units.map((unit, j) => (isBoxed(j) && random() < 0.3 ? 0 : Math.exp(normal(random)) / unit ** 2)),
      );
      const { x, prices } = new QuadraticSolver([region], units).solve(region, cost);

      const faults = [...x, ...rows.map((row) => inner(row, x))].flatMap((value, entry) => {
        const [unit, price] = [units[entry] ?? 1, prices[entry]];
        const [below, above] = [value - region.lower[entry], region.upper[entry] - value];
        const slackness = price === 0 ? 0 : Math.abs(price) * (price > 0 ? below : above);
        // Without an interior the prices have no bound, so each condition is relative to their size.
        return [-below / unit, -above / unit, slackness / (1 + Math.abs(price) * unit)];
      });
      for (const [j, unit] of units.entries()) {
        const terms = [prices[j], ...rows.map((row, i) => row[j] * prices[x.length + i])].map((term) => term * unit);
        const slope = (cost.linear[j] + cost.curvature[j] * x[j]) * unit;
        faults.push(Math.abs(terms.reduce((rest, term) => rest - term, slope)) / (1 + Math.hypot(...terms)));
      }
      expect(Math.max(...faults), `seed ${seed}`).toBeLessThan(1e-5);
    }
  });
});

describe.each(["curved", "linear"])("the response to a %s cost", (shape) => {
  /** Rows with an attribute, a feature, and two unknown limits: one of a variable and one of a constraint. */
  async function drawResponse(seed) {
    const random = seededRandom(seed);
    const { region, rows, units, point } = drawRegion(random);
    const size = units.length;
    for (let j = 0; j < size; j++) [region.lower[j], region.upper[j]] = [point[j] - units[j], point[j] + units[j]];
    const places = [0, size + rows.length - 1].slice(0, rows.length).map((entry) => ({ entry, side: "upper" }));
    for (const { entry } of places) region.upper[entry] = Number.NaN;
    const columns = Int32Array.from(units.keys());
    const situation = () => ({
      region,
      amounts: [{ columns, values: units.map((unit) => normal(random) / unit) }],
      features: Float64Array.of(normal(random)),
      values: point,
    });
    const unknowns = places.map((place) => [place]);
    const table = { rows: [situation(), situation(), situation()], hasConstants: true, unknowns, weightLimits: [] };
    const form = new StandardForm([region], units);
    const parameters = new Parameters(table, Float64Array.of(1, 1, 1), { centres: point, units: form.units }, shape);
    const theta = vector(parameters.count, () => 0.5 * normal(random));
    for (const [u, { entry }] of places.entries())
      theta[parameters.starts.limits + u] = (point[entry] ?? inner(rows.at(-1), point)) / form.units[entry] + 0.3;

    const response = new Response(table, form, parameters, point);
    const barrier = { weight: 0.03, elasticity: 3e-5, tolerance: 1e-12 };
    const optimumAt = async (at) => {
      await response.attempt(at, barrier, new Clock());
      return response.rows[0].tried.z.slice(0, size);
    };
    await optimumAt(theta);
    response.accept(theta, barrier);
    return { random, response, theta, optimumAt, size, change: theta.map(() => normal(random)) };
  }

  test("has the derivatives that finite differences give", async () => {
    const STEP = 1e-5;
    for (const seed of seeds(40)) {
      const { response, theta, optimumAt, size, change } = await drawResponse(seed);
      const derivative = response.times(0, change).slice(0, size);
      const ahead = await optimumAt(theta.map((value, at) => value + STEP * change[at]));
      const behind = await optimumAt(theta.map((value, at) => value - STEP * change[at]));
      const errors = derivative.map((slope, j) => slope - (ahead[j] - behind[j]) / (2 * STEP));
      expect(Math.hypot(...errors) / Math.hypot(...derivative), `seed ${seed}`).toBeLessThan(1e-4);
    }
  });

  test("has a gradient that is the transpose of those derivatives", async () => {
    for (const seed of seeds(40)) {
      const { random, response, theta, size, change } = await drawResponse(seed);
      const byEntry = vector(response.form.width, (j) => (j < size ? normal(random) : 0));
      const forward = inner(byEntry, response.times(0, change));
      const gradient = new Float64Array(theta.length);
      response.addTransposed(0, byEntry, gradient);
      expect(inner(gradient, change), `seed ${seed}`).toBeCloseTo(forward, 7);
    }
  });
});
