import { costCone, solve } from "@quantile-io/geometry";
import { highs } from "@quantile-io/solver-highs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  compareRoutes,
  exampleNetwork,
  fitCosts,
  learnCosts,
  measureStream,
  networkModel,
  predictFlows,
  simulateShipments,
} from "../src/index.js";
import { randomNetwork } from "./networks.js";

const solver = await highs();
const patient = { solver, timeLimit: 100 };

/** Three plants that each can send 10 to one store. */
const fan = {
  nodes: [...["a", "b", "c"].map((name, at) => ({ name, supply: Infinity, cost: at })), { name: "store", demand: 5 }],
  arcs: ["a", "b", "c"].map((from) => ({ from, to: "store", capacity: 10, cost: 1 })),
};
const sent = (a, b, c) => ({ demand: { store: a + b + c }, flows: { "a->store": a, "b->store": b, "c->store": c } });

/** Such as "a<b" for a preference, "a=b" for equal costs and "a?b" where it is open, by supplier. */
async function verdicts(costs) {
  const [{ routes, comparisons }] = await compareRoutes(costs, patient);
  return comparisons
    .map(({ first, second, verdict }) => {
      const pair = [first, second].map((at) => routes[at].nodes[0]);
      return verdict === "preferred" ? pair.join("<") : pair.sort().join({ equal: "=", open: "?" }[verdict]);
    })
    .sort();
}

