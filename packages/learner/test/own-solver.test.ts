import { normal, seededRandom } from "@quantile-io/core/internal";
import { expect, test } from "vitest";
import { fitWeights } from "../src/index.js";

const SIDE = 7;
const random = seededRandom(1);
const arcs = Array.from({ length: SIDE ** 2 }, (_, v) => v)
  .flatMap((v) => [...(v % SIDE < SIDE - 1 ? [[v, v + 1]] : []), ...(v + SIDE < SIDE ** 2 ? [[v, v + SIDE]] : [])])
  .flatMap(([a, b]) => [
    { name: `${a}>${b}`, from: a, to: b },
    { name: `${b}>${a}`, from: b, to: a },
  ]);
const byArc = (amountOf) => Object.fromEntries(arcs.map(({ name }) => [name, amountOf(name)]));
const attributeTable = {
  minutes: byArc(() => 1 + 4 * random()),
  toll: byArc(() => (random() < 0.3 ? 3 * random() : 0)),
  lights: byArc(() => Math.floor(3 * random())),
};
const { minutes, toll, lights } = attributeTable;
const felt = byArc((name) => minutes[name] + 2 * toll[name] + 0.5 * lights[name]);

function dijkstra(cost, { from, to }) {
  const reached = new Map([[from, { length: 0, route: {} }]]);
  const open = new Set([from]);
  for (;;) {
    const node = [...open].reduce((a, b) => (reached.get(b).length < reached.get(a).length ? b : a));
    const { length, route } = reached.get(node);
    if (node === to) return route;
    open.delete(node);
    for (const { name, to: next } of arcs.filter((arc) => arc.from === node)) {
      if (cost[name] < 0) throw new Error("a negative cost");
      if (length + cost[name] >= (reached.get(next)?.length ?? Infinity)) continue;
      reached.set(next, { length: length + cost[name], route: { ...route, [name]: 1 } });
      open.add(next);
    }
  }
}

const journey = () => ({ from: Math.floor(2 * SIDE * random()), to: SIDE ** 2 - 1 - Math.floor(2 * SIDE * random()) });
const tripsBy = (count, costOf) =>
  Array.from({ length: count }, journey).map((ends, k) => ({ case: ends, decision: dijkstra(costOf(k), ends) }));
const trips = tripsBy(80, (k) => (k % 8 === 0 ? byArc(random) : felt));
const options = { attributeTable, nonnegative: true, per: "minutes" };
const few = trips.slice(1, 8);

test("route weights are learned through a plain Dijkstra function, with no model and no solver package", async () => {
  const fit = await fitWeights(trips, dijkstra, options);
  expect(fit).toMatchObject({ quality: { verdict: "good", unseen: true }, weights: { minutes: 1 }, warnings: [] });
  for (const [name, truth] of Object.entries({ toll: 2, lights: 0.5 })) {
    const { lowest, fitted, highest } = fit.ranges[name];
    expect(Math.abs(fitted / truth - 1)).toBeLessThan(0.25);
    expect((highest ?? Infinity) - (lowest ?? -Infinity)).toBeLessThan(truth);
  }
  const later = tripsBy(60, () => felt);
  const right = later.filter(
    (trip) => `${Object.keys(dijkstra(fit.cost, trip.case))}` === `${Object.keys(trip.decision)}`,
  );
  expect(right.length).toBeGreaterThanOrEqual(54);
  expect(await fitWeights(trips, async (cost, ends) => dijkstra(cost, ends), options)).toEqual(fit);
});

test("trips that follow no cost are not good", async () => {
  const { quality } = await fitWeights(
    tripsBy(30, () => byArc(random)),
    dijkstra,
    options,
  );
  expect(quality.verdict).not.toBe("good");
  expect(quality.reasons.join()).not.toContain("`");
});

const best = (cost, offered) => ({ [offered.reduce((a, b) => (cost[b] > cost[a] ? b : a))]: 1 });

test("a range spans nearly all of the weights that explain exact choices", async () => {
  // The train beats the car from a weight of -5/3, and the car beats the bus up to one of -20/7.
  const table = { speed: { bus: 10, train: 25, car: 30 }, fare: { bus: 2, train: 6, car: 9 } };
  const observations = [
    { case: ["train", "car"], decision: { train: 1 } },
    { case: ["bus", "car"], decision: { car: 1 } },
  ];
  const { ranges } = await fitWeights(observations, best, { attributeTable: table, sense: "maximize", per: "speed" });
  expect(Math.abs(ranges.fare.lowest + 20 / 7)).toBeLessThan(0.2);
  expect(Math.abs(ranges.fare.highest + 5 / 3)).toBeLessThan(0.2);
});

