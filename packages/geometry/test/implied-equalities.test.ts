import { defineModel } from "@quantile-io/core";
import { highs } from "@quantile-io/solver-highs";
import { expect, it } from "vitest";
import { observedRegions } from "../src/observed/observed-regions.js";

const solver = await highs();
// With a stock of 0, both a and b must be 0.
const model = defineModel({
  variables: { a: { upper: 5 }, b: { upper: 5 }, c: { upper: 5 } },
  constraints: { stock: { coefficients: { a: 1, b: 2 }, upper: 0 }, oven: { coefficients: { c: 1 }, upper: 4 } },
});

async function regionsFor(stocks: number[]) {
  const rows = stocks.map((rhs, k) => ({
    values: { a: 0, b: 0, c: 1 },
    limits: { stock: { rhs }, oven: { rhs: 2 + k } },
  }));
  const { dimension, regions } = await observedRegions(model, rows, { solver, scale: "none" });
  return [dimension, regions.map((region) => region !== null)];
}

it("takes an inequality for an equality only if it is tight in every row's region that is not empty", async () => {
  expect(await regionsFor([0, 0, 0])).toEqual([1, [true, true, true]]);
  expect(await regionsFor([0, -1, 0])).toEqual([1, [true, false, true]]);
  expect(await regionsFor([0, 0, 0.01])).toEqual([3, [true, true, true]]);
});
