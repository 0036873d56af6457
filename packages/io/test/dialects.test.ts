import { defineModel } from "@quantile-io/core";
import { readModel, writeModel } from "@quantile-io/io";
import { describe, expect, test } from "vitest";
import { refusal, withVariables } from "./support.js";

async function read(text: string) {
  const warnings: string[] = [];
  const model = await readModel(text, { file: "m", onWarning: (message) => warnings.push(message) });
  const integers = model.variables.flatMap(({ name, integer }) => (integer ? name : []));
  return { ...model, integers, warnings };
}

describe("LP", () => {
  const lp = (rest: string) => `Maximize\n obj: x + y\nSubject To\n cap: x + y <= 4\n${rest}\nEnd\n`;

  test.each([
    "/* a note */ r: x <= 1",
    "/* a note\n s: x <= 0\nEnd */\n r: x/**/ <= 1",
    "\\* a note\n s: x <= 0 *\\\n r: x <= 1",
    "\\*******\n r: x <= 1\n\\*******\\",
    "Lazy Constraints 2\n r: x <= 1",
    "Lazy Constraints\n 1 x <= 1",
    " 7[0]: x <= 1",
    " 1.2(a+b)#3: x <= 1",
  ])("%j adds one row", async (rest) => {
    const { constraints, warnings } = await read(lp(rest));
    expect(constraints.slice(1)).toMatchObject([{ coefficients: { x: 1 }, lower: null, upper: 1 }]);
    expect(warnings).toEqual([]);
  });

  test("counts lines through a block comment, and refuses an open one", async () => {
    expect(await refusal(read(lp("/* a\nb */\n r: x ?? <= 1")))).toMatch(/^m:7: /);
    expect(await refusal(read(lp("/* a")))).toMatch(/^m:5: this comment is never closed/);
  });

  test.each(["p(2030-05-0100:00:00+00:00,wind)#0", "flow((a,b),c+d)"])("%s is one name", async (name) => {
    expect((await read(lp(` r: 2 ${name} <= 1`))).constraints[1]!.coefficients).toEqual({ [name]: 2 });
  });

  test("a limit with nothing on its left is an empty row, unless it cannot hold", async () => {
    const { constraints, warnings } = await read(lp(" >= 0"));
    expect(constraints).toMatchObject([
      { lower: null, upper: 4 },
      { coefficients: {}, lower: 0 },
    ]);
    expect(warnings).toEqual([expect.stringMatching(/^m:5: .* no effect/)]);
    expect(await refusal(read(lp(" >= 2")))).toMatch(/^m:5: this limit has nothing on its left/);
  });

  test.each([
    ["+-0.0 <= x <= +3.0", 0, 3, undefined],
    ["x <= 5\n x Free", null, 5, /upper bound and then "free"/],
    ["x free\n x <= 5", null, 5, undefined],
    ["x >= 2\n x free", null, null, /same bound twice/],
    ["x <= 5\n x <= 7", 0, 7, /same bound twice/],
  ])("bounds %j", async (bounds, lower, upper, warning) => {
    const { variables, warnings } = await read(lp(`Bounds\n ${bounds}`));
    expect(variables[0]).toEqual({ name: "x", lower, upper });
    expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  });

  test.each([
    ["Generals\n bin\n x", ["x", "bin"], null, 0],
    ["Generals\n max\n end", ["max", "end"], null, 0],
    ["Generals\nbin\nx", ["x", "bin"], null, 1],
    ["gen\n y\nbin\n x", ["x", "y"], 1, 0],
    ["gen\ny\nbin\nx", ["x", "y"], 1, 1],
  ])("tells a heading from the variable of its name in %j", async (sections, integers, upper, doubts) => {
    const model = await read(lp(` r: x + bin + max + end <= 9\n${sections}`));
    expect([model.integers, model.variables[0]!.upper, model.warnings.length]).toEqual([integers, upper, doubts]);
  });
});

describe("MPS", () => {
  const mps = (head: string, columns: string, rest = "") =>
    `NAME m\n${head}ROWS\n N spare\n N z\n L cap\n L $cash\nCOLUMNS\n x z 3 cap 1\n${columns}${rest}ENDATA\n`;

  test.each([
    ["* OBJSENSE MAX\n", "maximize"],
    ["*SENSE:Maximize\n", "maximize"],
    ["OBJSENSE\n MIN\n* OBJSENSE MAX\n", "minimize"],
  ])("the sense under %j", async (head, sense) => expect((await read(mps(head, ""))).sense).toBe(sense));

  test("CMPL names the objective in a comment", async () => {
    expect((await read(mps("* OBJNAME z\n", ""))).objective).toEqual({ x: 3 });
  });

  test('a name may begin with "*" or "$"', async () => {
    const model = await read(
      mps(
        "",
        " *y cap 2 $cash 4\n * a remark\n*w cap 9\n $v cap 5 $ why\n",
        "RHS\n *set cap 9 $cash 5\nBOUNDS\n UP b $v 1\n",
      ),
    );
    expect(model.constraints.slice(1)).toEqual([
      { name: "cap", coefficients: { x: 1, "*y": 2, $v: 5 }, lower: null, upper: 9 },
      { name: "$cash", coefficients: { "*y": 4 }, lower: null, upper: 5 },
    ]);
    expect(model.warnings).toEqual([expect.stringMatching(/^m:9: "\*y" .* read as a column/)]);
  });

  test('says so where it skips a line behind "*" among lines that are not indented', async () => {
    expect((await read(mps("", "y cap 1\n*w cap 9\n"))).warnings).toEqual([expect.stringMatching(/"\*w" .* skipped/)]);
  });

  test("a column may appear only under BOUNDS", async () => {
    const { variables, warnings } = await read(mps("", "", "BOUNDS\n UP b xx 5\n"));
    expect(variables[1]).toEqual({ name: "xx", lower: 0, upper: 5 });
    expect(warnings).toEqual([expect.stringMatching(/^m:10: .* uses "xx"; did you mean "x"/)]);
  });
});

describe("writing", () => {
  test("says which names are not portable, and respells them on request", async () => {
    const model = withVariables("x[1]", "x(1)", "inflow", "free");
    const warnings: string[] = [];
    const write = (portableNames: boolean) =>
      writeModel(model, { format: "lp", portableNames, onWarning: (message) => warnings.push(message) });
    expect(await readModel(write(false))).toEqual(model);
    expect((await readModel(write(true))).variables.map(({ name }) => name)).toEqual([
      "x(1)_2",
      "x(1)",
      "_inflow",
      "free_",
    ]);
    expect(warnings).toEqual([
      '"inflow", "free" became "_inflow", "free_"',
      expect.stringContaining("`portableNames`"),
      expect.stringContaining('became "x(1)_2"'),
    ]);
  });

  test("the halves of a range stay apart once somebody has changed one", async () => {
    const model = defineModel({
      variables: { x: {} },
      constraints: { mix: { coefficients: { x: 2 }, lower: 1, upper: 3 } },
    });
    const text = writeModel(model, { format: "lp" }).replace("2 x <= 3", "5 x <= 3");
    expect((await readModel(text)).constraints.map(({ name }) => name)).toEqual(["mix", "mix_upper"]);
  });
});
