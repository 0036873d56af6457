import { SolverError } from "@quantile-io/core";
import { openSession, solveVerified } from "@quantile-io/solver";
import { glpk } from "@quantile-io/solver-glpk";
import { highs } from "@quantile-io/solver-highs";
import { jslp } from "@quantile-io/solver-jslp";
import { describe, expect, it } from "vitest";
import { dense } from "../src/conformance/cases.js";
import { seeded } from "../src/conformance/generated.js";
import { exactAnswer } from "./exact.js";
import { mixedSizes, mixedUnits, nearMisses, smallGains } from "./wide-programs.js";

const I = Infinity;
const RUNS = 150 * Number(process.env.QIO_RUNS ?? 1);
const SEED = Number(process.env.QIO_SEED ?? 0);
const backends = [await highs(), await glpk(), await jslp()];

const traps = [
  ["a tiny coefficient", dense([-1, 0], [0, 0], [I, I], [[-I, [1e-9, 1], 1]]), -1e9],
  ["a steep but bounded program", dense([-1, 0], [0, 0], [I, 1], [[-I, [1, -1e14], 0]]), -1e14],
  ["a small gain with far to go", dense([1e7, -0.001], [0, 0], [I, I], [[-I, [-1, 1], 5e6]]), -5000],
  ["a small gain up to a bound", dense([1e7, -0.001], [0, 0], [I, 5000], [[-I, [-1, 1], 5e6]]), -5],
];

/** Each row wider by what docs/backends.md says that a point is forgiven, at the size of the point `x`. */
function withinTolerance(program, x) {
  const rows = program.rows.map((row) => {
    const terms = row.columns.reduce((sum, j, k) => sum + Math.abs(row.values[k] * (x?.[j] ?? 0)), 0);
    const room = 2e-7 + 2e-10 * terms;
    return { ...row, lower: row.lower - room, upper: row.upper + room };
  });
  return { ...program, rows };
}

/** A point may use the tolerance. Nothing else may differ from the exact answer. */
function expectTrue(program, answer) {
  const exact = exactAnswer(program);
  const about = JSON.stringify({ program, answer, exact });
  if (answer.status === "infeasible") return expect(exact, about).toBe("infeasible");
  const relaxed = withinTolerance(program, answer.x);
  if (answer.status === "unbounded") {
    return expect(exact === "infeasible" ? exactAnswer(relaxed) : exact, about).toBe("unbounded");
  }
  expect([answer.status, exact], about).toEqual(["optimal", expect.not.stringContaining("unbounded")]);
  for (const { columns, values, lower, upper } of relaxed.rows) {
    const sum = columns.reduce((total, j, k) => total + values[k] * answer.x[j], 0);
    expect(lower <= sum && sum <= upper, about).toBe(true);
  }
  if (exact === "infeasible") return;
  const terms = program.cost.reduce((sum, value, j) => sum + Math.abs(value * answer.x[j]), 0);
  expect(answer.objective, about).toBeLessThanOrEqual(exact + 1e-5 + 1e-6 * Math.abs(exact) + 1e-10 * terms);
}

function unlessRefused(error) {
  if (!(error instanceof SolverError)) throw error;
}

describe.each(backends)("$name", (solver) => {
  it.each(traps)("solves %s", async (_, program, optimum) => {
    expect((await solveVerified(solver, program)).objective / optimum).toBeCloseTo(1, 9);
  });

  it("finds that a small gain has no end", async () => {
    const program = dense([1e7, -0.001], [0, 0], [I, I], [[5, [1, 1], I]]);
    expect(await solveVerified(solver, program)).toEqual({ status: "unbounded" });
  });

  it.each([
    [mixedUnits, 0],
    [smallGains, 0],
    [nearMisses, 0],
    [mixedSizes, 0.03],
  ])("proves nothing false, and refuses little, with %o", async (generate, mostRefused) => {
    const draw = seeded(SEED);
    let refused = 0;
    for (let run = 0; run < RUNS; run++) {
      const program = generate(draw);
      // The session first solves under the opposite cost, so that a backend with warm starts begins far away.
      const session = openSession(solver, { ...program, cost: program.cost.map((value) => -value) });
      if (solver.load) await session.solve().catch(unlessRefused);
      session.setCost(program.cost);
      const answer = await session.solve({ certify: true }).catch(unlessRefused);
      session.dispose();
      if (answer) expectTrue(program, answer);
      else refused++;
    }
    expect(refused).toBeLessThanOrEqual(mostRefused * RUNS);
  });
});

describe("a backend's false word", () => {
  const saying = (answer) => ({ name: "liar", integers: false, solve: async (program) => answer(program) });

  it.each(traps.slice(0, 2))("that %s is unbounded is refused", async (_, program) => {
    const liar = saying(({ cost, upper }) => {
      if (cost.every((value) => value === 0)) return { status: "optimal", x: [0, 0] };
      return upper[0] < I ? { status: "optimal", x: [1, 0] } : { status: "unbounded" };
    });
    await expect(solveVerified(liar, program)).rejects.toThrow(SolverError);
  });

  it.each(traps.slice(2))("that %s is not worth taking is refused", async (_, program) => {
    const liar = saying(({ cost, rows }) => ({ status: "optimal", x: [...cost].fill(0), duals: rows.map(() => 0) }));
    await expect(solveVerified(liar, program)).rejects.toThrow(SolverError);
  });
});
