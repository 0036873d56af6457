import { readFileSync } from "node:fs";
import { fit, predictEach } from "@quantile-io/algorithms";
import { applyLimits, type ByName, defineModel, type Model, type Observation } from "@quantile-io/core";
import { normal, seededRandom } from "@quantile-io/core/internal";
import { costCone, solve } from "@quantile-io/geometry";
import { readModel, readObservations } from "@quantile-io/io";
import { glpk } from "@quantile-io/solver-glpk";
import { describe, expect, it } from "vitest";
import { found, solver, times, workshop } from "./worlds.js";

const order = (cost: ByName) =>
  Object.keys(cost)
    .sort((a, b) => cost[a]! - cost[b]!)
    .join("");

const plants = defineModel({
  variables: { a: { upper: 10 }, b: { upper: 10 }, c: { upper: 10 } },
  constraints: { demand: { coefficients: { a: 1, b: 1, c: 1 }, equal: 15 } },
});
/** Runs the plants in the order b, c, a. Every fifth row runs them backwards. */
function dispatch(noise: number, count = 30): Observation[] {
  const random = seededRandom(3);
  return Array.from({ length: count }, (_, k) => {
    const rhs = 1 + (28 * k) / count;
    const shares = [rhs, rhs - 10, rhs - 20].map((left) => Math.min(10, Math.max(0, left)) + noise * normal(random));
    const [b, c, a] = k % 5 === 4 ? shares.reverse() : shares;
    return { values: { a: a!, b: b!, c: c! }, limits: { demand: { rhs } } };
  });
}

