import { defineModel } from "@quantile-io/core";
import { readAttributeTable, readConditions, writeCsv } from "@quantile-io/io";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bakery, readWithWarnings as read, refusal, withVariables, workbook } from "./support.js";

const twoDays = [
  { loaves: 1.5, buns: 2 },
  { loaves: 3, buns: 4 },
];

test.each([
  ["by decision", "day,variable,value\nMon,loaves,1.5\nMon,buns,2\nTue,Loaves,3\nTue,buns,4"],
  ["by variable", "value;day;item\n1,5;Mon;loaves\n3;Tue;loaves\n2;Mon;buns\n4;Tue;buns"],
  ["with any header for its values", "day,item,kg\nMon,loaves,1.5\nMon,buns,2\nTue,loaves,3\nTue,buns,4"],
  ["with a row number", ",day,item,kg\n0,Mon,loaves,1.5\n1,Mon,buns,2\n2,Tue,loaves,3\n3,Tue,buns,4"],
  [
    "with a unit and a dual",
    "day,name,unit,value,dual\nMon,loaves,kg,1.5,7\nMon,buns,g,2,8\nTue,loaves,kg,3,9\nTue,buns,g,4,6",
  ],
  ["behind #", "# day name value\nMon loaves 1.5\nMon buns 2\nTue loaves 3\nTue buns 4"],
  [
    "with merged cells",
    workbook({
      S: [
        ["day", "name", "value"],
        ["Mon", "loaves", 1.5],
        [null, "buns", 2],
        ["Tue", "loaves", 3],
        [null, "buns", 4],
      ],
    }),
  ],
])("reads a long table %s", async (_, source) => {
  const { rows, values, said } = await read(source, bakery);
  expect(values).toEqual(twoDays);
  expect(rows.map(({ labels }) => labels)).toEqual([{ day: "Mon" }, { day: "Tue" }]);
  expect(said).toMatch(/long table of 2 entries told apart by "day"/);
});

describe("indexes", () => {
  const long = "run,name,i,j,value\n1,flow,a,1,5\n1,flow,b,2,6\n1,spill,,,7\n2,flow,a,1,8\n2,flow,b,2,9\n2,spill,,,1";

  test.each([
    ["flow(a,1)", "flow(b,2)"],
    ["flow[a,1]", "flow[b,2]"],
    ["flow_a_1", "flow_b_2"],
    ["flow(a_1)", "flow(b_2)"],
    ["flow_('a',_1)", "flow_('b',_2)"],
    ["flow(a,1)#0", "flow(b,2)#1"],
    ["flow(1,a)", "flow(2,b)"],
  ])("match %s", async (a, b) => {
    expect((await read(long, withVariables(a, b, "spill"))).values).toEqual([
      { [a]: 5, [b]: 6, spill: 7 },
      { [a]: 8, [b]: 9, spill: 1 },
    ]);
  });

  test("keep their signs and decimals", async () => {
    const { values } = await read(
      "name,i,value\nx,-1,5\nx,1,6\nx,1.5,7",
      withVariables("x(1)", "x(-1)", "x(1.5)", "x(1,5)"),
    );
    expect(values).toEqual([{ "x(-1)": 5, "x(1)": 6, "x(1.5)": 7, "x(1,5)": 0 }]);
  });

  test("may be times, which tools respell", async () => {
    for (const name of ["p(2030-05-0100:00:00+00:00,wind)#0", "p(2030_05_01_00_00_00_00_00_wind)"]) {
      const { values } = await read("snapshot,unit,p\n2030-05-01 00:00:00+00:00,wind,4", withVariables(name));
      expect(values).toEqual([{ [name]: 4 }]);
    }
  });

  test("go with the file's name where no column has one", async () => {
    const model = withVariables("NewCapacity(R1,GAS,2030)", "NewCapacity(R1,SUN,2030)", "Use(R1,2030)");
    const { values } = await read("REGION,TECHNOLOGY,YEAR,VALUE\nR1,GAS,2030,4", model, {
      file: "out/NewCapacity.csv",
    });
    expect(values).toEqual([{ "NewCapacity(R1,GAS,2030)": 4, "NewCapacity(R1,SUN,2030)": 0 }]);
  });

  test("may be many", async () => {
    const indexes = [..."abcdefghi"];
    const name = `x(${indexes})`;
    const { values } = await read(
      `run,name,${indexes.map((_, at) => `i${at}`)},value\n1,x,${indexes},4\n2,x,${indexes},5`,
      withVariables(name),
    );
    expect(values).toEqual([{ [name]: 4 }, { [name]: 5 }]);
  });
});