describe("routes", () => {
  test("two routes that were never used stay open", async () => {
    const costs = await fitCosts(fan, [sent(4, 0, 0), sent(7, 0, 0)], patient);
    expect(await verdicts(costs)).toEqual(["a<b", "a<c", "b?c"]);
    expect(costs.arcs["a->store"]).toBe(0);
    expect(Math.max(...Object.values(costs.arcs))).toBe(1);
  });

  test("an overflow settles them", async () => {
    expect(await verdicts(await fitCosts(fan, [sent(4, 0, 0), sent(10, 0, 3)], patient))).toEqual([
      "a<b",
      "a<c",
      "c<b",
    ]);
  });

  test("routes that are used side by side cost the same", async () => {
    const costs = await fitCosts(fan, [sent(4, 4, 0), sent(3, 4, 0)], { ...patient, tau: 0.1 });
    expect(await verdicts(costs)).toEqual(["a<c", "a=b", "b<c"]);
  });

  test("a closed plant proves nothing about its route", async () => {
    const nodes = fan.nodes.map((node) => (node.name === "b" ? { ...node, supply: 0 } : node));
    expect(await verdicts(await fitCosts({ ...fan, nodes }, [sent(4, 0, 0), sent(7, 0, 0)], patient))).toEqual(["a<c"]);
  });

  test("a flow that the demand forced says nothing about its cost", async () => {
    const network = {
      nodes: [...fan.nodes, { name: "shut" }],
      arcs: [...fan.arcs, { from: "a", to: "shut" }, { from: "shut", to: "store", capacity: 0 }],
    };
    const shipments = [sent(4, 0, 0), sent(7, 0, 0)];
    expect(await verdicts(await fitCosts(network, shipments, patient))).toEqual(["a<b", "a<c", "b?c"]);
  });

  test("what is proved holds for the true costs and for the cone's own rays, and what is open does not", async () => {
    const seen = new Set();
    const property = fc.asyncProperty(fc.nat(1000), async (seed) => {
      const network = randomNetwork(7, 16, seed);
      const shipments = await simulateShipments(network, { solver, periods: 8, noise: 0, seed }).catch(() =>
        fc.pre(false),
      );
      const costs = await fitCosts(network, shipments, { ...patient, theta: 1 });
      const { rays, lines } = (await costCone(costs.fit, { solver })).generators();
      const truth = networkModel(network).objective;
      for (const { routes, comparisons } of await compareRoutes(costs, { ...patient, routes: 4 })) {
        const price = (cost, { nodes, arcs }) => arcs.reduce((sum, arc) => sum + cost[arc], cost[`make ${nodes[0]}`]);
        for (const { first, second, verdict } of comparisons) {
          const lead = (cost) => price(cost, routes[second]) - price(cost, routes[first]);
          const leads = [...rays.map(lead), ...lines.flatMap((line) => [lead(line), -lead(line)])];
          const [ahead, behind] = [Math.max(...leads) > 1e-7, Math.min(...leads) < -1e-7];
          expect(verdict).toBe(ahead && behind ? "open" : ahead ? "preferred" : "equal");
          if (verdict === "preferred") expect(lead(truth)).toBeGreaterThan(-1e-9);
          seen.add(verdict);
        }
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 6, endOnFailure: true });
    expect([...seen]).toEqual(expect.arrayContaining(["open", "preferred"]));
  });

  test("an aborted run leaves undecided what needs a program", async () => {
    const costs = await fitCosts(fan, [sent(4, 0, 0), sent(7, 0, 0)], patient);
    const [{ comparisons }] = await compareRoutes(costs, { solver, signal: AbortSignal.abort() });
    expect(comparisons.map(({ verdict }) => verdict)).toEqual(["preferred", "preferred", "undecided"]);
  });
});

describe("prediction", () => {
  test("gives the range that the flows leave open, and blames what cannot be met", async () => {
    const costs = await fitCosts(fan, [sent(4, 0, 0), sent(7, 0, 0)], patient);
    const demands = [{ demand: {} }, { demand: { store: 13 } }, { demand: { store: 31 } }];
    const [usual, high, tooHigh] = await predictFlows(costs, demands, { solver, samples: 30 });
    expect(usual).toMatchObject({ ...sent(5, 0, 0), production: { a: 5, b: 0, c: 0 }, spread: { agreement: 1 } });
    expect(high.spread).toMatchObject({
      lowest: { flows: sent(10, 0, 0).flows },
      highest: { flows: sent(10, 3, 3).flows },
    });
    expect(tooHigh).toMatchObject({ status: "infeasible", short: ["store"] });
    expect(tooHigh.bottlenecks.toSorted()).toEqual(["a->store", "b->store", "c->store"]);
  });

  test("recovers the true plan from noisy flows with outliers, and the perceived costs give the same", async () => {
    const network = randomNetwork(12, 45, 3);
    const shipments = await simulateShipments(network, {
      solver,
      periods: 40,
      spread: 0.4,
      noise: 0.05,
      outliers: 0.1,
    });
    const costs = await fitCosts(network, shipments, patient);
    const [{ flows }] = await predictFlows(costs, [{ demand: {} }], { solver });
    const made = Object.entries(costs.production).map(([node, cost]) => [`make ${node}`, cost]);
    const perceived = Object.entries({ ...Object.fromEntries(made), ...costs.arcs }).map(([name, cost]) => [
      name,
      cost ?? 0,
    ]);
    const model = networkModel(network);
    for (const objective of [model.objective, Object.fromEntries(perceived)]) {
      const { decision } = await solve({ ...model, objective }, { solver });
      for (const arc in flows) expect(flows[arc]).toBeCloseTo(decision[arc], 6);
    }
  });
});

describe("streams", () => {
  test("the simulator repeats for a seed, and without noise gives the cheapest plan", async () => {
    const simulate = (seed, noise) => simulateShipments(fan, { solver, periods: 5, perPeriod: 2, noise, seed });
    expect(await simulate(1, 0.1)).toEqual(await simulate(1, 0.1));
    expect(await simulate(1, 0.1)).not.toEqual(await simulate(2, 0.1));
    const exact = await simulate(1, 0);
    expect(exact.map(({ period }) => period).join("")).toBe("1122334455");
    for (const shipment of exact) expect(shipment).toMatchObject(sent(shipment.demand.store, 0, 0));
  });

  test("the measures are running means, which skip a period without costs", async () => {
    const viaB = { "a->store": 3, "c->store": 1 };
    const stream = [
      { shipments: [sent(4, 0, 0)], costs: [] },
      { shipments: [sent(4, 0, 0), sent(0, 4, 0)], costs: [viaB] },
      { shipments: [sent(0, 2, 0)], costs: [viaB] },
    ];
    // Half of the second period paid 4 less in truth, and 4 × 3/4 more as perceived. Production was not recorded.
    const priced = { ...fan, arcs: fan.arcs.map((arc, at) => ({ ...arc, cost: at })) };
    expect(await measureStream(priced, stream, { solver })).toEqual([
      { distance: null, trueError: null, perceivedError: null },
      { distance: 4, trueError: 2, perceivedError: -1.5 },
      { distance: 2, trueError: 1, perceivedError: -0.75 },
    ]);
  });

  test("online, the paper's network ends with its true costs in the cone, in one run or two", async () => {
    const shipments = await simulateShipments(exampleNetwork, { solver, periods: 12, perPeriod: 4, noise: 0.02 });
    const options = { ...patient, tau: 0.06, samples: 3 };
    const whole = await learnCosts(exampleNetwork, shipments, options);
    const cone = await costCone(whole.costs.fit, { solver });
    expect(cone.contains(networkModel(exampleNetwork).objective, { strictly: true })).toBe(true);
    expect(whole.measures.at(-1).distance).toBeLessThan(0.08);

    const { state } = await learnCosts(exampleNetwork, shipments.slice(0, 20), options);
    const resumed = await learnCosts(exampleNetwork, shipments, { ...options, state });
    expect(resumed.state).toEqual(whole.state);
    expect(resumed.measures).toHaveLength(7);
  });

  test("no learned cost sends goods round in a circle", async () => {
    const network = {
      nodes: [{ name: "a", supply: 99 }, { name: "b", supply: 99 }, { name: "x" }, { name: "y", demand: 2 }],
      arcs: [
        { from: "a", to: "x" },
        { from: "x", to: "y", capacity: 5 },
        { from: "y", to: "x", capacity: 5 },
        { from: "b", to: "y" },
      ],
    };
    const shipments = [7, 8, 9].map((y) => ({
      demand: { y },
      flows: { "a->x": 5, "x->y": 5, "y->x": 0, "b->y": y - 5 },
    }));
    const online = await learnCosts(network, shipments, { ...patient, tau: 0.1, samples: 0 });
    for (const costs of [await fitCosts(network, shipments, patient), online.costs]) {
      const [plan] = await predictFlows(costs, [{ demand: {} }], { solver, samples: 20 });
      expect(plan).toMatchObject({ flows: { "x->y": 2, "y->x": 0 }, spread: { agreement: 1 } });
    }
  });
});