describe("own faces", { timeout: 120_000 }, () => {
  it.each(["product-mix-40", "transport-40", "transshipment-20"])(
    "predict the unseen decisions of %s",
    async (name) => {
      const read = (file: string) =>
        readFileSync(new URL(`../../../fixtures/conditions/${name}/${file}`, import.meta.url));
      const model = await readModel(read("model.lp"));
      const { theta } = JSON.parse(String(read("target.json")));
      const result = await found(model, await readObservations(read("observations.csv"), model), { theta });
      const unseen = await readObservations(read("unseen.csv"), model);
      const hits = (await predictEach(result, unseen, { solver })).filter(
        (row, k) =>
          row.status === "optimal" &&
          Object.entries(row.decision).every(([name, x]) => Math.abs(x - unseen[k]!.values[name]!) < 1e-3),
      );
      expect(hits.length / unseen.length).toBeGreaterThanOrEqual(0.95);
    },
  );

  it.each(["inf", "1", "2"] as const)("report distances to the cost's optima in the %s norm", async (norm) => {
    const rows = dispatch(0.1);
    const result = await found(plants, rows, { norm });
    expect([order(result.cost), result.size, result.faces]).toEqual(["bca", 2, "own"]);
    for (const [k, row] of (await predictEach(result, rows, { solver })).entries()) {
      const gaps = Object.entries((row as { decision: ByName }).decision).map(([name, x]) =>
        Math.abs(x - rows[k]!.values[name]!),
      );
      const distance = { inf: Math.max(...gaps), 1: gaps.reduce((a, b) => a + b), 2: Math.hypot(...gaps) }[norm];
      expect(result.observations[k]!.distance).toBeCloseTo(distance, 7);
      expect(result.observations[k]!.tight?.length).toBe(result.observations[k]!.inlier ? 2 : undefined);
    }
    expect(result.tauLowerBound).toBeLessThanOrEqual(result.tau);
    expect((await costCone(result, { solver })).contains({ a: 9, b: 1, c: 2 }, { strictly: true })).toBe(true);
  });

  it("prove a tau of 0, and repeat for a seed", async () => {
    expect(await found(plants, dispatch(0))).toMatchObject({ status: "optimal", tau: 0 });
    expect(await found(plants, dispatch(0.3), { seed: 7 })).toEqual(await found(plants, dispatch(0.3), { seed: 7 }));
  });

  it("tie costs where no vertex is within tau", async () => {
    // b runs first, and a and c share the rest.
    const rows = [4, 8, 16, 20, 24].map((rhs) => {
      const rest = Math.max(0, rhs - 10) / 2;
      return { values: { a: rest, b: rhs - 2 * rest, c: rest }, limits: { demand: { rhs } } };
    });
    const { size, cost, status } = await found(plants, rows, { tau: 0.1, theta: 1 });
    expect([size, status]).toEqual([1, "optimal"]);
    expect(cost.a).toBeCloseTo(cost.c!, 9);
    expect(cost.b).toBeLessThan(cost.a!);
  });

  it("say infeasible only with proof", async () => {
    const central = [12, 15, 18].map((rhs) => ({
      values: { a: rhs / 3, b: rhs / 3, c: rhs / 3 },
      limits: { demand: { rhs } },
    }));
    expect((await fit(plants, central, { solver, tau: 0.5 })).status).toBe("infeasible");
    const opposed = await fit(plants, dispatch(0), { solver, tau: 0.01, theta: 1, timeLimit: 600 });
    expect(opposed.status).toBe("unknown");
  });

  it("take empty cells, rows' own tau and empty regions", async () => {
    const rows: Observation[] = dispatch(0.05).map((row, k) => ({
      ...row,
      values: { ...row.values, ...(k % 3 === 0 && { c: null }) },
      tau: k === 4 ? 50 : 0.3,
    }));
    rows.push({ values: { a: 10, b: 10, c: 10 }, limits: { demand: { rhs: 31 } }, tau: 5, line: 40 });
    const { cost, observations, warnings } = await found(plants, rows);
    expect(order(cost)).toBe("bca");
    expect([4, 9].map((k) => observations[k]!.inlier)).toEqual([true, false]);
    expect(observations.at(-1)).toMatchObject({ distance: null, inlier: false });
    expect(warnings.join()).toContain("line 40");
  });

  it("follow cost limits against the majority, and meet them as written", async () => {
    const costLimits = [
      { name: "gap", coefficients: { b: 1, a: -1 }, lower: 5, upper: null },
      { name: "price", coefficients: { a: 1 }, lower: 20, upper: 20 },
    ];
    const { cost, tau } = await found(plants, dispatch(0), { costLimits, theta: 0.2 });
    expect([order(cost), cost.a, tau]).toEqual(["acb", 20, 0]);
    expect(cost.b).toBeGreaterThanOrEqual(25);
    const signed = await found(plants, dispatch(0.1), { nonnegative: true, scale: "spread", criterion: "count" });
    expect([order(signed.cost), signed.cost.b! >= 0]).toEqual(["bca", true]);
  });

  it("narrow the cone through changing coefficients", async () => {
    const model = defineModel({
      variables: { x: {}, y: {} },
      constraints: { need: { coefficients: { x: 1, y: 1 }, lower: 10 } },
    });
    const rows: Observation[] = [];
    for (let y = 0.55; y < 3; y += 0.1) {
      const limits = { need: { coefficients: { y } } };
      const best = await solve({ ...applyLimits(model, limits), objective: { x: 1, y: 1.7 } }, { solver });
      rows.push({ values: (best as { decision: ByName }).decision, limits });
    }
    const { cost } = await found(model, rows);
    expect(Math.abs(cost.y! / cost.x! - 1.7)).toBeLessThan(0.02);
  });

  it("aim for the smallest faces where the region has no vertex", async () => {
    const model = defineModel({
      variables: { x: { lower: null }, y: { lower: null } },
      constraints: { sum: { coefficients: { x: 1, y: 1 }, lower: 0 } },
    });
    const rows = [1, 2, 3].map((rhs) => ({ values: { x: 5 * rhs, y: -4 * rhs }, limits: { sum: { rhs } } }));
    expect(await found(model, rows)).toMatchObject({ size: 1, dimension: 1, tau: 0, status: "optimal" });
  });

  it("hold a gain at 0 where its sign is limited and its variable has no end", async () => {
    const open: Model = {
      ...plants,
      sense: "maximize",
      variables: [...plants.variables, { name: "d", lower: 0, upper: null }],
    };
    const rows = dispatch(0.1).map((row) => ({ ...row, values: { ...row.values, d: 0 } }));
    const { d, ...others } = (await found(open, rows, { nonnegative: true })).cost;
    expect([d, order(others)]).toEqual([0, "acb"]);
  });

  it("learn from three rows on a backend that gives no edges", async () => {
    const { model, gains, decide } = workshop(4, { products: 25 });
    const cost = gains();
    const result = await found(model, await Promise.all(times(3, () => decide(cost, 0.02))), { solver: await glpk() });
    expect(result.observations.map(({ explained }) => explained)).toEqual([true, true, true]);
  });

  it("still give a verified fit when interrupted at once", async () => {
    const result = await found(plants, dispatch(0.1), { signal: AbortSignal.abort() });
    expect(result.stopped).toBe("interrupted");
    expect(result.observations.filter(({ inlier }) => inlier).length).toBeGreaterThanOrEqual(result.quorum);
  });
});
