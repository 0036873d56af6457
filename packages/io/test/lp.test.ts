import { readFileSync } from "node:fs";
import { readCostLimits, readModel } from "@quantile-io/io";
import { describe, expect, test } from "vitest";
import { bakery, refusal } from "./support.js";

const typed = new URL("../../../fixtures/typed/", import.meta.url);
const withRows = (rows: string) => `Minimize\n x + y\nSubject To\n${rows}\nEnd\n`;
const read = (text: string, options = {}) => readModel(text, { file: "m.lp", ...options });

test.each([
  [
    "Pyomo",
    "\\* Source *\\\n\nmax \nobj:\n+3 loaves\n+1 buns\n\ns.t.\n\noven:\n+2 loaves\n+1 buns\n<= 12\n\nbounds\n   0 <= loaves <= 4\n   0 <= buns <= +inf\nend\n",
  ],
  [
    "HiGHS",
    "max\n obj: +3 loaves +1 buns \nst\n oven: +2\n loaves +1 buns <= +12\nbounds\n loaves <= 4\nbin\ngen\nsemi\nend\n",
  ],
  [
    "Gurobi",
    "Maximize\n  3 loaves + buns\nSubject To\n oven: 2 loaves\n   + buns <= 12\nBounds\n loaves <= 4\n buns <= 1e+100\nGenerals\nEnd",
  ],
  ["few lines", "MAXIMUM 3loaves+buns subject to oven: 2loaves+buns<=12\nBOUNDS 4>=loaves\nEND"],
  [
    "punctuation",
    "max: 3 loaves + buns;\nSubject To:\n oven: 12 ≥ 2*loaves − −buns; // hours\nBounds:\n loaves ≤ 4 # tins\nEnd",
  ],
  ["both sides", "max\n3 loaves + buns\nsuch that\noven: 2 loaves - 2 <= 10 - buns\nbound\nloaves < 4\nend"],
  ["old line ends", "max\r3 loaves + buns\rst\roven: 2 loaves + buns <= 1.2e1\rbounds\rloaves <= 4\rend\r\x1a"],
])("reads the style %s", async (_, text) => {
  expect(await read(text)).toEqual(bakery);
});

describe("typed fixtures", () => {
  test.each(["british-spelling.lp", "byte-order-mark.lp", "repeated-variable.lp"])("reads %s", async (file) => {
    expect(await readModel(readFileSync(new URL(file, typed)))).toEqual(bakery);
  });

  const expected = JSON.parse(readFileSync(new URL("expected.json", typed), "utf8"));
  test.each(Object.keys(expected).filter((file) => expected[file].refusedAtLine))("refuses %s", async (file) => {
    const message = await refusal(readModel(readFileSync(new URL(file, typed)), { file }));
    expect(message).toContain(`${file}:${expected[file].refusedAtLine}: `);
  });
});

test.each([
  ["r: 5 <= 2 x + y + 1 <= 12", { x: 2, y: 1 }, 4, 11],
  ["r: 12 >= x\n - y >= -5", { x: 1, y: -1 }, -5, 12],
  ["r: x == 3", { x: 1 }, 3, 3],
  ["r: x => - 3", { x: 1 }, -3, null],
  ["r: x >= 2 y", { x: 1, y: -2 }, 0, null],
  ["r: x - x + 0 y >= -1e30", {}, null, null],
  ["r: = 0", {}, 0, 0],
  ["r: 2e1x + 3 e1 + .5e - 1 <= 0", { x: 20, e1: 3, e: 0.5 }, null, 1],
])("reads the row %j", async (row, coefficients, lower, upper) => {
  expect((await read(withRows(row))).constraints).toEqual([{ name: "r", coefficients, lower, upper }]);
});

test("names rows by position, and keeps a sign on a new line with its own row", async () => {
  const { constraints } = await read(withRows("x <= 3\n-x + y >= 1\nc1: y <= 2\n2nd-shift: y <= 9"));
  expect(constraints.map(({ name, lower, upper }) => [name, lower, upper])).toEqual([
    ["c1_", null, 3],
    ["c2", 1, null],
    ["c1", null, 2],
    ["2nd-shift", null, 9],
  ]);
});

test.each([
  "Tomato,Red",
  "x(Peanut~B)",
  "buy[hot dog]",
  "f[a-b,-1]",
  "R_('A',_1)",
  "~r_1",
  "x#1",
  "crème",
  "__proto__",
  "bin",
  "end",
  "st",
  "max",
  "free",
])("takes %s as a name", async (name) => {
  const model = await read(`min\n 2 ${name}\nst\n ${name}: ${name} >= 1\n${name} <= 7\nbounds\n ${name} <= 5\nend`);
  expect(model.variables).toEqual([{ name, lower: 0, upper: 5 }]);
  expect(Object.entries(model.objective)).toEqual([[name, 2]]);
  expect(model.constraints.map((row) => row.name)).toEqual([name, "c2"]);
});

