import { applyLimits, defineModel } from "@quantile-io/core";
import { readConditions, readModel, readObservationFiles, writePredictions } from "@quantile-io/io";
import { describe, expect, test } from "vitest";
import { bakery, readWithWarnings as read, refusal, withVariables, workbook } from "./support.js";

async function cases(source: string | Uint8Array) {
  const warnings: string[] = [];
  const rows = await readConditions(source, bakery, { file: "c", onWarning: (message) => warnings.push(message) });
  return { rows, limits: rows.map(({ limits }) => limits?.oven?.rhs), said: warnings.join("\n") };
}

describe("the rows under a header", () => {
  test.each([
    "unit,loaves,buns\nzone,3,7\nhour,,\n10:00,1,2\n11:00,3,4",
    "item,loaves,buns\nyear,2030,2030\nshop,north,north\nwhen,,\n1,1,2\n2,3,4",
    "item,loaves,buns\nzone,3,7\nday,,\nMon,1,2\nTue,3,4",
    "day,loaves,buns\n-,kg,-\nMon,1,2\nTue,3,4",
    "day,loaves,buns\n----,------,----\nMon,1,2\nTue,3,4",
    "day,loaves,buns\n,kg,kg\nSun,,\nMon,1,2\nTue,3,4",
    "day,loaves,buns\nMon,1,2\nTue,,\nWed,3,4",
  ])("%j has two decisions", async (text) => {
    expect((await read(text, bakery)).values).toEqual([
      { loaves: 1, buns: 2 },
      { loaves: 3, buns: 4 },
    ]);
  });

  test.each(["-,-", ",-", ",h", "unit,batches", "text,[min]", ",batches"])(
    "%s gives units, and is no case",
    async (row) => {
      expect((await cases(`case,oven.rhs\n${row}\nB,16\nC,18`)).limits).toEqual([16, 18]);
    },
  );

  test.each([
    ["case,oven.rhs\nA,-\nB,16", [undefined, 16]],
    ["case,oven.rhs\n,h\nA,\nB,16", [undefined, 16]],
  ])("%j keeps its first case", async (text, limits) => expect((await cases(text)).limits).toEqual(limits));

  test.each([
    "case,oven.rhs\nA,tbd\nB,16",
    "case,oven.rhs\nA,full\nB,\nC,1",
    "oven.rhs\nhigh\n16",
    "case,oven.rhs\n,tbd\nB,16",
  ])("the text in the first case of %j is refused", async (text) =>
    expect(await refusal(cases(text))).toMatch(/^c:2: .* not a number/),
  );
});

describe("limits", () => {
  test("a mark for a gap is pointed out, and an empty cell is not", async () => {
    const sheet = workbook({ S: [["oven.rhs"], [9], [{ xml: ' t="e"><v>#N/A</v>' }]] });
    for (const source of ["case,oven.rhs\n1,9\n2,#N/A", "case,oven.rhs\n1,9\n2,?", sheet]) {
      expect((await cases(source)).said).toMatch(/^c:3: "oven.rhs" has no value here, only/);
    }
    expect((await cases("case,oven.rhs\n1,9\n2,")).said).toBe("");
  });

  test("1e30 lifts a limit, and is refused on the other side", async () => {
    const lifted = { oven: { upper: null }, buns: { lower: null } };
    expect((await cases("oven.rhs,buns.lower\n1e30,-1e30")).rows[0]!.limits).toEqual(lifted);
    expect(applyLimits(bakery, { oven: { rhs: 1e30 } }).constraints[0]!.upper).toBeNull();
    expect(await refusal(cases("oven.rhs\n-1e30"))).toMatch(/^c:2: .*infinite/);
    expect(await refusal(cases("buns.lower\n1e30"))).toMatch(/^c:2: .*infinite/);
    expect(() => applyLimits(bakery, { buns: { lower: 1e30 } })).toThrow("infinite");
    expect(await refusal(readModel('{"variables": {"x": {"lower": 1e30}}}'))).toContain('infinite limit of "x"');
  });

  test("a column that only some files have is pointed out", async () => {
    const warnings: string[] = [];
    const files = ["buns\n1", "buns,oven.rhs\n1,9", "buns\n2"].map((source, k) => ({ source, file: `${k}.csv` }));
    await readObservationFiles(files, bakery, { onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringMatching(/^0.csv: this file does not give "oven.rhs".*1 more file\)$/)]);
  });

  test.each([
    ["oven (h)", "oven.rhs"],
    ["oven.rhs [h]", "oven.rhs"],
    ["Loaves in kg", "loaves"],
  ])("the label %s gets a hint", async (label, meant) => {
    expect((await read(`buns,${label}\n1,2`, bakery)).said).toContain(`to use it, write "${meant}"`);
  });

  test("predictions under a lifted limit read back", async () => {
    const { rows: conditions } = await cases("oven.rhs\ninf\n9");
    const predictions = conditions.map(() => ({ status: "unbounded" }));
    const csv = [...writePredictions({ model: bakery, conditions, predictions, withSpread: false })].join("");
    expect((await cases(csv)).rows.map(({ limits }) => limits)).toEqual([
      { oven: { upper: null } },
      { oven: { rhs: 9 } },
    ]);
  });

  test("predictions name the conditions that are far outside", () => {
    const predictions = [{ status: "infeasible" }, { status: "infeasible" }];
    const rows = { model: bakery, conditions: [{}, {}], predictions, withSpread: false };
    const csv = [...writePredictions({ ...rows, outside: [[], [{ name: "oven.rhs" }]] })].join("");
    expect(csv).toBe("status,loaves,buns,outside\ninfeasible,,,\ninfeasible,,,oven.rhs\n");
  });
});

