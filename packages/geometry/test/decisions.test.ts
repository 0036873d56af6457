import { medianDecision } from "@quantile-io/geometry";
import { expect, test } from "vitest";

test("the median decision skips gaps, and variables that were never observed", () => {
  const rows = [{ a: 1, c: null }, { a: 9, b: 2 }, { a: 4, b: null }, { a: 5 }];
  expect(medianDecision(rows.map((values) => ({ values })))).toEqual({ a: 4.5, b: 2 });
});
