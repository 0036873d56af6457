import { readModel } from "@quantile-io/io";
import { expect, test } from "vitest";
import { bakery, refusal } from "./support.js";

const text = `{
  "formatVersion": 1,
  "sense": "maximize",
  "objective": { "loaves": 3, "buns": 1 },
  "variables": { "loaves": { "upper": 4 }, "buns": {} },
  "constraints": {
    "oven": {
      "coefficients": { "loaves": 2, "buns": 1 },
      "upper": 12
    }
  }
}`;

test("reads entries keyed by name, and core's own lists", async () => {
  expect(await readModel(text)).toEqual(bakery);
  expect(await readModel(JSON.stringify(bakery))).toEqual(bakery);
});

test("reads an equality and a free variable", async () => {
  const model = await readModel(text.replace('"upper": 12', '"equal": 12').replace("{} }", '{ "lower": null } }'));
  expect([model.constraints[0], model.variables[1]]).toMatchObject([{ lower: 12, upper: 12 }, { lower: null }]);
});

test.each([
  ['"upper": 12', '"uper": 12', 9, '"constraints.oven" has no field "uper"; did you mean "upper"?'],
  ['"upper": 12', '"upper": "12"', 9, '"constraints.oven.upper" must be a finite number'],
  ['"upper": 12', '"upper": 12, "upper": 13', 9, '"upper" is given twice'],
  ['"upper": 12', '"upper": 12, "equal": 1', 7, 'either "equal"'],
  ['"upper": 12', '"upper": 12,', 10, 'remove the comma before "}"'],
  ['"loaves": 2', '"loavs": 2', 8, 'did you mean "loaves"?'],
  ['"buns": {}', '"buns": {}, "__proto__": 3', 5, "must be an object"],
  ['"maximize"', '"max"', 3, '"sense" must be "minimize" or "maximize"'],
  ['"formatVersion": 1', '"formatVersion": 2, "later": 1', 2, "update qio"],
  ['"upper": 12', `"upper": ${"[".repeat(100_000)}`, 9, "nest more than 32 deep"],
])("refuses change %# by line", async (from, to, line, cause) => {
  const message = await refusal(readModel(text.replace(from, to), { file: "m.json" }));
  expect(message).toContain(`m.json:${line}: `);
  expect(message).toContain(cause);
});
