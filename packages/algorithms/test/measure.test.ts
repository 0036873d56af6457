import { defineModel } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import { highs } from "@quantile-io/solver-highs";
import { stability } from "@quantile-io/stability";
import { expect, test } from "vitest";
import { finish } from "../src/fit.js";
import { prepare } from "../src/problem/prepare.js";

const solver = await highs();
const square = defineModel({ variables: { x: { upper: 10 }, y: { upper: 10 } } });
const rows = [9.5, 9.75, 9, 2].map((x, k) => ({ values: { x, y: 3 * k } }));

/** The fit of the edge x = 10 at tau 1, verified with no time left. */
async function lateFit(supporters: number[]) {
  const run = await prepare(square, rows, { solver, tau: 1 });
  run.overtime = () => new Clock(0);
  const face = [run.problem.sides.findIndex(({ name, side }) => name === "x" && side === "upper")];
  return finish(run, { face, supporters, upperBound: 2, proved: false }, 1 / run.problem.frame.unit);
}

test("a known quorum stands unmeasured, with tau as its distance, and the rest have none", async () => {
  const result = await lateFit([0, 1, 2]);
  expect(result).toMatchObject({
    status: "feasible",
    stopped: "time-limit",
    warnings: [expect.stringMatching(/before 4 of/)],
  });
  expect(result.observations).toMatchObject(
    [1, 1, 1, null].map((distance) => ({ distance, inlier: distance !== null, unmeasured: true })),
  );
});

test("rows are measured past the limit until a quorum is known", async () => {
  const { observations } = await lateFit([0]);
  expect(observations).toMatchObject([{ unmeasured: true }, { distance: 0.25 }, { distance: 1 }, { distance: null }]);
  expect(observations[1]).not.toHaveProperty("unmeasured");
});

test("stability claims no exact margin for unmeasured rows", async () => {
  const result = await lateFit([0, 1, 2]);
  if (!("cost" in result)) throw new Error(result.status);
  expect(await stability(result, { solver })).toMatchObject({
    forward: 10,
    notes: { forward: { label: "exact" }, margin: { label: "lower bound" } },
  });
});
