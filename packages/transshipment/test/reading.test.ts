import { highs } from "@quantile-io/solver-highs";
import { expect, test } from "vitest";
import {
  exampleNetwork,
  networkModel,
  readArcs,
  readDemands,
  readNodes,
  readShipments,
  simulateShipments,
  writeShipments,
} from "../src/index.js";

const file = "t.csv";
const nodes = await readNodes("Node;Supply;Demand\nmill;inf;\n__proto__;;\nshop;;2,5\n");
const arcs = await readArcs(
  "from,to,arc,capacity\nMILL,__proto__,,\n__proto__,shop,road,4\n__proto__,shop,rail,\n",
  nodes,
);
const network = { nodes, arcs };

async function warningsOf(read) {
  const warnings = [];
  await read({ file, onWarning: (message) => warnings.push(message) });
  return warnings;
}

test("reads a network with parallel arcs and any names", () => {
  expect(nodes).toEqual([{ name: "mill", supply: Infinity }, { name: "__proto__" }, { name: "shop", demand: 2.5 }]);
  const { variables, constraints } = networkModel(network);
  expect(variables.map(({ name, upper }) => [name, upper])).toEqual([
    ["make mill", null],
    ["mill->__proto__", null],
    ["road", 4],
    ["rail", null],
  ]);
  expect(constraints[1]).toEqual({
    name: "__proto__",
    coefficients: { "mill->__proto__": 1, road: -1, rail: -1 },
    lower: 0,
    upper: 0,
  });
});

test("a list of movements gives the same as a row for each shipment", async () => {
  const wide = "week,demand shop,make mill,mill->__proto__,road,rail\n1,3,3,3,3,0\n";
  const long =
    "week,from,to,arc,flow\n1,,mill,,3\n1,mill,__proto__,,3\n1,__proto__,shop,Road,1\n1,__proto__,shop,road,2\n1,shop,,,3\n";
  const expected = [
    {
      period: "1",
      line: 2,
      demand: { shop: 3 },
      production: { mill: 3 },
      flows: { "mill->__proto__": 3, road: 3, rail: 0 },
    },
  ];
  expect(await readShipments(wide, network)).toEqual(expected);
  expect(await readShipments(long, network)).toEqual(expected);
});

test("a movement goes to the arc that it names, where two differ only in case", async () => {
  const twins = { nodes, arcs: await readArcs("from,to,arc\nmill,shop,A\nmill,shop,a\n", nodes) };
  const [shipment] = await readShipments("period,from,to,arc,flow\n1,mill,shop,A,3\n", twins);
  expect(shipment.flows).toEqual({ A: 3, a: 0 });
});

test("the same week of two years is not added up in silence", async () => {
  const text = "year,week,from,to,flow\n2024,1,shop,,3\n2025,1,shop,,4\n";
  expect(await warningsOf((options) => readShipments(text, network, options))).toEqual([
    expect.stringContaining('t.csv:3: the rows of week "1" are added up, though they differ in "year"'),
  ]);
});

test("what the simulator writes is read back", async () => {
  const shipments = await simulateShipments(exampleNetwork, { solver: await highs(), periods: 3, perPeriod: 2 });
  expect(await readShipments(writeShipments(exampleNetwork, shipments), exampleNetwork)).toMatchObject(shipments);
});

test("an empty demand to predict for is the usual one", async () => {
  expect(await readDemands("period,shop\nMay,4\nJune,\n", network)).toEqual([
    { period: "May", line: 2, demand: { shop: 4 } },
    { period: "June", line: 3, demand: {} },
  ]);
});

test("columns that would silently be missed are pointed out", async () => {
  expect(await warningsOf((options) => readArcs("from,to,capacty\nmill,shop,3\n", nodes, options))).toEqual([
    expect.stringContaining('t.csv:1: the column "capacty" is ignored'),
  ]);
  expect(await warningsOf((options) => readShipments("mill->__proto__,road,rail\n1,1,0\n", network, options))).toEqual([
    expect.stringContaining('add a column "demand shop"'),
  ]);
  const bare = "demand shop,Mill,mill->__proto__,road,rail\n1,2,1,1,0\n";
  expect(await warningsOf((options) => readShipments(bare, network, options))).toEqual([
    expect.stringContaining('"Mill" is ignored; if it holds demands, rename it "demand mill"'),
  ]);
  expect(await warningsOf((options) => readDemands("shop,mil\n1,1\n", network, options))).toEqual([
    expect.stringContaining('did you mean "mill"?'),
  ]);
});

const readers = {
  nodes: (text) => readNodes(text, { file }),
  arcs: (text) => readArcs(text, nodes, { file }),
  flows: (text) => readShipments(text, network, { file }),
  demands: (text) => readDemands(text, network, { file }),
};

test.each([
  ["nodes", "node,supply\na,1\nA,2\n", 't.csv:3: the node "A" is listed twice'],
  ["nodes", "node,supply\na,-1\n", 't.csv:2: the supply of "a" is -1'],
  ["nodes", "node,supply,demand\na,,1\n", "t.csv:1: no node has a supply"],
  ["arcs", "from,to\nmill,shp\n", 't.csv:2: "shp" is not among the nodes; did you mean "shop"?'],
  ["arcs", "from,to\nmill,mill\n", "leads from a node to itself"],
  ["arcs", "from,to\nmill,shop\nmill,shop\n", 't.csv:3: the name "mill->shop" is used twice'],
  ["flows", "mill->__proto__,road\n1,1\n", 't.csv:1: there is no column "rail"'],
  ["flows", "demand shp,mill->__proto__,road,rail\n1,1,1,0\n", 'did you mean "demand shop"?'],
  ["flows", "demand shop,mill->__proto__,road,rail\n,1,1,0\n", 't.csv:2: the demand of "shop" is missing'],
  ["flows", "make shop,mill->__proto__,road,rail\n1,1,1,0\n", 't.csv:1: "shop" has no supply; give it one'],
  ["flows", "mill->__proto__,road,rail\n1,-1,0\n", 't.csv:2: column "road" holds -1'],
  ["flows", "period,from,to,flow\n1,mill,shop,1\n", 't.csv:2: no arc leads from "mill" to "shop"'],
  ["flows", "period,from,to,flow\n1,__proto__,shop,1\n", "t.csv:2: several arcs lead"],
  ["flows", "period,from,to,flow\n1,,shop,1\n", 't.csv:2: "shop" has no supply'],
  ["demands", "period,other\n1,2\n", 'there is no column "demand shop"'],
])("%s: refuses %j", async (reader, text, message) => {
  await expect(readers[reader](text)).rejects.toThrow(message);
});
