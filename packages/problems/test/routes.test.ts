import { seededRandom } from "@quantile-io/core/internal";
import { expect, test } from "vitest";
import { Dijkstra } from "../src/routes/network/dijkstra.js";
import { Network } from "../src/routes/network/network.js";
import { readRoutes } from "../src/routes/read.js";
import { readRoads } from "../src/routes/tables/roads.js";
import { readJourneys, readTrips } from "../src/routes/tables/trips.js";

test("Dijkstra agrees with Bellman and Ford, with two-way, parallel, free and closed roads", () => {
  const random = seededRandom(3);
  const draw = (count) => Math.floor(count * random());
  let unreachable = 0;
  for (let town = 0; town < 100; town++) {
    const roads = Array.from({ length: 5 + draw(30) }, () => ({
      from: `${draw(12)}`,
      to: `${draw(12)}`,
      twoWay: draw(4) === 0,
    }));
    const network = new Network(roads);
    const dijkstra = new Dijkstra(network);
    const cost = Float64Array.from(roads, () => [-1, 0, 0, 1, 2, 3, 5, 8, Infinity][draw(9)]);
    for (const from of network.nodes.keys()) {
      const least = network.nodes.map((_, v) => (v === from ? 0 : Infinity));
      for (const _ of network.nodes) {
        for (const j of roads.keys()) {
          for (const v of [network.tails[j], network.heads[j]]) {
            const w = network.across(j, v);
            if (w !== undefined) least[w] = Math.min(least[w], least[v] + Math.max(0, cost[j]));
          }
        }
      }
      const lengths = network.nodes.map((_, to) => {
        const route = dijkstra.route(from, to, cost);
        if (!route) return Infinity;
        const isWalk = route.roads.every((j, step) => network.across(j, route.nodes[step]) === route.nodes[step + 1]);
        const isPath =
          isWalk &&
          new Set(route.nodes).size === route.nodes.length &&
          route.nodes[0] === from &&
          route.nodes.at(-1) === to;
        return isPath ? route.roads.reduce((sum, j) => sum + Math.max(0, cost[j]), 0) : Number.NaN;
      });
      expect(lengths).toEqual(least);
      unreachable += least.filter((length) => length === Infinity).length;
    }
  }
  expect(unreachable).toBeGreaterThan(0);
});

const roadsText = `ID,From,To,Minutes,gravel,surface,two way
1,Old Mill,park,4,no,tar,no
2,park,quay,2.5,yes,stone,yes
3,quay,shop,3,no,tar,no
4,quay,shop,,no,tar,no`;
const roads = await readRoads(roadsText);

test("every column of numbers or of yes and no is an attribute, unless some are named", async () => {
  expect(roads[1]).toEqual({
    name: "2",
    from: "park",
    to: "quay",
    twoWay: true,
    attributes: { Minutes: 2.5, gravel: 1 },
  });
  const warnings = [];
  const named = await readRoads(roadsText, { attributes: ["minutes"], onWarning: (text) => warnings.push(text) });
  expect(named[3].attributes).toEqual({ minutes: 0 });
  expect(warnings).toEqual([expect.stringContaining('line 5: "Minutes" has no value here')]);
});

test.each([
  "path\nOld Mill > park > quay > shop",
  "Path\nold mill;PARK;quay;shop",
  "route\nold_mill park park quay shop",
  `path\n"['Old Mill', 'park', 'quay', 'shop']"`,
  "path\n1 2 4",
  "trip,node\n7,Old Mill\n7,park\n,quay\n7,shop",
  "trip,step,road\n7,3,4\n7,1,1\n7,2,2",
  "trip,step,road\n7,3,4\n７,1,1\n7,2,2",
  "trip,from,to\n7,Old Mill,park\n7,park,quay\n7,quay,shop",
])("%j is one trip", async (text) => {
  const trips = await readTrips(text, roads);
  expect(trips.map(({ path }) => path)).toEqual([["Old Mill", "park", "quay", "shop"]]);
  expect(trips[0].roads).toEqual(text.includes("4") ? [0, 1, 3] : undefined);
});

test.each([
  ["path\npark quay\npark shop", 'line 3: there is no road from "park" to "shop"; add it'],
  ["path\nshop quay", 'line 2: there is no road from "shop" to "quay"; one leads the other way'],
  ["path\npark quai", 'line 2: no road begins or ends at "quai"; did you mean "quay"?'],
  ["path\n1 2 9", 'line 2: there is no road "9"'],
  ["trip,road\na,1\na,3", 'line 3: the road "3" does not begin at "park"'],
  ["trip,from,to\na,Old Mill,park\na,quay,shop", 'line 3: this step begins at "quay"'],
  ["trip,paht\n1,park quay", 'there is no column "path"'],
])("%j is refused with its line", async (text, message) => {
  await expect(readTrips(text, roads)).rejects.toThrow(message);
});

test("roads that are listed once are two-way where many trips go against them", async () => {
  const once = { file: "roads.csv", source: "from,to,km\na,b,1\nb,c,2" };
  const trips = { file: "trips.csv", source: "path\na b c\nc b a\nb a\nc b" };
  const read = await readRoutes(once, trips);
  expect(read.roads.map(({ twoWay }) => twoWay)).toEqual([true, true]);
  expect(read.understanding).toContain("3 trips go against one");
  await expect(readRoutes(once, trips, { twoWay: false })).rejects.toThrow("trips.csv:3: there is no road");
});

test("journeys come from their ends, or from trips", async () => {
  for (const text of ["origin,destination\nPark,shop", "path\npark quay shop", "path\npark shop"]) {
    expect(await readJourneys(text, roads)).toEqual([{ from: "park", to: "shop", line: 2 }]);
  }
});