describe("a missing row", () => {
  const sparse = "day,name,value\n1,loaves,1\n1,buns,2\n2,buns,4";

  test("is 0, with a warning, unless the caller says", async () => {
    const { values, said } = await read(sparse, bakery);
    expect(values[1]).toEqual({ loaves: 0, buns: 4 });
    expect(said).toMatch(/missing row is read as 0, for "loaves"/);
    const confirmed = await read(sparse, bakery, { missingRows: "zero", valueColumn: "value" });
    expect(confirmed).toMatchObject({ values, warnings: [] });
    expect((await read(sparse, bakery, { missingRows: "unobserved" })).values[1]).toEqual({ loaves: null, buns: 4 });
  });

  test.each([
    { variables: { loaves: { lower: 1 }, buns: {} } },
    { variables: { loaves: {}, buns: {} }, constraints: { least: { coefficients: { loaves: 2 }, lower: 1 } } },
  ])("is unobserved where the variable cannot be 0, in %j", async (model) => {
    const { values, said } = await read(sparse, defineModel(model));
    expect(values[1]).toEqual({ loaves: null, buns: 4 });
    expect(said).toMatch(/read as unobserved/);
  });
});

test("a row of units or a total is no decision", async () => {
  const { values } = await read(
    "day,name,value\n-,-,kg\n1,loaves,1.5\n1,buns,2\n2,loaves,3\n2,buns,4\nTotal,,10.5",
    bakery,
  );
  expect(values).toEqual(twoDays);
});

test("says which rows and columns it leaves out", async () => {
  const { values, said } = await read("day,name,value,dual\n1,loaves,1,5\n1,bunz,2,6\n2,loaves,3,7", bakery);
  expect(values).toEqual([
    { loaves: 1, buns: 0 },
    { loaves: 3, buns: 0 },
  ]);
  expect(said).toMatch(/d:3: .*not in the model: "bunz"; did you mean "buns"/);
  expect(said).toMatch(/not read: "dual"/);
});

test.each([
  ["day,name,value\n1,loaves,1\n2,loaves,2\n1,loaves,3", /^d:4: line 2 gives "loaves" too/],
  [",name,value\n0,loaves,1\n1,loaves,2", /^d:3: line 2 gives "loaves" too/],
  ["day,name,value\n1,loaves,1\n2,buns,1\n2,loaves,two", /^d:4: column "loaves" holds "two"/],
  ["day,name,value\nMon,loaves,two\nMon,buns,1\nTue,buns,2", /^d:2: column "loaves" holds "two"/],
  ["day,name,planned,made\n1,loaves,1,2\n2,loaves,3,4", /any of "planned", "made"; set `valueColumn`/],
])("refuses %j", async (text, message) => expect(await refusal(read(text, bakery))).toMatch(message));

