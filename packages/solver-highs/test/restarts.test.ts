import { expect, it } from "vitest";
import { Restarts } from "../src/restarts.js";

/** How many of 60 solves start cold, where a cold one takes 20 iterations. */
function coldSolves(restarts: Restarts, change: "cost" | "limits", warmIterations: number): number {
  return Array.from({ length: 60 }, () => {
    restarts.note(change);
    const isCold = restarts.isDue();
    restarts.count(isCold ? 20 : warmIterations);
    return isCold;
  }).filter(Boolean).length;
}

it("starts cold only for the kind of change that makes warm starts longer, and only while it does", () => {
  const restarts = new Restarts();
  expect(restarts.isDue()).toBe(false);
  restarts.count(20);
  expect(coldSolves(restarts, "limits", 60)).toBeGreaterThan(50);
  expect(coldSolves(restarts, "cost", 2)).toBe(0);
  coldSolves(restarts, "limits", 2);
  expect(coldSolves(restarts, "limits", 2)).toBe(0);
});
