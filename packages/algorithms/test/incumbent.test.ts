import { fit } from "@quantile-io/algorithms";
import { defineModel, SolverError } from "@quantile-io/core";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, test } from "vitest";
import { doubts, Incumbent } from "../src/exact/faces/incumbent.js";

const solver = await highs();

describe("the incumbent", () => {
  const growing = () => new Incumbent({}, { kind: "grow" }, 5, { face: [0, 1], value: 2 });

  test("is proved at its bound, and lowers none after a doubt", () => {
    const [sure, doubting] = [growing(), growing()];
    doubting.leaveUndecided(doubts.undecided);
    for (const incumbent of [sure, doubting]) incumbent.prove(2);
    expect([sure.proved, doubting.proved, doubting.bound]).toEqual([true, false, 5]);
  });

  test("treats a face above its bound as an error, and keeps the face but not the proof", () => {
    const incumbent = growing();
    incumbent.prove(2);
    expect(() => incumbent.improve({ face: [0, 1, 2], value: 3 })).toThrow(SolverError);
    expect([incumbent.value, incumbent.bound, incumbent.proved]).toEqual([3, 5, false]);
  });
});

describe("inputs that once gave a false proof", () => {
  const cube = defineModel({ variables: { x: { upper: 10 }, y: { upper: 10 }, z: { upper: 10 } } });
  const inCube = (...points) => points.map(([x, y, z]) => ({ values: { x, y, z } }));
  const plane = (constraints) => defineModel({ sense: "maximize", variables: { x: {}, y: {} }, constraints });
  const room = { coefficients: { x: 1, y: 1 }, upper: 10 };

  test("a first row with its own matrix does not stand for all", async () => {
    const model = plane({
      a: { coefficients: { x: 1, y: 2 }, upper: 12 },
      b: { coefficients: { x: 2, y: 1 }, upper: 12 },
    });
    const rows = [
      { values: { x: 1, y: 1 }, limits: { b: { coefficients: { x: 1, y: 2 } } } },
      ...[4, 4.01, 4.02, 4.03].map((x) => ({ values: { x, y: 4 } })),
    ];
    expect(await fit(model, rows, { solver, faces: "shared", tau: 0.1 })).toMatchObject({ status: "optimal", size: 2 });
  });

  test("a supporter that no cost suits beside the others is left out", async () => {
    const rows = [
      ...[5, 4, 6, 3].map((x) => ({ values: { x, y: 10 - x } })),
      { values: { x: 4, y: 4 }, limits: { room: { coefficients: { y: 1.5 } } } },
    ];
    const result = await fit(plane({ room }), rows, { solver, faces: "shared", tau: 0.1 });
    expect(result).toMatchObject({
      status: "optimal",
      size: 1,
      warnings: [expect.stringContaining("In 1 of the rows")],
    });
    expect(result.observations[4]).toMatchObject({ inlier: false, distance: null });
  });

  test("one seed's cuts do not forbid another's optimum", async () => {
    const rows = inCube([10, 8.9, 10], [9.1, 9.05, 10], [10.9, 9.05, 10], [10, 10.9, 10], [10, 5, 10], [10, 5, 10]);
    const result = await fit(cube, rows, { solver, method: "dbar-exact", tau: 1, theta: 0.5 });
    expect(result).toMatchObject({ status: "optimal", size: 3 });
  });

  test("the classical method finds an edge where cost limits rule out its facets", async () => {
    const costLimits = [{ name: "same", coefficients: { x: 1, y: -1 }, lower: 0, upper: 0 }];
    const result = await fit(cube, inCube([10, 10, 4], [10, 10, 5], [10, 10, 6]), {
      solver,
      method: "classical",
      costLimits,
    });
    expect(result).toMatchObject({ status: "optimal", size: 2, loss: 0 });
  });

  test("a restated limit is no change", async () => {
    const rows = [
      { values: { x: 10, y: 0 }, limits: { room: { rhs: 10, coefficients: { x: 1 } } } },
      { values: { x: 9.9, y: 0 } },
    ];
    expect(await fit(plane({ room }), rows, { solver, tau: 0.2 })).toMatchObject({
      status: "optimal",
      faces: "shared",
    });
  });

  test("constraints too nearly parallel to tell apart give a warning and no proof", async () => {
    const model = defineModel({
      variables: { x: {}, y: { lower: -1, upper: 2 } },
      constraints: { steep: { coefficients: { x: 2e7, y: -1 }, lower: 0 } },
    });
    const result = await fit(model, [{ values: { x: -1, y: 1.4 } }, { values: { x: 0.15, y: 0.5 } }], {
      solver,
      theta: 1,
    });
    expect(result.status).toBe("feasible");
    expect(result.warnings.join()).toContain("nearly parallel");
  });
});
