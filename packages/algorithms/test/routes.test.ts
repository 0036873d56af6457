import { fitRoutes, predictRoutes, scoreRoutes } from "@quantile-io/algorithms";
import { seededRandom } from "@quantile-io/core/internal";
import { Dijkstra, Network } from "@quantile-io/problems/internal/network";
import { expect, test } from "vitest";
import { solver } from "./worlds.js";

const WEIGHTS = { minutes: 1, toll: 2, lane: -0.5 };
const OTHERS = { minutes: 1, toll: 0, lane: 1.5 };

/** A grid of two-way roads, some with a second road beside them. */
function town(seed, { side = 8, parallel = 0 } = {}) {
  const random = seededRandom(seed);
  const roadOf = (from, to) => {
    const minutes = 1 + 4 * random();
    const attributes = { minutes, toll: random() < 0.3 ? 3 * random() : 0, lane: random() < 0.4 ? minutes : 0 };
    return { from: `n${from}`, to: `n${to}`, twoWay: true, attributes };
  };
  const roads = Array.from({ length: side ** 2 }, (_, v) => v).flatMap((v) =>
    [...(v % side < side - 1 ? [v + 1] : []), ...(v + side < side ** 2 ? [v + side] : [])].flatMap((next) =>
      random() < parallel ? [roadOf(v, next), roadOf(v, next)] : [roadOf(v, next)],
    ),
  );
  const network = new Network(roads);
  const dijkstra = new Dijkstra(network);
  const trip = (weights = WEIGHTS, { noise = 0, stops = 0 } = {}) => {
    const cost = Float64Array.from(
      roads,
      ({ attributes }) => costOf(attributes, weights) * (1 + noise * (random() - 0.5)),
    );
    const ends = new Set<number>();
    while (ends.size < 2 + stops) ends.add(Math.floor(side ** 2 * random()));
    const [start, ...rest] = ends;
    const nodes = [start];
    for (const end of rest) nodes.push(...dijkstra.route(nodes.at(-1), end, cost).nodes.slice(1));
    return { path: nodes.map((node) => network.nodes[node]) };
  };
  return { roads, trip, trips: (count, each = (_) => trip()) => Array.from({ length: count }, (_, k) => each(k)) };
}

const costOf = (attributes, weights) =>
  Object.keys(weights).reduce((sum, name) => sum + weights[name] * attributes[name], 0);
const hitsOf = async (fit, trips, roads?) => (await scoreRoutes(fit, trips, { roads })).fit.hits;

test("weights are learned from trips with detours, and carry over to another town", async () => {
  const [home, away] = [town(1), town(2)];
  const trips = home.trips(200, (k) => home.trip(WEIGHTS, { stops: Number(k % 8 === 0) }));
  const fit = await fitRoutes(home.roads, trips);
  expect(fit.quality).toMatchObject({ verdict: "good", unseen: true });
  expect(fit.weights.lane / fit.weights.minutes).toBeCloseTo(-0.5, 1);
  expect(fit.observations.filter(({ explained }, k) => k % 8 > 0 && !explained)).toEqual([]);
  expect(fit.warnings.join()).toMatch(/leaves out the loops in \d+ trips/);
  expect(await hitsOf(fit, away.trips(100), away.roads)).toBeGreaterThan(0.93);
});

test("detours do not draw the logit loss off", async () => {
  const { roads, trip, trips } = town(3, { side: 12 });
  const noisy = trips(300, (k) => trip(WEIGHTS, { noise: 0.5, stops: Number(k % 4 === 0) }));
  expect(await hitsOf(await fitRoutes(roads, noisy, { loss: "logit" }), trips(200))).toBeGreaterThan(0.85);
});

test("a trip need not say which of two parallel roads it took", async () => {
  const { roads, trips } = town(4, { parallel: 0.4 });
  const fit = await fitRoutes(roads, trips(120));
  expect(fit.observations.every(({ explained }) => explained)).toBe(true);
  expect(await hitsOf(fit, trips(100))).toBeGreaterThan(0.9);
});

test("no road costs less than 0, even where trips seek some out, and a road may be free", async () => {
  const { roads, trip, trips } = town(5, { side: 6 });
  roads[0].attributes = { minutes: 0, toll: 0, lane: 0 };
  const fit = await fitRoutes(
    roads,
    trips(80, () => trip({ minutes: 1, toll: 0.2, lane: -3 })),
  );
  expect(fit.weights.lane / fit.weights.minutes).toBeLessThan(-0.9);
  expect(Math.min(...roads.map(({ attributes }) => costOf(attributes, fit.weights)))).toBe(0);
});

