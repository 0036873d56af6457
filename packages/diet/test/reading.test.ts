import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { exampleDiary, exampleTable, readDiary, readFoods, readNutrientLimits } from "../src/index.js";

const example = (name) => readFileSync(new URL(`../../../examples/diet/${name}`, import.meta.url));
const foods = ["tea", "rye bread"].map((name) => ({ name, nutrients: {} }));
const file = "t.csv";

test("the example files hold the built-in table and diary", async () => {
  const nutrients = await readNutrientLimits(example("nutrients.csv"));
  expect({ foods: await readFoods(example("foods.csv"), nutrients), nutrients }).toEqual(exampleTable);
  expect(await readDiary(example("diary.csv"), exampleTable.foods)).toMatchObject(exampleDiary());
});

test("foods may run across the page, as in the paper", async () => {
  const text = "food;tea;milk\niron;0,5;0\nfat;0;2\nMax serving;4;inf\n";
  expect(await readFoods(text, [{ name: "iron" }, { name: "fat" }])).toEqual([
    { name: "tea", min: null, max: 4, nutrients: { iron: 0.5, fat: 0 } },
    { name: "milk", min: null, max: null, nutrients: { iron: 0, fat: 2 } },
  ]);
});

test("a list of helpings is added up by day, and what a day leaves out was not eaten", async () => {
  const text = "date,food,servings\nMon,tea,1\nTue,Rye Bread,2\nMon,TEA,0.5\n";
  expect(await readDiary(text, foods)).toEqual([
    { date: "Mon", line: 2, servings: { tea: 1.5, "rye bread": 0 } },
    { date: "Tue", line: 3, servings: { tea: 0, "rye bread": 2 } },
  ]);
});

test("an empty cell and a food that is not listed are pointed out", async () => {
  const text = "day,tea,rye bread,pizza,note\n1,2,,3,ill\n";
  const warnings = [];
  const [day] = await readDiary(text, foods, { file, onWarning: (message) => warnings.push(message) });
  expect(day.servings).toEqual({ tea: 2, "rye bread": null });
  expect(warnings).toEqual([
    expect.stringMatching(/^t.csv:2: .*`emptyIsZero`/),
    expect.stringMatching(/^t.csv:1: "pizza"/),
  ]);
  expect((await readDiary(text, foods, { emptyIsZero: true }))[0].servings).toEqual({ tea: 2, "rye bread": 0 });
});

test("helpings with a time of day are added up by date", async () => {
  const text = 'date,food,servings\n2025-03-01 8:00,tea,1\n2025-03-01T12:30:00,tea,2\n"3/2/25, 9:15 PM",tea,4\n';
  expect(await readDiary(text, foods)).toMatchObject([
    { date: "2025-03-01", servings: { tea: 3 } },
    { date: "3/2/25", servings: { tea: 4 } },
  ]);
});

test("a closing row of totals is no day", async () => {
  const warnings = [];
  const text = "day,tea,rye bread\n1,2,1\n2,3,1\nTotal,5,2\n";
  expect(await readDiary(text, foods, { file, onWarning: (message) => warnings.push(message) })).toHaveLength(2);
  expect(warnings).toEqual([expect.stringContaining('t.csv:4: the closing row "Total" is skipped')]);
});

test("another food's column is not suggested for a missing one", async () => {
  const types = exampleTable.foods.slice(0, 3);
  await expect(readDiary("Type 1,Type 2\n1,1\n", types)).rejects.toThrow('there is no column "Type 3"; add one');
});

const readers = {
  limits: (text, onWarning?) => readNutrientLimits(text, { file, onWarning }),
  foods: (text, onWarning?) => readFoods(text, [{ name: "iron" }], { file, onWarning }),
  diary: (text, onWarning?) => readDiary(text, foods, { file, onWarning }),
};

test.each([
  ["limits", "nutrient,min,max per day\niron,1,5\n", ['t.csv:1: the column "max per day" is ignored']],
  ["limits", "nutrient,minimun,max\niron,1,5\n", ['t.csv:1: the column "minimun" is ignored']],
  ["foods", "food,iron,Max. servings\ntea,1,5\n", ['rename it "max servings"']],
  ["foods", "food,iron,vitamin c,minerals\ntea,1,5,0\n", []],
  ["diary", "week,day,food,servings\n1,Mon,tea,1\n2,Mon,tea,2\n", ['t.csv:3: the rows of day "Mon" are added up']],
  ["diary", "person,date,food,servings\nal,1,tea,1\nbo,1,tea,2\n", ['they differ in "person"']],
  ["diary", "person,date,food,servings\nal,1,tea,1\n,1,tea,2\n", []],
  ["diary", "day,meal,tea,rye bread\nMon,lunch,1,1\nMon,supper,1,2\n", ['t.csv:3: "Mon" has a second row']],
  ["diary", "day,tea,rye bread\nMon,1,1\nTue,1,1\nMon,1,2\n", []],
])("%s: in %j warns of %j", async (reader, text, expected) => {
  const warnings = [];
  await readers[reader](text, (message) => warnings.push(message));
  expect(warnings).toEqual(expected.map((part) => expect.stringContaining(part)));
});

test.each([
  ["limits", "nutrient,min,max\niron,9,8\n", 't.csv:2: "iron" must be at least 9 and at most 8'],
  ["limits", "nutrient,min\niron,1\nIron,2\n", 't.csv:3: "Iron" is listed twice'],
  ["limits", "nutrient,unit\niron,mg\n", 't.csv:1: there is no column "min"'],
  ["foods", "food,irn\ntea,1\n", 'there is no column "iron"; did you mean "irn"?'],
  ["foods", "food,iron\ntea,1\nmilk,\n", 't.csv:3: "milk" has no amount of "iron"'],
  ["foods", "food,iron\n,1\n", "t.csv:2: this row names no food"],
  ["foods", "food,iron\n", "there is no food below the header"],
  ["diary", "tea,rye bread\n1,-2\n", 't.csv:2: column "rye bread" holds -2'],
  ["diary", "date,servings\nMon,1\n", 'there is no column "food"'],
  ["diary", "tea,rye bread\n1,two\n", "t.csv:2:"],
  ["diary", "date,food,servings\nMon,tee,1\n", 't.csv:2: "tee" is not among the foods; did you mean "tea"?'],
  ["diary", "date,food,servings\nMon,tea,1\n,tea,1\n", "t.csv:3: this row has no date"],
])("%s: refuses %j", async (reader, text, message) => {
  await expect(readers[reader](text)).rejects.toThrow(message);
});
