import { gzipSync } from "node:zlib";
import { defineModel } from "@quantile-io/core";
import {
  kindOfFile,
  readColumns,
  readConditions,
  writeFit,
  writeLearnerState,
  writeModel,
  writePredictions,
} from "@quantile-io/io";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import {
  bakery,
  bakeryFit,
  bakeryState,
  readWithWarnings as read,
  refusal,
  withVariables,
  workbook,
} from "./support.js";

const twoDays = [
  { loaves: 1.5, buns: 2 },
  { loaves: 3, buns: 4 },
];

describe('lines behind "#"', () => {
  test.each([
    "day,loaves,buns\nMon,1.5,2\n# Wed,9,9\n#Thu,9,9\nTue,3,4",
    "loaves,buns\n1.5,2\n#9,9\n  # 9,9\n3,4",
    'day;loaves;buns\n"Mon";1,5;2\n# "Wed";9;9\n#;;\n# a remark\n"Tue";3;4\n## x;9;9',
    "loaves buns\n# 9 9\n#9 9\n1.5 2\n3 4",
  ])("are skipped, with a warning, in %j", async (text) => {
    const { values, warnings } = await read(text, bakery);
    expect(values).toEqual(twoDays);
    expect(warnings).toEqual([expect.stringMatching(/skipped as a comment, as is 1 other/)]);
  });

  test.each([
    "# loaves,buns\n1.5,2\n3,4",
    "#loaves,buns\n1.5,2\n3,4",
    "# From the till, by hand\n# loaves buns\n# in dozens\n1.5e+00 2.0e+00\n3 4",
    "# buns,loaves\nloaves,buns\n1.5,2\n3,4",
    "#,loaves,buns\n1,1.5,2\n2,3,4",
    "order,loaves,buns\n#1,1.5,2\n#2,3,4",
    'order,loaves,buns\n"# 1",1.5,2\n#N/A,3,4',
  ])("may be a header or a label, as in %j", async (text) => {
    expect(await read(text, bakery)).toMatchObject({ values: twoDays, warnings: [] });
  });
});

describe("several header rows", () => {
  test.each([
    ["names on top", "from,loaves,buns\nto,shop,shop\ntype,flow,flow\nMon,1.5,2\nTue,3,4", "index"],
    ["an index's name", "item,loaves,buns\nunit,kg,kg\nday,,\nMon,1.5,2\nTue,3,4", "day"],
    ["units", "day,loaves,buns\n,kg,kg\nMon,1.5,2\nTue,3,4", "day"],
  ])("with %s", async (_, text, label) => {
    const { rows, values, said } = await read(text, bakery);
    expect(values).toEqual(twoDays);
    expect(rows[0]!.labels).toEqual({ [label]: "Mon" });
    expect(said).toMatch(/^d:1: .* read as one header$/);
  });

  test.each([
    ",x,x,y,oven\n,1,2,1,rhs\nMon,5,6,7,9",
    ",x,,y,oven\n,1,2,1,rhs\nMon,5,6,7,9",
    "Plan\ni,1,2,1,rhs\nname,x,x,y,oven\nMon,5,6,7,9",
  ])("that make up the names: %j", async (text) => {
    const model = {
      ...withVariables("x(1)", "x(2)", "y(1)"),
      constraints: [{ name: "oven", coefficients: {}, lower: null, upper: 1 }],
    };
    expect((await read(text, model)).rows).toMatchObject([
      { values: { "x(1)": 5, "x(2)": 6, "y(1)": 7 }, limits: { oven: { rhs: 9 } } },
    ]);
  });
});

test("finds the constraints that Pyomo renamed", async () => {
  const row = { coefficients: { "p(a_1)": 1 } };
  const model = defineModel({
    variables: { "p(a_1)": {} },
    constraints: {
      c_e_load_: { ...row, equal: 1 },
      "c_u_cap(a_1)_": { ...row, upper: 1 },
      r_l_mix_: { ...row, lower: 0 },
      r_u_mix_: { ...row, upper: 9 },
    },
  });
  const { rows } = await read("p[a,1];load.rhs;cap[a,1].rhs;mix.lower;mix.upper\n1;2;3;4;5", model);
  expect(rows[0]).toMatchObject({
    values: { "p(a_1)": 1 },
    limits: { c_e_load_: { rhs: 2 }, "c_u_cap(a_1)_": { rhs: 3 }, r_l_mix_: { lower: 4 }, r_u_mix_: { upper: 5 } },
  });
});

