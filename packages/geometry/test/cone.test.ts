import { type ByName, type Constraint, defineModel, type Model, type Side } from "@quantile-io/core";
import { costCone, costRanges, readableRanges, solve } from "@quantile-io/geometry";
import { rowsOf } from "@quantile-io/geometry/internal";
import { highs } from "@quantile-io/solver-highs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkCostLimits } from "../src/cone/cost-limits.js";
import { allowsCost, costFavouring } from "../src/cone/find-cost.js";
import { compileRegions } from "../src/polyhedron/compile-regions.js";
import { plainFrame } from "../src/polyhedron/frame.js";

const solver = await highs();
const bound = (name: string, side: Side["side"] = "lower"): Side => ({ kind: "bound", name, side });
const row = (name: string, side: Side["side"] = "lower"): Side => ({ kind: "row", name, side });
const limit = (
  coefficients: ByName,
  lower: number | null,
  upper: number | null = null,
  name = "known",
): Constraint => ({
  name,
  coefficients,
  lower,
  upper,
});
const square = defineModel({ variables: { x: { upper: 1 }, y: { upper: 1 } } });
const corner = [bound("x"), bound("y")];
const slopes = (rays: readonly ByName[]) => rays.map(({ x, y }) => Math.round(Math.atan2(y!, x!) * 1e6) / 1e6).sort();

