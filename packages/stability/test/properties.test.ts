import { fit } from "@quantile-io/algorithms";
import { defineModel } from "@quantile-io/core";
import { normal, seededRandom } from "@quantile-io/core/internal";
import { highs } from "@quantile-io/solver-highs";
import { stability } from "@quantile-io/stability";
import fc from "fast-check";
import { expect, test } from "vitest";

// The region is a box, so a face's nearest point is known in every norm without any of qio's geometry.
const solver = await highs();
const SIDE = 10;
const lengthOf = (step, norm) => {
  const sizes = step.map(Math.abs);
  return { inf: Math.max(...sizes), 1: sizes.reduce((a, b) => a + b), 2: Math.hypot(...sizes) }[norm];
};
const nearest = (point, tight) =>
  point.map((value, j) => {
    const side = tight.find(({ name }) => name === `x${j}`)?.side;
    return side ? SIDE * (side === "upper") : Math.min(SIDE, Math.max(0, value));
  });
const away = (point, tight) => nearest(point, tight).map((value, j) => point[j] - value);

const cases = fc.record({
  seed: fc.nat(),
  width: fc.integer({ min: 2, max: 4 }),
  count: fc.integer({ min: 3, max: 90 }),
  theta: fc.constantFrom(0.5, 0.75, 1),
  norm: fc.constantFrom("inf", "1", "2"),
  ownTaus: fc.boolean(),
});

async function fitted({ seed, width, count, theta, norm, ownTaus }) {
  const random = seededRandom(seed);
  const names = Array.from({ length: width }, (_, j) => `x${j}`);
  const model = defineModel({ variables: Object.fromEntries(names.map((name) => [name, { upper: SIDE }])) });
  const centre = names.map((_, j) => (j === 0 ? SIDE : [0, SIDE, SIDE / 2][Math.floor(3 * random())]));
  const points = Array.from({ length: count }, (_, k) => {
    const noise = theta < 1 && k % 8 === 7 ? 3 : 0.6;
    return centre.map((value) => value + noise * (random() - 0.5));
  });
  const taus = points.map(() => (ownTaus ? 1.3 + random() : 1.5));
  const observations = points.map((point, k) => ({
    values: Object.fromEntries(names.map((name, j) => [name, point[j]])),
    ...(ownTaus && { tau: taus[k] }),
  }));
  const result = await fit(model, observations, { solver, theta, norm, tau: 1.5 });
  const rooms = (moved, tight) => moved.map((point, k) => taus[k] - lengthOf(away(point, tight), norm));
  const survives = (moved) => rooms(moved, result.tight).filter((room) => room >= 0).length >= result.quorum;
  return { result, points, rooms, survives, random, toLose: count - result.quorum + 1 };
}

const check = (property, numRuns = 40) => fc.assert(fc.asyncProperty(cases, property), { seed: 1, numRuns });

test("the bounds and estimates lie on the right sides of each other, and a seed repeats them", () =>
  check(async (given) => {
    const { result } = await fitted(given);
    const options = { solver, estimate: true, seed: given.seed, timeLimit: Infinity };
    const measured = await stability(result, options);
    expect(measured.margin).toBeLessThanOrEqual(measured.inverseBound);
    expect(measured.inverseBound).toBeLessThanOrEqual(measured.inverseEstimate);
    expect(measured.forwardEstimate).toBeLessThanOrEqual(measured.forward + 1e-7);
    expect(measured.forward).toBeLessThanOrEqual(measured.forwardBound + 1e-7);
    if (given.seed % 4 === 0) expect(await stability(result, options)).toEqual(measured);
  }, 25));

test("inverseBound, which skips most distances, equals the sum over all of them", () =>
  check(async (given) => {
    const { result, points, rooms, toLose } = await fitted(given);
    const sumFor = (side) =>
      rooms(points, [side])
        .sort((a, b) => a - b)
        .slice(0, toLose)
        .reduce((sum, room) => sum + Math.max(0, room), 0);
    const { inverseBound } = await stability(result, { solver, timeLimit: Infinity });
    expect(inverseBound).toBeCloseTo(Math.max(...result.tight.map(sumFor)), 5);
  }));

test("a shift just over the margin removes the cost, and shifts under it do not", () =>
  check(async (given) => {
    const { result, points, rooms, survives, random, toLose } = await fitted(given);
    const { margin } = await stability(result, { solver, timeLimit: Infinity });
    const room = rooms(points, result.tight);
    const chosen = [...room.keys()]
      .sort((a, b) => room[a] - room[b])
      .slice(0, toLose)
      .filter((k) => room[k] >= 0);
    /** Shares a total shift among the rows in proportion to their weights. */
    const shifted = (total, weights, directionOf) => {
      const sum = weights.reduce((a, b) => a + b);
      return points.map((point, k) => {
        const direction = directionOf(point);
        const factor = (total * weights[k]) / sum / lengthOf(direction, given.norm);
        return point.map((value, j) => value + factor * direction[j]);
      });
    };
    const cheapest = room.map((own, k) => (chosen.includes(k) ? own : 0));
    const outward = (point) => away(point, result.tight);

    expect(survives(shifted(1.0001 * margin, cheapest, outward))).toBe(false);
    expect(survives(shifted(0.9999 * margin, cheapest, outward))).toBe(true);
    for (let trial = 0; trial < 20; trial++) {
      const weights = room.map((own) => Math.max(1e-9, own) * (random() < toLose / room.length ? 1 : 1e-6));
      const directionOf = trial % 2 ? outward : (point) => point.map(() => normal(random));
      expect(survives(shifted(0.9999 * margin, weights, directionOf))).toBe(true);
    }
  }));
