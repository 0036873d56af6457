import { expect, it } from "vitest";
import { seeded } from "../src/conformance/generated.js";
import { Enumeration, logPoints } from "../src/enumeration.js";
import { Incumbent } from "../src/incumbent.js";
import { WorkingProgram } from "../src/working-program.js";

const RUNS = Number(process.env.QIO_RUNS ?? 1);
const list = (length, item) => Array.from({ length }, (_, index) => item(index));
const product = (values, x) => values.reduce((sum, value, j) => sum + value * x[j], 0);

function randomProgram(draw) {
  const lower = list(5, () => draw(-2, 1));
  const rows = list(draw(1, 3), () => {
    const [level, kind] = [draw(-6, 6), draw(0, 3)];
    const limits = { lower: kind === 0 ? -Infinity : level, upper: kind === 1 ? Infinity : level + 4 * (kind % 3) };
    return { columns: [...lower.keys()], values: list(5, () => draw(-4, 4)), ...limits };
  });
  const upper = lower.map((bound) => bound + draw(0, 3));
  return { cost: list(5, () => draw(-9, 9)), lower, upper, rows, integers: [...lower.keys()] };
}

function leastOfAll({ cost, lower, upper, rows }) {
  const points = lower.reduce(
    (partial, bound, j) => partial.flatMap((x) => list(upper[j] - bound + 1, (step) => [...x, bound + step])),
    [[]],
  );
  const holds = (x) => rows.every((row) => row.lower <= product(row.values, x) && product(row.values, x) <= row.upper);
  return Math.min(...points.filter(holds).map((x) => product(cost, x)));
}

it("finds the least of all points, or that there is none, whatever the multipliers", () => {
  const draw = seeded(1);
  const outcomes = new Set();
  for (let run = 0; run < 300 * RUNS; run++) {
    const stated = randomProgram(draw);
    const program = new WorkingProgram(stated);
    const incumbent = new Incumbent(program);
    const duals = Float64Array.from(stated.rows, () => draw(-30, 30) / 10);
    expect(new Enumeration(program, incumbent, program, duals).run()).toBe(true);
    expect((incumbent.best?.objective ?? Infinity) / program.costFactor).toBeCloseTo(leastOfAll(stated), 9);
    outcomes.add(incumbent.best === undefined);
  }
  expect(outcomes.size).toBe(2);
});

it("gives up, and proves nothing, where no bound prunes", () => {
  // No sum of even numbers is odd, which no row's range can show.
  const rows = [{ columns: list(24, (j) => j), values: list(24, () => 2), lower: 25, upper: 25 }];
  const [zeros, ones] = [list(24, () => 0), list(24, () => 1)];
  const program = new WorkingProgram({ cost: ones, lower: zeros, upper: ones, rows, integers: rows[0].columns });
  expect(new Enumeration(program, new Incumbent(program), program, new Float64Array(1)).run()).toBe(false);
});

it("counts points only where every column that can move is whole and bounded", () => {
  const pointsOf = (upper) => {
    const program = new WorkingProgram({ cost: [1, 1, 1], lower: [0, 0, 2], upper, rows: [], integers: [0, 1] });
    return Math.exp(logPoints(program, program));
  };
  expect(pointsOf([1, 4, 2])).toBeCloseTo(10, 9);
  expect([pointsOf([1, 4, 3]), pointsOf([1, Infinity, 2])]).toEqual([Infinity, Infinity]);
});
