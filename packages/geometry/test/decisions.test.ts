import { distance, medianDecision } from "@quantile-io/geometry";
import { expect, test } from "vitest";

test("a distance counts only the variables that both decisions have", () => {
  const [from, to] = [
    { a: 1, b: 5, c: null, constructor: 7 },
    { a: 4, b: 1, c: 9, d: 9 },
  ];
  expect(["inf", "1", "2"].map((norm) => distance(from, to, norm))).toEqual([4, 7, 5]);
});

test("the median decision skips gaps, and variables that were never observed", () => {
  const rows = [{ a: 1, c: null }, { a: 9, b: 2 }, { a: 4, b: null }, { a: 5 }];
  expect(medianDecision(rows.map((values) => ({ values })))).toEqual({ a: 4.5, b: 2 });
});