describe("cells", () => {
  test.each([
    "loaves,buns\nTrue,FALSE\nFalse,true",
    "loaves,buns\nyes,Eps\nno,1",
    "day,name,value\nMon,loaves,True\nMon,buns,False\nTue,loaves,False\nTue,buns,True",
  ])("%j holds ones and zeros", async (text) => {
    expect((await read(text, bakery)).values).toEqual([
      { loaves: 1, buns: 0 },
      { loaves: 0, buns: 1 },
    ]);
  });

  test("a refusal names up to ten bad cells, and a yes among amounts is one", async () => {
    expect(await refusal(read("loaves,buns\n1,2\nx,yes\n3,4 kg", bakery))).toBe(
      'd:3: column "loaves" holds "x", which is not a number; correct it. ' +
        'The same goes for "yes" for "buns" on line 3, "4 kg" for "buns" on line 4',
    );
    expect(await refusal(read(`loaves,buns\n${"1,x\n".repeat(30)}`, bakery))).toMatch(/on line 11, and more$/);
  });

  test("a name that is misspelt in one decision leaves its variable unobserved there", async () => {
    const { values } = await read("day,name,value\nMon,loaves,1\nMon,buns.,2\nTue,loaves,3\nTue,buns,4", bakery);
    expect(values.map(({ buns }) => buns)).toEqual([null, 4]);
  });

  test("a time matches however it is spelt, midnight too", async () => {
    const model = withVariables("p[2024-03-05T00:00:00]", "p[2024-03-05T01:00:00]", "p[2024-03-05T01:00:30]");
    const text = "time,p\n2024-03-05,1\n2024-03-05 01:00,2\n2024-03-05 01:00:30,3";
    expect(Object.values((await read(text, model)).values[0]!)).toEqual([1, 2, 3]);
  });

  test("the hour that comes twice in autumn is two decisions, and any other repeat is refused", async () => {
    const table = (day: string) =>
      `time,name,value\n${[1, 2, 2, 3].map((hour, k) => `${day} 0${hour}:00,loaves,${k}\n${day} 0${hour}:00,buns,9\n`).join("")}`;
    const { values, said } = await read(table("2024-10-27"), bakery);
    expect(values.map(({ loaves }) => loaves)).toEqual([0, 1, 2, 3]);
    expect(said).toContain('"2024-10-27 02:00" comes twice');
    expect(await refusal(read(table("2024-07-27"), bakery))).toContain('gives "loaves" too');
  });
});

const routes = ["north,ash", "north,elm", "south,ash", "south,elm"];
const shipping = withVariables(...routes.map((route) => `x(${route})`));
const shipped = (...amounts: number[]) => Object.fromEntries(routes.map((route, k) => [`x(${route})`, amounts[k]]));

describe("a matrix", () => {
  test.each([",ash,elm\nnorth,5,2\nsouth,0,3", "Plan\nto,north,south,Total\nash,5,,5\nelm,2,3,5\nTotal,7,3,10"])(
    "%j is one decision",
    async (text) => {
      const { values, said } = await read(text, shipping);
      expect(values).toEqual([shipped(5, 2, 0, 3)]);
      expect(said).toContain('is "x(north,ash)"');
    },
  );

  test("may hold several decisions with their limits, and have numbers for headers", async () => {
    const model = defineModel({
      variables: { p_a_1: {}, p_a_2: {}, p_b_1: {}, p_b_2: {} },
      constraints: { cap: { coefficients: { p_a_1: 1 }, upper: 1 } },
    });
    const { rows } = await read("day,unit,cap.rhs,1,2\nMon,a,7,1,2\nMon,b,7,3,4\nTue,a,8,5,6\nTue,b,8,7,8", model);
    expect(rows).toMatchObject([
      { values: { p_a_1: 1, p_a_2: 2, p_b_1: 3, p_b_2: 4 }, labels: { day: "Mon" }, limits: { cap: { rhs: 7 } } },
      { values: { p_a_1: 5, p_a_2: 6, p_b_1: 7, p_b_2: 8 }, labels: { day: "Tue" }, limits: { cap: { rhs: 8 } } },
    ]);
  });

  test("goes from its rows to its columns, and its corner tells which family it holds", async () => {
    const model = withVariables("x[a,b]", "x[b,a]", "y[a,b]", "y[b,a]");
    expect((await read("y,a,b\na,-,1\nb,2,-", model)).values).toEqual([{ "y[a,b]": 1, "y[b,a]": 2 }]);
    expect(await refusal(read(",a,b\na,-,1\nb,2,-", model))).toContain('any of "x", "y"');
  });
});

