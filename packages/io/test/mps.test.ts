import { readModel } from "@quantile-io/io";
import { expect, test } from "vitest";
import { bakery, refusal } from "./support.js";

const body = "ROWS\n N gain\n L oven\nCOLUMNS\n loaves gain 3 oven 2\n buns gain 1 oven 1\n";
const limits = "RHS\n RHS oven 12\nBOUNDS\n UP BND loaves 4\nENDATA\n";
const read = (text: string, options = {}) => readModel(text, { file: "m.mps", ...options });

test.each([
  ["a sense section", `NAME\nOBJSENSE\n    MAX\n${body}${limits}`],
  ["an unindented sense", `OBJSENSE\nMAXIMIZE\n${body}${limits}`],
  ["a sense on one line", `NAME\nOBJSENSE MAX\n${body}${limits}`],
  ["PuLP's comment", `*SENSE:Maximize\nNAME\n${body}${limits}`],
  ["no set names", `OBJSENSE MAX\n${body}RHS\n oven 1.2D1\nBOUNDS\n UP loaves 4\n PL buns\nENDATA`],
  ["no indents", `OBJSENSE MAX\n${body}${limits}`.replaceAll("\n ", "\n")],
  ["tabs and comments", `OBJSENSE MAX\n* note\n\n${body}${limits}`.replaceAll(" ", "\t").replace("12", "12 $ hours")],
])("reads a model with %s", async (_, text) => {
  expect(await read(text)).toEqual(bakery);
});

test("reads fixed columns, where names hold spaces", async () => {
  const text = [
    "NAME          TWO WORDS",
    "ROWS",
    " N  COST",
    " G  ROW 1",
    "COLUMNS",
    "    COL 1     COST                1.   ROW 1              -.5",
    "RHS",
    "              ROW 1               2.",
    "BOUNDS",
    " UP BND 1     COL 1               4.",
    "ENDATA",
  ].join("\n");
  expect(await read(text)).toEqual({
    name: "TWO WORDS",
    sense: "minimize",
    objective: { "COL 1": 1 },
    variables: [{ name: "COL 1", lower: 0, upper: 4 }],
    constraints: [{ name: "ROW 1", coefficients: { "COL 1": -0.5 }, lower: 2, upper: null }],
  });
  expect(await refusal(read(text.replace("4.", "4x")))).toMatch(/^m.mps:10: "4x" is not a number/);
});

test.each([
  ["L", 3, 7, 10],
  ["L", -3, 7, 10],
  ["G", -3, 10, 13],
  ["E", 3, 10, 13],
  ["E", -3, 7, 10],
  ["E", 0, 10, 10],
  ["N", 3, null, null],
])("gives a row of type %s with range %d its limits", async (type, range, lower, upper) => {
  const model = await read(`ROWS\n N c\n ${type} r\nCOLUMNS\n x r 1\nRHS\n b r 10 c 5\nRANGES\n g r ${range}\nENDATA`);
  expect(model.constraints).toEqual([{ name: "r", coefficients: { x: 1 }, lower, upper }]);
  expect(model.objectiveConstant).toBe(-5);
});

test.each([
  ["LO b buns -2", -2, null, 0],
  ["FX b buns 2", 2, 2, 0],
  ["FR b buns", null, null, 0],
  ["FR buns 0", null, null, 0],
  ["MI b buns", null, null, 0],
  ["UP b buns 1e30", 0, null, 0],
  ["UP b buns -2", null, -2, 1],
  ["UP b buns -2\n LO b buns 0", 0, -2, 0],
  ["BV b buns", 0, 1, 0],
  ["LI b buns 2\n UI b buns 5", 2, 5, 0],
])("reads the bound %j", async (bound, lower, upper, warnings) => {
  let count = 0;
  const model = await read(`${body}BOUNDS\n ${bound}\nENDATA`, { relax: true, onWarning: () => count++ });
  expect([model.variables[1], count]).toEqual([{ name: "buns", lower, upper }, warnings]);
});

test("takes the objective that OBJNAME names", async () => {
  const model = await read("OBJNAME\n b\nROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2\nENDATA");
  expect([model.objective, model.constraints[0]!.name]).toEqual([{ x: 2 }, "a"]);
});

test("keeps marked integers, in the unit range", async () => {
  const text = "ROWS\n N c\nCOLUMNS\n M 'MARKER' 'INTORG'\n x c 1\n M 'MARKER' 'INTEND'\n y c 1\nENDATA";
  expect((await read(text)).variables.map(({ integer }) => integer)).toEqual([true, undefined]);
  expect((await read(text, { relax: true })).variables.map(({ upper }) => upper)).toEqual([1, null]);
});

test.each([
  [" buns oven 5", 7, "given twice"],
  [" cakes oven", 7, "no line of COLUMNS"],
  ["RHS\n a oven 1,5", 8, "not a number"],
  ["RHS\n a oven 1\n b gain 2", 9, 'the set "b" beside "a"'],
  ["BOUNDS\n UP b buns", 8, "not a number"],
  ["BOUNDS\n SC b buns 4", 8, "semi-continuous"],
  ["QUADOBJ\n buns bun 1", 8, '"bun" is no column'],
  ["QSECTION oven\n buns buns 1", 7, "quadratic constraints"],
  ["QCMATRIX oven\n buns buns 1", 7, "quadratic"],
  ["SOS\n S1 SOS s 1", 8, "special ordered sets"],
  ["INDICATORS\n IF oven buns 1", 8, "indicator"],
  ["ENDATA\nNAME again\nROWS", 9, 'follows "ENDATA"'],
])("refuses %j", async (lines, line, cause) => {
  const message = await refusal(read(`${body}${lines}\nENDATA`));
  expect(message).toContain(`m.mps:${line}: `);
  expect(message).toContain(cause);
});
