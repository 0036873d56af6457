import { median, select } from "@quantile-io/core/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

test("selection agrees with sorting, and the median passes over NaN", () => {
  const property = fc.property(fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 1 }), fc.nat(), (values, pick) => {
    expect(select(Float64Array.from(values), pick % values.length)).toBe(values.toSorted()[pick % values.length]);
  });
  fc.assert(property, { seed: 1 });
  expect([median([4, Number.NaN, 1]), median([3, 1, 2]), median([Number.NaN])]).toEqual([2.5, 2, Number.NaN]);
});