describe("AMPL's display", () => {
  test.each([
    "MINOS 5.51: optimal solution found.\nx :=\nnorth ash 5\nnorth elm 2\nsouth ash 0\nsouth elm 3\n;\n",
    "x [*,*]\n:      ash elm    :=\nnorth   5   2\nsouth   0   3\n;\n",
    "x [*,*] (tr)\n: north :=\nash 5\nelm 2\n\n: south :=\nash .\nelm 3\n;\n",
    "x [north,*] :=\nash 5   elm 2\n\n [south,*] :=\n'elm' 3\n;\n",
    ":           x   x.rc :=\nnorth ash   5   0\nnorth elm   2   0\nsouth elm   3   1e-3\n;\n",
    `:   _varname   _var :=\n1  "x['north','ash']" 5\n2  "x['north','elm']" 2\n3  "x['south','elm']" 3\n;\n`,
  ])("%j", async (text) => expect((await read(text, shipping)).values).toEqual([shipped(5, 2, 0, 3)]));

  test("has a decision for each run", async () => {
    expect((await read("loaves = 1\nbuns = 2\n\nloaves = 3\nbuns = 4\n", bakery)).values).toEqual([
      { loaves: 1, buns: 2 },
      { loaves: 3, buns: 4 },
    ]);
  });

  test.each([
    ["x [*,*]\n: ash elm :=\nnorth 5 2\n", "cut short"],
    ["CPLEX 22: infeasible problem.\nx :=\nnorth ash 5\n;\n", "no decision here"],
  ])("%j is refused", async (text, cause) => expect(await refusal(read(text, shipping))).toContain(cause));
});

describe("solutions", () => {
  const written = (first: number, second: number) =>
    `s bas 2 2 f f 16\ni 1 b 16 0\ni 2 u 12 1\nj 1 b ${first} 0\nj 2 b ${second} 0\ne o f\n`;

  test("one with no names must give its own rows and objective", async () => {
    const model = { ...bakery, objective: { loaves: 4, buns: 1 } };
    expect((await read(written(2, 8), model)).values).toEqual([{ loaves: 2, buns: 8 }]);
    expect(await refusal(read(written(8, 2), model))).toContain("--output");
    expect(await refusal(read(written(3, 6), model))).toContain("--output");
  });

  test("GLPK's report is matched to the names in its LP", async () => {
    const columns = ["s[Port-Talbot]", "s['New York']", "s['a:b']"].map(
      (name, k) => `     ${k + 1} ${name}\n                    B              ${k + 1}             0\n`,
    );
    const text = `Problem: m\nRows: 0\nColumns: 3\nStatus: OPTIMAL\n   No. Column name\n---\n${columns.join("")}End\n`;
    const { values, warnings } = await read(text, withVariables("s(Port~Talbot)", "s('New_York')", "x_3"));
    expect([values, warnings]).toEqual([[{ "s(Port~Talbot)": 1, "s('New_York')": 2, x_3: 3 }], []]);
  });

  test("a variable is not 0 where a skipped name may be its own", async () => {
    const { values, said } = await read(
      "=obj= 1\ns(Leeds) 1\ns(Köln) 2\n",
      withVariables("s(Leeds)", "s(Koeln)", "oil"),
    );
    expect(values).toEqual([{ "s(Leeds)": 1, "s(Koeln)": null, oil: 0 }]);
    expect(said).toContain('another spelling of "s(Koeln)"');
  });

  test.each([
    (buns: number) => `Stopped on iterations - objective value 1\n 0 loaves 4 0\n 1 buns ${buns} 0\n`,
    (buns: number) =>
      `Columns\n Index Status Lower Upper Primal Dual Name\n 0 UB 0 4 4 0 loaves\n 1 BS 0 inf ${buns} 0 buns\nRows\n\nModel status: Time limit reached\n`,
  ])("a stopped one is read only if it is feasible, in format %#", async (text) => {
    expect((await read(text(4), bakery)).said).toContain("may not be its best");
    expect(await refusal(read(text(5), bakery))).toContain('not feasible, and breaks "oven"');
  });

  test("a MIP start leaves the rest unobserved", async () => {
    const model = { ...bakery, variables: bakery.variables.map((item, j) => ({ ...item, integer: j === 0 })) };
    expect((await read("loaves 4\n", bakery, { file: "a.mst" })).values).toEqual([{ loaves: 4, buns: null }]);
    expect((await read("# MIP start\nloaves 4\n", bakery)).values).toEqual([{ loaves: 4, buns: null }]);
    expect((await read("objective value: 16\nloaves 4\n", model)).values).toEqual([{ loaves: 4, buns: null }]);
    expect((await read("objective value: 12\nloaves 4\n", model)).values).toEqual([{ loaves: 4, buns: 0 }]);
  });
});

test("a semicolon may stand within an LP name", async () => {
  const { objective } = await readModel("Max\n 2 ship;east + b;\nst\n ship;east + b <= 7;\nEnd");
  expect(objective).toEqual({ "ship;east": 2, b: 1 });
});
