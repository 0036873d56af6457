import { openSession, solveVerified } from "@quantile-io/solver";
import { meter } from "@quantile-io/solver/internal";
import { glpk } from "@quantile-io/solver-glpk";
import { highs } from "@quantile-io/solver-highs";
import { jslp } from "@quantile-io/solver-jslp";
import { describe, expect, it } from "vitest";
import { dense, integerTraps } from "../src/conformance/cases.js";
import { seeded } from "../src/conformance/generated.js";
import { exactAnswer } from "./exact.js";
import { nearMisses } from "./wide-programs.js";

const RUNS = Number(process.env.QIO_RUNS ?? 1);
const backends = [await highs(), await glpk(), await jslp()];
const list = (length, item) => Array.from({ length }, (_, index) => item(index));
const outcomeOf = (answer) => (answer.status === "optimal" ? expect.closeTo(answer.objective, 5) : answer.status);

/** The most value within a whole capacity, by dynamic programming. */
function bestPacking(values, weights, most, capacity) {
  const best = new Array(capacity + 1).fill(0);
  for (const [j, weight] of weights.entries()) {
    for (let copy = 0; copy < most[j]; copy++) {
      for (let room = capacity; room >= weight; room--)
        best[room] = Math.max(best[room], best[room - weight] + values[j]);
    }
  }
  return best[capacity];
}

describe.each(backends)("$name", (solver) => {
  it.each(integerTraps)("proves the answer for $name", async ({ program, expected }) => {
    const answer = await solveVerified(solver, program, { certify: true });
    expect([expected, answer.doubt]).toEqual([outcomeOf(answer), undefined]);
  });

  it("follows a knapsack's changes of costs, bounds and capacity", async () => {
    const draw = seeded(3);
    const weights = list(12, () => draw(5, 40));
    const zeros = weights.map(() => 0);
    const session = openSession(solver, dense(zeros, zeros, zeros, [[0, weights, 0]], [...weights.keys()]));
    let start: Float64Array | undefined;
    for (let run = 0; run < 40 * RUNS; run++) {
      const [values, most, capacity] = [list(12, () => draw(1, 999) / 1e4), list(12, () => draw(0, 2)), draw(0, 200)];
      session.setCost(values.map((value) => -value));
      session.setColumnLimits(zeros, most);
      session.setRowLimits([-Infinity], [capacity]);
      const answer = await session.solve({ start });
      expect(answer.status).toBe("optimal");
      expect(-answer.objective).toBeCloseTo(bestPacking(values, weights, most, capacity), 9);
      expect(answer.x.every(Number.isInteger)).toBe(true);
      start = answer.x;
    }
    session.dispose();
  });

  it("has a doubt about each false answer of its own search", async () => {
    const draw = seeded(Number(process.env.QIO_SEED ?? 1));
    let answered = 0;
    for (let run = 0; run < 100 * RUNS; run++) {
      const program = nearMisses(draw);
      if (program.integers.length < program.cost.length) continue;
      const answer = await solveVerified(solver, program, { timeLimit: 0.5 }).catch(() => ({ doubt: "refused" }));
      if (answer.doubt || answer.status === "stopped") continue;
      expect(exactAnswer(program), JSON.stringify(program)).toEqual(outcomeOf(answer));
      answered++;
    }
    expect(answered).toBeGreaterThan(0);
  });
});

it("leaves a program to the backend once the search over LPs has given way", async () => {
  // No sum of even weights is odd, which takes branching on single columns thousands of nodes to find out.
  const twos = list(20, () => 2);
  const program = dense(
    twos,
    list(20, () => 0),
    list(20, () => 1),
    [[21, twos, 21]],
    [...twos.keys()],
  );
  const metered = meter(backends[0]);
  const session = openSession(metered, program);
  expect((await session.solve()).status).toBe("infeasible");
  const before = metered.calls;
  expect((await session.solve()).status).toBe("infeasible");
  expect([before > 100, metered.calls - before]).toEqual([true, 1]);
  session.dispose();
});
