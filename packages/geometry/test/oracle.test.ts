import { defineModel } from "@quantile-io/core";
import { normal, seededRandom, shuffle } from "@quantile-io/core/internal";
import { DistanceOracle, distanceBetween, slackAt } from "@quantile-io/geometry/internal";
import { highs } from "@quantile-io/solver-highs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compileRegions } from "../src/polyhedron/compile-regions.js";
import { plainFrame } from "../src/polyhedron/frame.js";

const solver = await highs();

/** A face of a region around the origin, which may be empty, and a centre with some coordinates unobserved. */
function scene(seed) {
  const random = seededRandom(seed);
  const width = 2 + Math.floor(random() * 9);
  const names = Array.from({ length: width }, (_, j) => `x${j}`);
  const rows = Array.from({ length: 2 * width }, (_, i) => [
    `c${i}`,
    {
      coefficients: Object.fromEntries(names.map((name) => [name, Math.round(2 * normal(random))])),
      lower: -Math.floor(3 * random()) - 1,
    },
  ]);
  const model = defineModel({
    variables: Object.fromEntries(names.map((name) => [name, { lower: -5 }])),
    constraints: Object.fromEntries(rows),
  });
  const [region] = compileRegions(model, plainFrame(model)).regions;
  const face = shuffle([...region.normals.keys()], random).slice(0, Math.floor(random() * (width + 1)));
  const centre = Float64Array.from(names, (_, j) => (j > 0 && random() < 0.15 ? Number.NaN : 3 * normal(random)));
  return { region, face, centre };
}

async function using(region, options, use) {
  const oracle = new DistanceOracle(region, { solver, ...options });
  return use(oracle).finally(() => oracle.dispose());
}

const forScenes = (check) =>
  fc.assert(
    fc.asyncProperty(fc.noShrink(fc.nat()), (seed) => check(scene(seed))),
    { seed: 1, numRuns: 150 },
  );

test.each(["inf", "1"])("projection and the LP agree on distances and closures in the %s norm", (norm) =>
  forScenes(async ({ region, face, centre }) => {
    const [projected, solved] = await Promise.all(
      [false, true].map((lpOnly) =>
        using(region, { norm, lpOnly }, async (oracle) => ({
          ...(await oracle.setFace(face).measure(region, centre)),
          tight: await oracle.closure(),
        })),
      ),
    );
    expect(projected.distance).toBeCloseTo(solved.distance, 6);
    expect(projected.tight).toEqual(solved.tight);
  }),
);

test("no point of the face improves on the Euclidean projection", () =>
  forScenes(({ region, face, centre }) =>
    using(region, { norm: "2" }, async (oracle) => {
      const { distance, point } = await oracle.setFace(face).measure(region, centre);
      // At the projection the gradient of the squared distance, as a linear cost, has its optimum.
      const cost = centre
        .map((value, j) => (point?.[j] ?? 0) - value || 0)
        .map((value) => (Math.abs(value) < 1e-9 ? 0 : value));
      const rows = region.normals.map((row, i) => ({
        ...row,
        lower: region.limits[i],
        upper: face.includes(i) ? region.limits[i] : Infinity,
      }));
      const answer = await solver.solve({ cost, lower: cost.map(() => -1e4), upper: cost.map(() => 1e4), rows });
      expect(answer.status).toBe(point ? "optimal" : "infeasible");
      if (!point) return;
      expect(distance).toBeCloseTo(distanceBetween(centre, point, "2"), 6);
      expect(Math.min(...region.normals.map((_, row) => slackAt(region, row, point)))).toBeGreaterThan(-1e-6);
      expect(cost.reduce((sum, value, j) => sum + value * (answer.x[j] - point[j]), 0)).toBeGreaterThan(-1e-4);
    }),
  ));

test.each(["inf", "1", "2"])("in the %s norm a cut holds on the face of its blamed rows alone", (norm) =>
  forScenes(({ region, face, centre }) =>
    using(region, { norm }, async (oracle) => {
      const { distance } = await oracle.setFace(face).measure(region, centre);
      if (distance < Infinity) expect((await oracle.compare(region, centre, distance)).within).toBe("yes");
      if (distance < 1e-3) return;
      const radius = Math.min(distance, 100) * 0.999;
      const bracket = await oracle.compare(region, centre, radius);
      expect(bracket.within).toBe("no");
      if (!bracket.cut) return;
      expect(face).toEqual(expect.arrayContaining([...bracket.cut.blamed]));
      const looser = await oracle.setFace(bracket.cut.blamed).measure(region, centre);
      expect(looser.distance).toBeGreaterThanOrEqual(bracket.cut.separation(centre) - 1e-6);
    }),
  ),
);