describe("one face's cone", () => {
  it("keeps its centre when a constraint is repeated or rescaled", async () => {
    const repeated = { ...square, constraints: [limit({ x: 1000 }, 0, null, "again")] };
    const plain = await costCone({ model: square, tight: corner }, { solver });
    const other = await costCone({ model: repeated, tight: [...corner, row("again")] }, { solver });
    expect(plain.central.x).toBeCloseTo(Math.SQRT1_2, 12);
    expect(other.central).toEqual(plain.central);
    expect(slopes(other.generators()!.rays)).toEqual([0, 1.570796]);
  });

  it("tells inside from boundary from outside, in the model's sense", async () => {
    const cone = await costCone({ model: { ...square, sense: "maximize" }, tight: corner }, { solver });
    const judge = (cost: ByName) => [cone.contains(cost), cone.contains(cost, { strictly: true })];
    expect(judge({ x: -1e-9, y: -5e-9 })).toEqual([true, true]);
    expect(judge({ x: -1 })).toEqual([true, false]);
    expect(judge({ x: -1, y: 0.01 })).toEqual([false, false]);
    expect(judge({})).toEqual([false, false]);
    expect(() => cone.contains({ xx: 1 })).toThrow('did you mean "x"');
  });

  it("ignores equalities, stated or implied", async () => {
    const coefficients = { a: 1, b: 1, c: 1 };
    const model = defineModel({
      variables: { a: {}, b: {}, c: {} },
      constraints: { least: { coefficients, lower: 1 }, most: { coefficients, upper: 1 } },
    });
    const cone = await costCone({ model, tight: [bound("b"), bound("c")] }, { solver });
    expect(cone.contains({ a: 101, b: 102, c: 103 }, { strictly: true })).toBe(true);
    expect(cone.contains({ a: 1, b: 1, c: 1 })).toBe(false);
    expect(cone.central.a! + cone.central.b! + cone.central.c!).toBeCloseTo(0, 10);
    expect(cone.generators()!.lines).toHaveLength(1);
  });

  it("agrees with the forward problem at degenerate apexes, with and without limits", async () => {
    const pair = fc.tuple(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -3, max: 3 }));
    const property = fc.asyncProperty(
      fc.array(pair, { minLength: 3, maxLength: 7 }),
      pair,
      fc.boolean(),
      async (tilts, [x, y], limited) => {
        const free = { lower: null };
        const model: Model = {
          ...defineModel({ variables: { x: free, y: free, z: free } }),
          constraints: tilts.map(([x, y], i) => limit({ x, y, z: 1 }, 0, null, `side${i}`)),
        };
        const costLimits = limited ? [limit({ z: 1 }, 2)] : [];
        const cone = await costCone(
          { model, tight: model.constraints.map(({ name }) => row(name)), costLimits },
          { solver },
        );
        const isBounded = async (objective: ByName) =>
          (await solve({ ...model, objective }, { solver })).status === "optimal";
        expect(cone.contains({ x, y, z: 2 })).toBe(await isBounded({ x, y, z: 2 }));
        for (const cost of [cone.central, ...(await cone.sample(3))]) {
          expect(await isBounded(cost)).toBe(true);
          expect(cone.contains(cost, { strictly: true })).toBe(true);
        }
        for (const ray of cone.generators()!.rays) expect(cone.contains(ray)).toBe(true);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

describe("the cone of own faces", () => {
  const model = defineModel({
    variables: { x: {}, y: {} },
    constraints: { need: { coefficients: { x: 1, y: 1 }, lower: 1 } },
  });
  const chose = (unused: string, y: number) => ({
    limits: { need: { coefficients: { y } } },
    tight: [row("need"), bound(unused)],
  });
  // y is worth buying when it yields 2, and not when it yields 1: its cost is between 1 and 2 times that of x.
  const observations = [chose("y", 1), chose("x", 2), chose("x", 3), { ...chose("x", 0.5), inlier: false }];

  it("is what the inliers' cones share", async () => {
    const cone = await costCone({ model, tight: [], observations }, { solver });
    expect(slopes(cone.generators()!.rays)).toEqual([0.785398, 1.107149]);
    expect(slopes([cone.central])[0]).toBeCloseTo((0.785398 + 1.107149) / 2, 1);
    const drawn = slopes(await cone.sample(200, { seed: 4 }));
    expect([drawn[0]! > 0.785398, drawn[0]! < 0.8, drawn[199]! > 1.09, drawn[199]! < 1.107149]).toEqual([
      true,
      true,
      true,
      true,
    ]);
    expect(await cone.sample(5, { seed: 4 })).toEqual(await cone.sample(5, { seed: 4 }));
    expect(await cone.sample(5, { seed: 4 })).not.toEqual(await cone.sample(5, { seed: 5 }));
  });

  it("stops sampling when the signal aborts, and keeps what was drawn", async () => {
    for (const source of [
      { model, tight: [], observations },
      { model: square, tight: corner },
    ]) {
      const cone = await costCone(source, { solver });
      const controller = new AbortController();
      // Only a walk that lets the event loop run can hear this.
      setImmediate(() => controller.abort());
      const drawn = await cone.sample(100_000, { signal: controller.signal });
      expect(drawn.length).toBeLessThan(100_000);
      expect(drawn).toEqual(await cone.sample(drawn.length));
      await expect(cone.sample(1, { timeLimit: Number.NaN })).rejects.toThrow("`timeLimit` is NaN");
    }
  });

  it("is that of the largest cluster, whose cost is the fit's own", async () => {
    const cost = { x: 2, y: 3 };
    const inCluster = (cluster: number) => (row: object) => ({ inlier: true, ...row, cluster });
    const fit = {
      ...{ model, tight: [], cost, theta: 1 },
      clusters: [cost, { x: 1, y: 5 }].map((own) => ({ cost: own, tight: [] })),
      observations: [...[chose("y", 1), chose("y", 4)].map(inCluster(1)), ...observations.map(inCluster(0))],
    };
    expect(slopes((await costCone(fit, { solver })).generators()!.rays)).toEqual([0.785398, 1.107149]);
    const { ranges } = await costRanges(fit, { solver, per: "x", timeLimit: Infinity });
    expect(ranges.y).toMatchObject({ lowest: 1, highest: 2 });
  });

  it.each([
    [{ integer: true }, "an integer model's decisions lie on no face"],
    [{ terms: { attributes: [], features: ["rain"], constants: "all" } }, "this cost changes from row to row"],
  ])("says why a fit with %j has none", async (fields, reason) => {
    const fit = { model, tight: [], cost: { x: 2, y: 3 }, ...fields };
    await expect(costCone(fit, { solver })).rejects.toThrow(reason);
  });

  it("is refused where they only touch", async () => {
    const touching = [chose("y", 1), chose("x", 1)];
    await expect(costCone({ model, tight: [], observations: touching }, { solver })).rejects.toThrow("no cost has");
  });
});

describe("cost limits", () => {
  const limited = (...costLimits: Constraint[]) => costCone({ model: square, tight: corner, costLimits }, { solver });

  it("fix the scale where they have a right side", async () => {
    const cone = await limited(limit({ x: 1 }, 250, 250), limit({ y: 1 }, 500, 750, "range"));
    for (const { x, y } of [cone.central, ...(await cone.sample(20))]) {
      expect(x).toBe(250);
      expect(y! > 500 && y! < 750).toBe(true);
    }
    expect([cone.contains({ x: 1, y: 2.5 }), cone.contains({ x: 1, y: 4 })]).toEqual([true, false]);
  });

  it("leave room to sample around a fit's own cost that lies on one", async () => {
    const costLimits = [limit({ x: 1 }, 12)];
    const cone = await costCone({ model: square, tight: corner, costLimits, cost: { x: 12, y: 12 } }, { solver });
    const samples = await cone.sample(100);
    expect(samples.every(({ x, y }) => x === 12 && y! > 0)).toBe(true);
    expect(samples.some(({ y }) => y! < 4) && samples.some(({ y }) => y! > 36)).toBe(true);
  });

  it("leave the length at 1 where they allow it", async () => {
    const { x, y } = (await limited(limit({ x: 1, y: -3 }, 0), limit({ x: 1 }, null, 50, "cap"))).central;
    expect(Math.hypot(x!, y!)).toBeCloseTo(1, 10);
    expect(y! / x!).toBeCloseTo(1 / 6, 1);
  });

  it("may force a tie, but not a cost on the cone's boundary", async () => {
    const { x, y } = (await limited(limit({ x: 1, y: -2 }, 0), limit({ x: 1, y: -2 }, null, 0, "back"))).central;
    expect(x! / y!).toBeCloseTo(2, 9);
    await expect(limited(limit({ x: 1 }, null, 0))).rejects.toThrow("no cost has");
  });

  it("are named when they contradict each other or allow only zero", async () => {
    const clash = [
      limit({ x: 1 }, 2, null, "dear"),
      limit({ y: 1 }, 0, null, "other"),
      limit({ x: 1 }, null, 1, "cheap"),
    ];
    await expect(checkCostLimits(square, clash, solver)).rejects.toThrow(
      '"dear" is at least 2 and "cheap" is at most 1.',
    );
    const zero = [limit({ x: 1 }, 0), limit({ y: 1 }, 0, null, "y"), limit({ x: 1, y: 1 }, null, 0, "sum")];
    await expect(checkCostLimits(square, zero, solver)).rejects.toThrow("only a cost of zero");
    await expect(checkCostLimits(square, zero.slice(0, 2), solver)).resolves.toBeUndefined();
  });

  it("prune rows and steer towards a point", async () => {
    const frame = plainFrame(square);
    const { regions, sides } = compileRegions(square, frame);
    const options = {
      solver,
      frame,
      sense: square.sense,
      costLimits: [limit({ x: 1 }, 0), limit({ y: 1 }, 0, null, "y")],
    };
    const allows = (...tight: Side[]) => allowsCost(regions[0]!, rowsOf(sides, tight), options);
    expect(await allows(bound("x", "upper"), bound("y"))).toBe(true);
    expect(await allows(bound("x", "upper"), bound("y", "upper"))).toBe(false);
    const [x, y] = (await costFavouring(regions[0]!, Float64Array.of(0.95, 0.8), options))!;
    expect(x).toBeCloseTo(0, 9);
    expect(y).toBeGreaterThan(0);
  });
});

it("shows a range whose ends rounding error has crossed", () => {
  const ranges = { y: { lowest: 2.000000001, highest: 2, fitted: 2, rounded: 2 } };
  const shown = readableRanges({ observations: [] }, { per: "x", ranges, differences: {} });
  expect(shown).toMatchObject([{ lowest: 2, highest: 2 }]);
});