test("roads with no attributes get a cost each", async () => {
  const { roads, trips } = town(6, { side: 5 });
  const fit = await fitRoutes(
    roads.map((road) => ({ ...road, attributes: {} })),
    trips(150),
  );
  expect(Object.keys(fit.constants)).toHaveLength(roads.length);
  expect(Math.min(...Object.values(fit.constants))).toBeGreaterThanOrEqual(0);
  expect(await hitsOf(fit, trips(100))).toBeGreaterThan(0.8);
});

test("cost limits hold, and set the weights' length", async () => {
  const { roads, trips } = town(7, { side: 5 });
  const costLimits = [
    { name: "unit", coefficients: { minutes: 1 }, lower: 10, upper: 10 },
    { name: "cheap", coefficients: { toll: 1 }, lower: null, upper: 5 },
  ];
  const { weights } = await fitRoutes(roads, trips(40), { costLimits, solver });
  expect(weights.minutes).toBeCloseTo(10, 5);
  expect(weights.toll).toBeLessThanOrEqual(5 + 1e-6);
});

test("drivers fall into clusters, and each is predicted with their own", async () => {
  const { roads, trip, trips } = town(8);
  const driven = (k) => ({ ...trip(k % 10 < 4 ? OTHERS : WEIGHTS), labels: { driver: `d${k % 10}` } });
  const fit = await fitRoutes(roads, trips(150, driven), { clusters: "auto", clusterBy: "driver" });
  expect(fit.clusters.map(({ share }) => share)).toEqual([0.6, 0.4]);
  expect(await hitsOf(fit, trips(100, driven))).toBeGreaterThan(0.88);
});

test("a change of weights is followed, and is the verdict's doubt where no times are given", async () => {
  const { roads, trip, trips } = town(9);
  const dated = trips(200, (k) => ({ ...trip(k < 120 ? OTHERS : WEIGHTS), labels: { day: `${k}` } }));
  const fit = await fitRoutes(roads, dated, { timeColumn: "day" });
  expect(Math.abs(fit.recency.since - 120)).toBeLessThan(10);
  expect(await hitsOf(fit, trips(100))).toBeGreaterThan(0.88);
  expect((await fitRoutes(roads, dated)).quality.causes).toContain("drift");
});

const line = [
  { from: "a", to: "b", attributes: { km: 1 } },
  { from: "b", to: "c", attributes: { km: 2 } },
  { from: "a", to: "c", attributes: { km: 4 } },
];

test("a prediction gives routes, loads and the reason for none, and one trip is too few to trust", async () => {
  const fit = await fitRoutes(line, [{ path: ["a", "b", "c"] }, { path: ["b"], line: 3 }]);
  expect(fit.quality).toMatchObject({ verdict: "weak", causes: ["few-rows"] });
  expect(fit.warnings.join()).toMatch(/ends where it began.*the trip on line 3/);
  const journeys = [
    { from: "a", to: "c", weight: 3 },
    { from: "c", to: "a", weight: 1 },
  ];
  expect(await predictRoutes(fit, journeys)).toMatchObject({
    predictions: [{ path: ["a", "b", "c"] }, { status: "infeasible", reason: '"a" cannot be reached from "c"' }],
    loads: [3, 3, 0],
  });
});

test("a fit that is stopped at once says so, and blames no trip", async () => {
  const { roads, trips } = town(10);
  const fit = await fitRoutes(roads, trips(50), { signal: AbortSignal.abort() });
  expect(fit).toMatchObject({ stopped: "interrupted", quality: { verdict: "weak" } });
  expect(Object.values(fit.weights).every(Number.isFinite)).toBe(true);
});

test.each([
  [line, [{ path: ["c", "a"] }], {}, /trip 1: there is no road from "c" to "a"/],
  [line, [{ path: ["a"] }], {}, /every trip ends where it began/],
  [line, [{ path: ["a", "b"] }], { tau: 1 }, /no option "tau"/],
  [line.map((road, j) => ({ ...road, attributes: { climb: j - 0.5 } })), [{ path: ["a", "b"] }], {}, /a cost above 0/],
])("bad input is named: %#", async (roads, trips, options, message) => {
  await expect(fitRoutes(roads, trips, options)).rejects.toThrow(message);
});