test("the caller may name the columns", async () => {
  const text = "day,instead,name,planned,made\n1,buns,loaves,1,2\n2,buns,loaves,3,4";
  const { values } = await read(text, bakery, { nameColumn: "name", valueColumn: "made" });
  expect(values.map(({ loaves }) => loaves)).toEqual([2, 4]);
  expect(await refusal(read(text, bakery, { valueColumn: "mad" }))).toMatch(/did you mean "made"/);
  expect(await refusal(read(text, bakery, { nameColumn: "day" }))).toMatch(/"day" does not hold the model's names/);
});

test.each([
  ",fluxes,reduced_costs\nloaves,1.5,-50\nbuns,2,0",
  "Variable,Level,Marginal\nloaves,1.5,-50\nbuns,2,0",
  "item,May,Reduced Cost,Lower Bound\nloaves,1.5,-50,0\nbuns,2,0,0",
])("a solver's other figures are no decision: %j", async (text) => {
  const { values, said } = await read(text, bakery);
  expect(values).toEqual([twoDays[0]]);
  expect(said).toMatch(/reduced.cost|marginal/i);
});

describe("limits, attributes and features", () => {
  const options = { attributes: ["price"], features: ["heat"] };
  const wanted = {
    values: twoDays[0],
    limits: { oven: { rhs: 9 } },
    attributes: { price: { loaves: 3, buns: 1 } },
    features: { heat: 20 },
  };

  test.each([
    "name,value\nloaves,1.5\nbuns,2\noven.rhs,9\nloaves.price,3\nbuns.price,1\nheat,20",
    "name,part,value\nloaves,,1.5\nbuns,,2\noven,rhs,9\nloaves,price,3\nbuns,price,1\nheat,,20",
    "day,heat,oven.rhs,item,price,choice\n1,20,9,loaves,3,1.5\n1,20,9,buns,1,2\n2,25,8,loaves,4,0\n2,25,8,buns,1,1",
  ])("come as %j", async (text) => expect((await read(text, bakery, options)).rows[0]).toMatchObject(wanted));

  test("are conditions too", async () => {
    for (const text of ["case,name,value\na,oven.rhs,9\nb,oven.rhs,8", "case,constraint,rhs\na,oven,9\nb,oven,8"]) {
      expect(await readConditions(text, bakery)).toEqual([
        { limits: { oven: { rhs: 9 } }, labels: { case: "a" }, line: 2 },
        { limits: { oven: { rhs: 8 } }, labels: { case: "b" }, line: 3 },
      ]);
    }
  });

  test("a label that holds a variable's name makes no table long", async () => {
    const [first] = await readConditions("offer,week,oven.rhs\nloaves,1,9\nloaves,2,8", bakery);
    expect(first).toMatchObject({ limits: { oven: { rhs: 9 } }, labels: { offer: "loaves", week: "1" } });
  });

  test.each([
    "from,to,km,toll\na,b,3,0\nb,c,4,1",
    'variable,attribute,value\n"go(a,b)",km,3\ngo_b_c,km,4\ngo_a_b,toll,0\ngo_b_c,toll,1',
  ])("an attribute table may be %j", async (text) => {
    expect(await readAttributeTable(text, withVariables("go(a,b)", "go(b,c)"))).toEqual({
      km: { "go(a,b)": 3, "go(b,c)": 4 },
      toll: { "go(a,b)": 0, "go(b,c)": 1 },
    });
  });
});

test("any wide table, melted and shuffled, reads as itself", () => {
  const indexes = [1, 2, 3].flatMap((i) => [1, 2].map((j) => [i, j]));
  const model = withVariables(...indexes.map((index) => `x[${index}]`));
  const decision = fc.array(fc.integer({ min: 0, max: 3 }), { minLength: 5, maxLength: 5 }).map((rest) => [1, ...rest]);
  const tables = fc.array(decision, { minLength: 2, maxLength: 8 }).chain((wide) => {
    const long = wide.flatMap((row, run) =>
      row.flatMap((value, at) => (value ? [[run + 1, "x", ...indexes[at]!, value]] : [])),
    );
    return fc.tuple(fc.constant(wide), fc.shuffledSubarray(long, { minLength: long.length }));
  });
  return fc.assert(
    fc.asyncProperty(tables, async ([wide, long]) => {
      const { rows } = await read(writeCsv([["run", "name", "i", "j", "value"], ...long]), model);
      rows.sort((one, other) => Number(one.labels!.run) - Number(other.labels!.run));
      expect(rows.map(({ values }) => model.variables.map(({ name }) => values[name]))).toEqual(wide);
    }),
    { seed: 19, numRuns: 100 },
  );
});

test("a column headed x is an index, and no second column of values", async () => {
  const { values } = await read("name,x,y,value\nflow,1,2,5\nflow,2,1,6", withVariables("flow(1,2)", "flow(2,1)"));
  expect(values).toEqual([{ "flow(1,2)": 5, "flow(2,1)": 6 }]);
});
