import { defineModel } from "@quantile-io/core";
import { readConditions, readObservations, writeCsv } from "@quantile-io/io";
import { readTable } from "@quantile-io/io/internal";
import { expect, test } from "vitest";
import { bakery, refusal } from "./support.js";

const model = defineModel({
  variables: { x: {}, X: {}, "a.lower": {}, ice_cream: {}, cap: {} },
  constraints: {
    cap: { coefficients: { x: 1 }, upper: 4 },
    band: { coefficients: { x: 1 }, lower: 1, upper: 3 },
    "v1.2": { coefficients: { x: 1 }, lower: 0 },
  },
});

test("reads limits, coefficients, labels and taus", async () => {
  const text = "who,loaves,Oven.RHS,oven.coef.buns,loaves.upper,tol\nAnn,1,10,2,inf,0.5\nBo,2,,,,\n";
  expect(await readObservations(text, bakery, { tauColumn: "TOL" })).toEqual([
    {
      values: { loaves: 1 },
      limits: { oven: { rhs: 10, coefficients: { buns: 2 } }, loaves: { upper: null } },
      labels: { who: "Ann" },
      tau: 0.5,
      line: 2,
    },
    { values: { loaves: 2 }, labels: { who: "Bo" }, line: 3 },
  ]);
});

test("tells apart names that are alike", async () => {
  const text = "x,X,a.lower,Ice Cream,row:cap.lower,bound:cap.upper,cap.coef.a.lower,v1.2.rhs\n1,2,3,4,5,6,7,8";
  const [row] = await readObservations(text, model);
  expect(row!.values).toEqual({ x: 1, X: 2, "a.lower": 3, ice_cream: 4 });
  expect(row!.limits).toEqual({
    "row:cap": { lower: 5, coefficients: { "a.lower": 7 } },
    "bound:cap": { upper: 6 },
    "v1.2": { rhs: 8 },
  });
});

test("takes __proto__ as any other name", async () => {
  const odd = defineModel({
    variables: { ["__proto__"]: {} },
    constraints: { constructor: { coefficients: {}, upper: 1 } },
  });
  const [row] = await readObservations("__proto__,__proto__.upper,constructor.coef.__proto__,toString\n1,2,3,a", odd);
  expect(JSON.stringify(row)).toBe(
    '{"values":{"__proto__":1},"limits":{"__proto__":{"upper":2},"constructor":{"coefficients":{"__proto__":3}}},"labels":{"toString":"a"},"line":2}',
  );
});

test("reads core's own observations from JSON", async () => {
  const row = { values: { buns: 1 }, limits: { oven: { rhs: 3, coefficients: { buns: 2 } }, loaves: { upper: null } } };
  expect(await readObservations(JSON.stringify([row]), bakery)).toEqual([{ ...row, line: 1 }]);
});

test.each([
  ["cap.lower", 'begin the header with "row:" or "bound:"'],
  ["band.rhs", "two limits"],
  ["x.rhs", "only a lower and an upper"],
  ["cap.rhs,row:cap.upper", "both an rhs and"],
  ["bnad.upper", 'did you mean "band"'],
  ["nothing.rhs", "looks like a limit"],
  ["band.coef.ice_crem", 'did you mean "ice_cream"'],
  ["bnd.coef.x", 'did you mean "band"'],
  ["cap_rhs", 'write "cap.rhs"'],
  ["band.ub", 'write "band.upper"'],
  ["x", "a header twice"],
  ["ice_cream,ICE CREAM", 'the same as "ice_cream"'],
])("refuses the header %s", async (headers, cause) => {
  const message = await refusal(
    readObservations(`x,${headers}\n1,${headers.replace(/[^,]+/g, "1")}`, model, { file: "d" }),
  );
  expect(message).toMatch(/^d:1: /);
  expect(message).toContain(cause);
});