test.each([
  ["x Free", null, null],
  ["-Infinity <= x <= -2", null, -2],
  ["x = 3", 3, 3],
  ["5 >= x >= -1", -1, 5],
  ["x >= 1 x <= 2", 1, 2],
])("reads the bound %s", async (bound, lower, upper) => {
  expect((await read(withRows(`Bounds\n${bound}`))).variables[0]).toEqual({ name: "x", lower, upper });
});

test("takes both Unicode forms of an accent as one variable", async () => {
  const model = await read("max\n cr\u00e8me\nst\n cre\u0300me <= 1\nend");
  expect([model.variables.length, model.constraints[0]!.coefficients]).toEqual([1, { "cr\u00e8me": 1 }]);
});

test("keeps the name and the objective's constant", async () => {
  const model = await read("\\Problem name: mix\nMinimize\n obj: 2 + x + 5\nSubject To\nEnd");
  expect(model).toMatchObject({ name: "mix", objective: { x: 1 }, objectiveConstant: 7, constraints: [] });
});

test("keeps integers, and relaxes them on request", async () => {
  const text = withRows("x + y >= 1\nGeneral\n x\nBinaries\n y");
  expect((await read(text)).variables.every(({ integer }) => integer)).toBe(true);
  expect((await read(text, { relax: true })).variables).toEqual([
    { name: "x", lower: 0, upper: null },
    { name: "y", lower: 0, upper: 1 },
  ]);
});

test.each([
  ["x + [ x ^ 2 ] <= 1", 4, "quadratic"],
  ["x * y <= 1", 4, "multiplied"],
  ["r: y = 1 -> x <= 3", 4, "indicator"],
  ["SOS\n s1: S1:: x:1 y:2", 5, "special ordered sets"],
  ["Semi-Continuous\n x", 5, "semi-continuous"],
  ["General Constraints\n g: x = MAX", 5, "general constraints"],
  ["2 (x + y) <= 1", 4, "parentheses"],
  ["1/2 x <= 1", 4, "division"],
  ["x <= 1,000", 4, '"1,000" is not a number'],
  ["x <= 1 000", 4, 'found "000"'],
  ["x <= 12 hours", 4, '"hours" appears only right'],
  ["2 x 3 y <= 1", 4, 'found "3"'],
  ["1 <= x >= 0", 4, "two limits"],
  ["1 <= x\n + y <= 3", 5, "may continue"],
  ["r: x <= 1\nr: y <= 1", 5, 'line 4 has a constraint "r" too'],
  ["x >= inf", 4, "infinite limit"],
  ["1e999 x <= 1", 4, "infinite"],
  ["Bounds\n x <= 2 y", 5, "one variable"],
  ["Maximize\n x", 4, "second objective"],
  ["End\n x <= 1", 5, 'follows "End"'],
])("refuses %j", async (rows, line, cause) => {
  const message = await refusal(read(withRows(rows)));
  expect(message).toContain(`m.lp:${line}: `);
  expect(message).toContain(cause);
});

test.each([
  ["Bounds\n xx <= 4", 'm.lp:5: neither the objective nor any constraint uses "xx"; did you mean "x"?'],
  ["Bounds\n x <= -4", 'm.lp:5: "x" has a negative upper bound'],
  ["x/2 <= 4", 'm.lp:4: "x/2" has a slash'],
])("warns of %j", async (rows, warning) => {
  const warnings: string[] = [];
  await read(withRows(rows), { onWarning: (message: string) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining(warning)]);
});

test("refuses the variable past the limit, by line", async () => {
  const terms = Array.from({ length: 200_001 }, (_, index) => `+ v${index}\n`).join("");
  expect(await refusal(read(`min\n${terms}end`))).toMatch(/^m.lp:200002: more than 200,000 variables/);
});

describe("cost limits", () => {
  const rows = [
    { name: "c1", coefficients: { loaves: 1, buns: -2 }, lower: 0, upper: null },
    { name: "c2", coefficients: { buns: 1 }, lower: -1, upper: 1 },
  ];
  test.each([
    "loaves >= 2 buns\n-1 <= buns <= 1",
    "\\ known\nSubject To\n loaves - 2 buns >= 0\nBounds\n -1 <= buns <= 1\n loaves free\nEnd\n",
    "Minimize\n obj: 0 buns\nSubject To\n c1: loaves >= 2 buns\n c2: -1 <= buns <= 1\nEnd\n",
  ])("reads %j", async (text) => {
    expect(await readCostLimits(text, bakery)).toEqual(rows);
  });

  test.each([
    ["buns >= 0\nloavs >= buns", 'c.lp:2: "loavs" is no variable of the model; did you mean "loaves"?'],
    ["buns >= 0\nloaves >=", "c.lp:2: the file ends"],
    ["\\ nothing", "no limits"],
    ["1 >= 0", "involves no cost"],
    ["max\n buns\nst\n buns <= 1\nend", "has an objective"],
    ["loaves,buns\n1,2", "looks like a table"],
  ])("refuses %j", async (text, cause) => {
    expect(await refusal(readCostLimits(text, bakery, { file: "c.lp" }))).toContain(cause);
  });
});
