import { readFit, readModel, writeFit, writeModel } from "@quantile-io/io";
import { expect, test } from "vitest";
import { bakery, bakeryFit, refusal } from "./support.js";

const squares = { loaves: { loaves: -0.5, buns: 3 }, buns: { buns: -2 } };
const curved = { ...bakery, quadraticObjective: squares };
const lp = (objective: string) => `Maximize\n gain: ${objective}\nSubject To\n oven: 2 loaves + buns <= 12\nEnd`;
const mps = "NAME\nROWS\n N gain\nCOLUMNS\n loaves gain 3\n buns gain 1\n";
const triangle = " loaves loaves -1\n buns loaves 3\n buns buns -4\n";

test.each([
  lp("3 loaves + buns + [ - loaves ^ 2 + 6 loaves * buns - 4 buns ^ 2 ] / 2"),
  lp("3 loaves - [loaves^2 - 2 buns*loaves - 4 loaves * buns]/2 + buns - 2 [ buns * buns ]"),
  lp("\n+3 loaves\n+ [\n-1 loaves ^ 2\n+6 loaves * buns\n-4 buns ^ 2\n]\n/ 2"),
  lp("-0.5 loaves^2 + 3 loaves * buns - 2 buns^2"),
  `${mps}QUADOBJ\n${triangle}ENDATA`,
  `${mps}QSECTION gain\n${triangle}ENDATA`,
  `${mps}QMATRIX\n${triangle} loaves buns 3\nENDATA`,
  `${mps}ENDATA\nNAME again\nQMATRIX\n${triangle} loaves buns 3\nENDATA`,
])("reads the squares and products of %j", async (text) => {
  const warnings: string[] = [];
  const model = await readModel(text, { onWarning: (message) => warnings.push(message) });
  expect([model.quadraticObjective, warnings]).toEqual([squares, []]);
});

test.each([
  ["[ loaves ^ 3 ]", "only squares"],
  ["[ loaves ^ 2 + buns ] / 2", "move it out of the brackets"],
  ["[ loaves ^ 2", '+, - or "]"'],
  ["[ loaves ^ 2 ] / 0", "infinite"],
  ["loaves * buns * loaves", 'found "*"'],
])("refuses the objective %s", async (objective, cause) => {
  expect(await refusal(readModel(lp(objective)))).toContain(cause);
});

test.each(["lp", "mps", "json"] as const)("squares survive %s", async (format) => {
  expect(await readModel(writeModel(curved, { format }))).toEqual(curved);
});

test("squares survive a saved fit", async () => {
  expect((await readFit([...writeFit({ ...bakeryFit, model: curved })].join(""))).model).toEqual(curved);
});
