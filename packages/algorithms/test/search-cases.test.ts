import { fit, tauPath } from "@quantile-io/algorithms";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, test } from "vitest";
import { label, smallCases } from "./cases.js";

const solver = await highs();

describe.each(smallCases)("$name", ({ model, observations, expected }) => {
  test.each([false, true])("reaches and proves each reference, with lpOnly %s", async (lpOnly) => {
    for (const { tau, theta, norm, size, count, bestTau, optima } of expected.runs) {
      const options = { solver, tau, theta, norm, lpOnly, timeLimit: 600 };
      const result = await fit(model, observations, options);
      expect(result).toMatchObject(
        size === 0 ? { status: "infeasible" } : { status: "optimal", size, upperBound: size },
      );
      if (tau === "auto") expect([result.tau, result.tauLowerBound]).toEqual([expect.closeTo(bestTau, 5), result.tau]);
      else if (size > 0) {
        expect(optima.map(({ tight }) => tight.toSorted())).toContainEqual(result.tight.map(label).sort());
        expect((await fit(model, observations, { ...options, criterion: "count" })).tight).toHaveLength(count);
      }
    }
  });

  test("has the reference paths", async () => {
    expect(expected.paths).not.toHaveLength(0);
    for (const { theta, norm, tauBySize } of expected.paths) {
      const path = await tauPath(model, observations, { solver, theta, norm, timeLimit: 600 });
      expect(path.tauBySize).toEqual(tauBySize.map((tau) => expect.closeTo(tau, 5)));
      expect(path.proved).not.toContain(false);
    }
  });
});
