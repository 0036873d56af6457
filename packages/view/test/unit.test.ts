import { fit } from "@quantile-io/algorithms";
import { defineModel } from "@quantile-io/core";
import { costRanges } from "@quantile-io/geometry";
import { highs } from "@quantile-io/solver-highs";
import { expect, test } from "vitest";

const solver = await highs();
// The equality leaves the signs of a and b open, so only c keeps its sign.
const model = defineModel({
  sense: "maximize",
  variables: { a: { upper: 6 }, b: {}, c: { upper: 6 } },
  constraints: { both: { coefficients: { a: 1, b: 1 }, lower: 10, upper: 10 } },
});
const rows = [6, 6, 5.9, 6].map((a) => ({ values: { a, b: 10 - a, c: 0 } }));

test.each([undefined, ["c"]])("a cost that the limits hold at 0 is never the unit, among %j", async (names) => {
  const costLimits = [{ name: "none", coefficients: { c: 1 }, lower: 0, upper: 0 }];
  const { per, ranges } = await costRanges(await fit(model, rows, { solver, costLimits }), { solver, names });
  expect(["a", "b"]).toContain(per);
  expect(ranges.c).toMatchObject({ fitted: 0 });
});