test("a range is open where the observations set no end, and attributes may differ by case", async () => {
  const observations = Array.from({ length: 40 }, () => {
    const pay = { a: random(), b: random(), c: random() };
    return { case: ["a", "b", "c"], attributes: { pay, risk: { c: 1 } }, decision: best(pay, ["a", "b"]) };
  });
  const fit = await fitWeights(observations, best, { sense: "maximize", per: "pay" });
  expect(fit.ranges.risk.lowest).toBeNull();
  expect(fit.ranges.risk.highest).toBeLessThan(-0.3);
  expect(fit.cost).toBeUndefined();
});

test("amounts that were recorded with errors are taken for noisy copies of the solver's decisions", async () => {
  const gains = { a: 1, b: 1.5, c: 2, d: 2.5 };
  const byName = (amountOf) => Object.fromEntries(Object.keys(gains).map((name) => [name, amountOf(name)]));
  const fill = (gain, { room, size }) => {
    const amounts = {};
    for (const name of Object.keys(gain).sort((a, b) => gain[b] / size[b] - gain[a] / size[a])) {
      amounts[name] = Math.min(5, room / size[name]);
      room -= amounts[name] * size[name];
    }
    return amounts;
  };
  const observations = Array.from({ length: 60 }, () => {
    const situation = { room: 12 + 15 * random(), size: byName(() => 1 + 2 * random()) };
    const exact = fill(gains, situation);
    return { case: situation, decision: byName((name) => exact[name] * (1 + 0.03 * normal(random))) };
  });
  const fit = await fitWeights(observations, fill, { sense: "maximize", nonnegative: true, per: "a" });
  expect(fit).toMatchObject({ quality: { verdict: "good" }, warnings: [] });
  for (const [name, gain] of Object.entries(gains)) expect(Math.abs(fit.weights[name] / gain - 1)).toBeLessThan(0.15);
});

test.each([
  ["throws", () => JSON.parse("{"), /observation \d+, the solver threw an error: /],
  ["rejects", () => Promise.reject(new Error("no licence")), /threw an error: no licence/],
  ["returns nothing", () => {}, /returned undefined; return each variable's amount by name/],
  ["returns a list", () => ["0>1"], /returned a list/],
  ["names no variable", () => ({ "0->1": 1 }), /"0->1", which is no variable/],
  ["returns no number", () => ({ "0>1": Number.NaN }), /returned NaN for "0>1"/],
])("a solver that %s gets an error", async (_, solve, message) => {
  await expect(fitWeights(few, solve, options)).rejects.toThrow(message);
});

test("a solver that hangs gets an error, and its signal aborts", async () => {
  let told: AbortSignal | undefined;
  const hang = (_cost, _ends, { signal }) => {
    told = signal;
    return new Promise(() => {});
  };
  await expect(fitWeights(few, hang, { ...options, timeLimit: 1 })).rejects.toThrow(/did not answer by the time limit/);
  expect(told?.aborted).toBe(true);
});

test("a solver that a known decision beats gets a warning", async () => {
  const { warnings } = await fitWeights(
    few,
    (_, ends) =>
      dijkstra(
        byArc(() => 1),
        ends,
      ),
    options,
  );
  expect(warnings.join()).toMatch(/did not return the best decision.*the recorded decision had/);
});

test("an aborted fit says so", async () => {
  const stop = new AbortController();
  let calls = 0;
  const solve = (cost, ends) => {
    if (++calls === 300) stop.abort();
    return dijkstra(cost, ends);
  };
  const fit = await fitWeights(trips, solve, { ...options, signal: stop.signal });
  expect(fit).toMatchObject({ stopped: "interrupted", quality: { verdict: "weak" } });
  expect(calls).toBe(300);
});

test.each([
  [[], options, /no observations/],
  [[{ case: 1, decision: ["a"] }], {}, /observation 1, the decision must give/],
  [few, { ...options, per: "minute" }, /"minute", which is no weight.*"minutes"/],
  [few, { ...options, variables: ["0>1"] }, /which `variables` lacks/],
  [few, { ...options, sense: "max" }, /`sense` is "max"/],
  [few, { constants: "none" }, /no weight to learn/],
])("bad input is named: %#", async (observations, given, message) => {
  await expect(fitWeights(observations, dijkstra, given)).rejects.toThrow(message);
});