describe("workbooks", () => {
  const rows = [
    ["loaves", "buns"],
    [1.5, 2],
    [3, 4],
  ];
  const edited = (bytes: Uint8Array, edits: Record<string, (xml: string) => string>) => {
    const parts = unzipSync(bytes);
    for (const [path, edit] of Object.entries(edits)) parts[path] = strToU8(edit(strFromU8(parts[path]!)));
    return zipSync(parts);
  };
  const sheet = "xl/worksheets/sheet0.xml";

  test.each([
    ["a chart sheet", edited(workbook({ Chart: [], S: rows }), { [sheet]: () => "<chartsheet/>" })],
    ["no addresses", edited(workbook({ S: rows }), { [sheet]: (xml) => xml.replace(/ r="\w+"/g, "") })],
    ["some addresses", edited(workbook({ S: rows }), { [sheet]: (xml) => xml.replace(/ r="(?:B\d|2)"/g, "") })],
    [
      "styles far out",
      edited(workbook({ S: rows }), {
        [sheet]: (xml) =>
          xml.replace("</sheetData>", '<row r="1048575"><c r="XFD1048575" s="0"/></row><row r="1048576" ht="9"/>$&'),
      }),
    ],
  ])("with %s", async (_, bytes) => expect(await read(bytes, bakery)).toMatchObject({ values: twoDays, warnings: [] }));

  test("formulas that were never calculated are no zeros", async () => {
    const withResult = (result: number) =>
      edited(
        workbook({ S: [rows[0]!, [1, { xml: "><f>A2</f><v>0</v>" }], [2, { xml: `><f>A3</f><v>${result}</v>` }]] }),
        {
          "xl/workbook.xml": (xml) => xml.replace("</sheets>", '$&<calcPr fullCalcOnLoad="1"/>'),
        },
      );
    const never = await read(withResult(0), bakery);
    expect(never.values.map(({ buns }) => buns)).toEqual([null, null]);
    expect(never.said).toMatch(/^d:2: cell B2 holds a formula with no saved result/);
    expect((await read(withResult(2), bakery)).values.map(({ buns }) => buns)).toEqual([0, 2]);
  });
});

describe("gzip", () => {
  const [head, tail] = [gzipSync("loaves,buns\n1.5,2\n"), gzipSync("3,4\n")];

  test.each([
    ["several members", [head, tail]],
    ["an empty last member", [head, tail, gzipSync("")]],
    ["a zero at its end", [gzipSync("loaves,buns\n1.5,2\n3,4\n"), Buffer.alloc(1)]],
    ["members and padding", [head, tail, Buffer.alloc(512)]],
    ["an empty member and padding", [head, tail, gzipSync(""), Buffer.alloc(512)]],
  ])("with %s", async (_, parts) => expect((await read(Buffer.concat(parts), bakery)).values).toEqual(twoDays));

  test("with a damaged later member", async () => {
    const flipped = Buffer.from(tail);
    flipped[flipped.length - 6]! ^= 1;
    for (const last of [flipped, tail.subarray(0, -5), tail.subarray(0, 12)]) {
      expect(await refusal(read(Buffer.concat([head, last]), bakery))).toContain("damaged or cut short");
    }
  });
});

test("a closing total is no scenario", async () => {
  expect(await readConditions("case,oven.rhs\na,1\nb,2\nTotal,3", bakery)).toHaveLength(2);
});