test.each([
  ["loaves,buns\n1,2\n3\n", "d:3: this row has 1 cell and the header 2"],
  ["loaves,buns\n1,2\n3,4,5\n", "d:3: this row has 3 cells"],
  ["loaves,buns\n1,5,2\n3,5,4\n", "d:2: this row has 3 cells"],
  ['who,buns\na,1\n"b,2\nc,3\n', "d:3: a quote is never closed"],
  ['who,buns\n"a,1\nb,2\n"c",3\n', "d:2: text follows a closing quote"],
  ['who\tbuns\n"a\t1\nb\t2\n"c"\t3\n', "d:2: a quote is never closed"],
  ['// sales\n[{"buns":1}]', "d:1: this is not valid JSON"],
  ["loaves (kg),buns (kg)\n1,2\n", 'none of the headers "loaves (kg)", "buns (kg)"'],
  ["loaves,buns\n", "d:1: the table has a header but no decisions"],
  ["1,2\n3,4\n", "d:1: the table has no header"],
  ["loafs,bun\n1,2\n", 'for "loafs", did you mean "loaves"?'],
  ["buns,oven.rhs\n1,-inf\n", 'd:2: "oven.rhs" holds "-inf", which is infinite'],
  ["buns,buns.upper\n1,-inf\n", "which is infinite"],
  ['[\n{"buns":2},\n{"buns":true}\n]', 'd:3: column "buns" holds "true"'],
  ['[\n{"buns":1},\n7\n]', "d:3: this entry is no row"],
  ['{"loaves":[1,2],\n"buns":[1]}', 'd:2: "buns" has 1 values'],
  [" \n", "d: the file is empty"],
])("refuses %j", async (text, cause) => {
  expect(await refusal(readObservations(text, bakery, { file: "d" }))).toContain(cause);
});

test.each([
  [{ tauColumn: "tal" }, 'no column "tal"; did you mean "tau"?'],
  [{ tauColumn: "buns" }, "which the model uses"],
  [{ tauColumn: "tau" }, "line 2: this row's tau is -1"],
  [{ delimiter: "ab" }, "`delimiter`"],
  [{ decimal: "dot" as "point" }, "`decimal`"],
])("refuses the options %j", async (options, cause) => {
  expect(await refusal(readObservations("buns,tau\n1,-1", bakery, options))).toContain(cause);
});

test.each([
  ["who,buns\na,1\nb,\nc,NA\nd,2", "line 3: a row with nothing observed is skipped, as is 1 other"],
  ["who,buns\na,1\nb,2\nTotal,3", 'line 4: the closing row "Total" is skipped'],
  ["oven.rhs,buns\nNA,1\n,2", 'line 2: "oven.rhs" has no value here'],
  ["oven,buns\n9,1\n9,2", 'write "oven.rhs"'],
  ["7,8\nwho,buns\na,1\nb,2", "line 1: this row has numbers but is skipped"],
])("warns of %j", async (text, warning) => {
  const warnings: string[] = [];
  const rows = await readObservations(text, bakery, { onWarning: (message) => warnings.push(message) });
  expect(rows.map(({ values }) => values.buns)).toEqual([1, 2]);
  expect(warnings).toEqual([expect.stringContaining(warning)]);
});

test.each([
  ["a,1\nSubtotal,1\nb,2\nSubtotal,2", ['line 3: the row "Subtotal" is read as a decision']],
  ["Total,3\na,1\nb,2", ['line 2: the row "Total" is read as a decision']],
  ["a,1\na Total,1\nGrand Total,1", ['line 3: the row "a Total" is read', 'line 4: the closing row "Grand Total"']],
  ["average,1\ngood,2", []],
  ["a,1\nsold in total,2", []],
])("totals among the rows of %j give the warnings %j", async (rows, expected) => {
  const warnings: string[] = [];
  await readObservations(`who,buns\n${rows}`, bakery, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual(expected.map((part) => expect.stringContaining(part)));
});

test("reads conditions, whatever the variables' columns hold", async () => {
  expect(await readConditions("case;oven.rhs;buns\nlow;7,5;?!\nusual;;\n", bakery)).toEqual([
    { limits: { oven: { rhs: 7.5 } }, labels: { case: "low" }, line: 2 },
    { labels: { case: "usual" }, line: 3 },
  ]);
});

test("reads a table of any other kind by its expected names", async () => {
  const table = await readTable("Prices\nFood;Unit Price\nmilk;0,5\n", { file: "f", names: ["food", "unit_price"] });
  const price = table.column("unit_price");
  const number = table.numbers([price]);
  const rows = Array.from(table.rows(), (row) => [table.text(row, 0), number(row, price), table.place(row)]);
  expect(rows).toEqual([["milk", 0.5, { file: "f", line: 3 }]]);
});

test.each([
  [[-1.5, 1e-7, null, Number.NaN, true], "-1.5,1e-7,,,true"],
  [["=1+1", "@x", "+a", "-a", "-3"], "'=1+1,'@x,'+a,'-a,-3"],
  [["\t=1", "a;=1"], `"\t'=1","a;'=1"`],
  [['a,"b"', "\x1b[2J"], '"a,""b""",\uFFFD[2J'],
])("writes %j as CSV", (row, line) => {
  expect(writeCsv([row])).toBe(`${line}\n`);
});
