import { expect, test } from "vitest";
import { readConditions, readFit, readModel, readObservations, withReading, writeFit } from "../src/index.js";
import { bakeryFit } from "./support.js";

const model = await readModel("Maximize\n obj: x + y\nSubject To\n oven: x + y <= 10\nEnd\n");
const options = { rename: { "Oven minutes": "oven.rhs", rolls: "y" }, labels: ["oven_rhs"], delimiter: ";" };
const fit = withReading({ ...bakeryFit, model, observations: [] }, options);

async function conditions(text, more = {}) {
  const warnings = [];
  const rows = await readConditions(text, model, { fit, onWarning: (warning) => warnings.push(warning), ...more });
  return { limits: rows[0].limits, warnings };
}

test("a fit keeps what gave its table's names their meaning, and nothing about the file itself", async () => {
  const saved = await readFit([...writeFit(withReading(bakeryFit, options))].join(""));
  expect(saved.reading).toEqual({ rename: options.rename, labels: options.labels });
  expect(withReading(bakeryFit, { labels: [], rename: {} })).toBe(bakeryFit);
});

test.each(["Oven minutes,oven_rhs\n330,old\n", "oven.rhs\n330\n", "day,oven MINUTES\nMonday,330\n"])(
  "conditions are read as the fit's table was: %j",
  async (text) => {
    expect(await conditions(text)).toEqual({ limits: { oven: { rhs: 330 } }, warnings: [] });
  },
);

test("the caller's options come before the fit's", async () => {
  const text = "Oven minutes,oven_rhs\n330,5\n";
  const { limits } = await conditions(text, { labels: ["Oven minutes"], rename: { oven_rhs: "oven.rhs" } });
  expect(limits).toEqual({ oven: { rhs: 5 } });
});

test("a slip in a renamed header is pointed out", async () => {
  const { warnings } = await conditions("Oven minuets,x.upper\n330,4\n");
  expect(warnings).toEqual([expect.stringMatching(/no column "Oven minutes".*"oven.rhs".*"Oven minuets"/)]);
});

test("later rows are read as the fit's were, whether they are long or wide", async () => {
  const long = withReading(fit, { ...options, nameColumn: "item", valueColumn: "made", missingRows: "unobserved" });
  const valuesIn = async (text) => (await readObservations(text, model, { fit: long })).map(({ values }) => values);
  expect(await valuesIn("day,item,made,sold\n1,x,3,2\n1,rolls,4,1\n2,x,5,3\n")).toEqual([
    { x: 3, y: 4 },
    { x: 5, y: null },
  ]);
  expect(await valuesIn("x,rolls\n3,4\n")).toEqual([{ x: 3, y: 4 }]);
});