test.each(["CSV", "JSON"])("predictions read back from %s, with their conditions", async (format) => {
  const conditions = ["=1+1", "# 1", "a;-b", "plain"].map((note) => ({
    labels: { note, status: "planned" },
    limits: { buns: { lower: null, upper: null }, oven: { rhs: -1e-7, coefficients: { buns: 2 } } },
    attributes: { price: { buns: 2 } },
    features: { "-heat": 3 },
  }));
  const predictions = conditions.map(() => ({ status: "optimal", decision: twoDays[0] }));
  const csv = [...writePredictions({ model: bakery, conditions, predictions, withSpread: false })].join("");
  const json = JSON.stringify(conditions.map((row, at) => ({ ...row, ...predictions[at] })));
  const terms = { attributes: ["price"], features: ["-heat"] };
  const { rows, warnings } = await read(format === "CSV" ? csv : json, bakery, terms);
  expect(rows).toMatchObject(conditions.map((row) => ({ ...row, values: twoDays[0] })));
  expect(warnings).toEqual([]);
});

test("predictions have a line for each cluster, unless the row names a person", () => {
  const clusters = twoDays.map((decision, at) => ({ share: [0.75, 0.25][at]!, decision }));
  const unknown = { status: "optimal", decision: twoDays[0], chance: 0.75, clusters };
  const known = { status: "optimal", decision: twoDays[1], cluster: 1 };
  const csv = (predictions: (typeof unknown | typeof known)[], clusterBy?: string, labels = {}) =>
    [
      ...writePredictions({
        model: bakery,
        conditions: predictions.map(() => ({ labels })),
        predictions,
        withSpread: false,
        clusterBy,
      }),
    ].join("");
  expect(csv([unknown])).toBe("status,cluster,share,loaves,buns\noptimal,1,0.75,1.5,2\noptimal,2,0.25,3,4\n");
  expect(csv([unknown], "person")).toBe(csv([unknown]));
  expect(csv([unknown, known], "person", { person: "p" })).toBe(
    "person,status,cluster,chance,loaves,buns\np,optimal,,0.75,1.5,2\np,optimal,2,,3,4\n",
  );
});

describe("the caller's word on a column", () => {
  const text = "Bread,buns,Oven minutes,buns.price,ovne.rhs\n1,2,3,4,5";
  const options = { rename: { bread: "loaves", "Oven minutes": "oven.rhs" }, labels: ["buns"] };

  test("renames it, or makes it a label", async () => {
    const { rows } = await read(text, bakery, { ...options, labels: ["buns", "ovne.rhs"] });
    expect(rows).toEqual([
      {
        values: { loaves: 1 },
        limits: { oven: { rhs: 3 } },
        labels: { buns: "2", "buns.price": "4", "ovne.rhs": "5" },
        line: 2,
      },
    ]);
  });

  test("is pointed out where no column matches it", async () => {
    expect((await read("buns\n1", bakery, { rename: { bun: "loaves" } })).said).toMatch(
      /no column "bun" .* did you mean "buns"/,
    );
  });

  test("holds in a long table", async () => {
    const { values } = await read("name,value\nbread,1\nloaves,2", bakery, { rename: { bread: "buns" } });
    expect(values).toEqual([{ loaves: 2, buns: 1 }]);
  });

  test("shows in the list of columns, as faults do", async () => {
    expect(await readColumns(text, bakery, options)).toEqual([
      { header: "Bread", role: "decision", readAs: "loaves", cells: ["1"] },
      { header: "buns", role: "label", readAs: "buns", cells: ["2"] },
      { header: "Oven minutes", role: "limit", readAs: "oven.rhs", cells: ["3"] },
      { header: "buns.price", role: "label", readAs: "buns.price", attribute: "price", cells: ["4"] },
      {
        header: "ovne.rhs",
        role: "label",
        readAs: "ovne.rhs",
        problem: expect.stringContaining('"oven"'),
        cells: ["5"],
      },
    ]);
  });
});

test("tells each kind of file", async () => {
  const files = {
    model: writeModel(bakery, { format: "json" }),
    table: workbook({ S: [["buns"], [1]] }),
    solution: "# Objective value = 3\nbuns 3\n",
    fit: [...writeFit(bakeryFit)].join(""),
    "learner-state": writeLearnerState(bakeryState),
  };
  for (const [kind, source] of Object.entries(files)) expect(await kindOfFile(source)).toBe(kind);
});
