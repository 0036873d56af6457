import { predict, predictEach, preparePredictions } from "@quantile-io/algorithms";
import { applyLimits, defineModel, type Limits } from "@quantile-io/core";
import { type ConeSource, solve } from "@quantile-io/geometry";
import { highs } from "@quantile-io/solver-highs";
import fc from "fast-check";
import { expect, it } from "vitest";

const solver = await highs();
const model = defineModel({
  sense: "maximize",
  variables: { x: { upper: 4 }, y: { upper: 4 } },
  constraints: { oven: { coefficients: { x: 1, y: 1 }, upper: 10 } },
});
const tight = ["x", "y"].map((name) => ({ kind: "bound", name, side: "upper" }) as const);
const fitted = { model, tight, cost: { x: 2, y: 1 } };

it("decides as solve does in every row, among tied optima too", async () => {
  const limits = fc.record(
    {
      oven: fc.record(
        { rhs: fc.integer({ min: -1, max: 9 }), coefficients: fc.constantFrom({ x: 2 }, { y: 0 }) },
        { requiredKeys: ["rhs"] },
      ),
      y: fc.record({ upper: fc.constantFrom(null, 1, 7) }),
    },
    { requiredKeys: ["oven"] },
  );
  const property = fc.asyncProperty(
    fc.array(limits, { maxLength: 12 }),
    fc.constantFrom(1, 2),
    async (rows: Limits[], y) => {
      const cost = { x: 2, y };
      const predictions = await predictEach(
        { ...fitted, cost },
        rows.map((limits) => ({ limits })),
        { solver },
      );
      for (const [k, row] of rows.entries()) {
        expect(predictions[k]).toEqual(await solve({ ...applyLimits(model, row), objective: cost }, { solver }));
      }
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 25 });
});

it("shows a spread only where the cone's costs disagree", async () => {
  const [roomy, scarce] = await predictEach(fitted, [{}, { limits: { oven: { rhs: 5 } } }], { solver, samples: 200 });
  expect(roomy).toMatchObject({ spread: { agreement: 1, lowest: { x: 4, y: 4 }, highest: { x: 4, y: 4 } } });
  expect(scarce).toMatchObject({
    decision: { x: 4, y: 1 },
    spread: { agreement: expect.closeTo(0.5, 0.6), unbounded: 0, lowest: { x: 1, y: 1 }, highest: { x: 4, y: 4 } },
  });
});

it("gives the same predictions from samples drawn once, and says how far it is", async () => {
  const rows = [5, 7].map((rhs) => ({ limits: { oven: { rhs } } }));
  const options = { solver, samples: 40, seed: 3 };
  const predictRows = await preparePredictions(fitted, options);
  expect(await predictRows(rows, { signal: AbortSignal.abort() })).toEqual([
    { status: "stopped" },
    { status: "stopped" },
  ]);
  const shares: number[] = [];
  const predictions = await predictRows(rows, { onProgress: (done) => shares.push(done) });
  expect(predictions).toEqual(await predictEach(fitted, rows, options));
  expect(shares).toEqual([0.5, 1]);
  await expect(predictRows([{ limits: { ovn: { rhs: 1 } } }])).rejects.toThrow('did you mean "oven"');
});

it("needs only a model and a face", async () => {
  expect(await predict({ model, tight }, { solver, limits: { x: { upper: 3 } } })).toMatchObject({
    decision: { x: 3, y: 4 },
  });
});

it("keeps the fit's sense in a changed model, and refuses variables that it has no cost for", async () => {
  const smaller = defineModel({ variables: { x: { upper: 9 } } });
  expect(await predict(fitted, { solver, model: smaller })).toEqual({
    status: "optimal",
    objective: 18,
    decision: { x: 9 },
  });
  const larger = defineModel({ variables: { x: {}, z: {} } });
  await expect(predict(fitted, { solver, model: larger })).rejects.toThrow('no cost for the variable "z"');
});

it("refuses bad input, and marks rows after an abort", async () => {
  await expect(predict({ model } as ConeSource, { solver })).rejects.toThrow("has no cost");
  await expect(predict(fitted, { solver, limits: { ovn: { rhs: 1 } } })).rejects.toThrow('did you mean "oven"');
  await expect(predict(fitted, { solver, samples: -1 })).rejects.toThrow("`samples`");
  expect(await predict(fitted, { solver, signal: AbortSignal.abort() })).toEqual({ status: "stopped" });
});
