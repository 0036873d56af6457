import { defineModel, type FoundFit } from "@quantile-io/core";
import { describe, expect, test } from "vitest";
import {
  readAttributeTable,
  readConditions,
  readCostLimits,
  readFit,
  readObservations,
  writeFit,
} from "../src/index.js";
import { bakery, bakeryFit, refusal } from "./support.js";

const travel = defineModel({
  variables: { car: { upper: 1 }, train: { upper: 1 }, walk: { upper: 1 } },
  constraints: { one: { coefficients: { car: 1, train: 1, walk: 1 }, equal: 1 } },
});
const file = "t.csv";

describe("columns of attributes and features", () => {
  const options = { file, attributes: ["minutes"], features: ["income"] };
  const read = (text: string, more = {}) => readObservations(text, travel, { ...options, ...more });

  test("are read under the caller's spelling, and the others stay labels", async () => {
    const text = "Person,Income,car,Car.Minutes,train.minutes,car.francs,train.francs\nann,40,1,35,50,3,4\n";
    expect(await read(text, { clusterBy: "person" })).toEqual([
      {
        values: { car: 1 },
        attributes: { minutes: { car: 35, train: 50 } },
        features: { income: 40 },
        labels: { person: "ann", "car.francs": "3", "train.francs": "4" },
        line: 2,
      },
    ]);
  });

  test("may be empty for a choice that was not on offer", async () => {
    const [row] = await read("income,car,car.upper,car.minutes\n40,0,0,NA\n");
    expect(row!.attributes).toEqual({ minutes: { car: 0 } });
  });

  test.each([
    [
      "income,car,car.minuts,train.minuts\n1,1,2,3",
      /t.csv:1: no column gives the attribute "minutes"; did you mean "minuts"/,
    ],
    ["income,car,car.minuts,train.minutes\n1,1,2,3", /t.csv:1: header "car.minuts": .* write "car.minutes"/],
    ["income,car,car.minutes,trian.minutes\n1,1,2,3", /"trian" is no variable of the model; did you mean "train"/],
    ["income,car,car.minutes\n1,1,2\n1,1,long", /t.csv:3: column "car.minutes" holds "long"/],
    ["income,car,car.minutes\n1,1,2\n1,1,", /t.csv:3: "car.minutes" has no value/],
    ["income,car,car.minutes\n1,1,2\nhigh,1,2", /t.csv:3: column "income" holds "high"/],
    ["income,car,car.minutes\nNA,1,2", /t.csv:2: "income" has no value/],
    ["incom,car,car.minutes\n1,1,2", /t.csv:1: there is no column "income"; did you mean "incom"/],
  ])("refuses %j", async (text, message) => expect(await refusal(read(text))).toMatch(message));

  test("a variable is no feature", async () => {
    expect(await refusal(read("car,car.minutes\n1,2", { features: ["car"] }))).toMatch(/which the model uses/);
  });

  test("conditions need every column that the fit used, but the person's", async () => {
    const observations = await read("income,car,car.minutes,train.minutes\n40,1,35,50\n");
    const terms = { attributes: ["minutes"], features: ["income"], constants: "all" };
    const fit = { ...bakeryFit, model: travel, observations, terms, clusterBy: "person" } as FoundFit;
    const conditions = (header: string) =>
      readConditions(`${header}\n${header.replace(/[^,]+/g, "7")}`, travel, { fit });
    expect(await conditions("person,income,car.minutes,train.minutes")).toEqual([
      { attributes: { minutes: { car: 7, train: 7 } }, features: { income: 7 }, labels: { person: "7" }, line: 2 },
    ]);
    expect(await refusal(conditions("person,income,car.minutes"))).toMatch(/no column "train.minutes"/);
    expect(await refusal(conditions("person,car.minutes,train.minutes"))).toMatch(/no column "income"/);

    const warnings: string[] = [];
    const text = "persno,income,car.minutes,train.minutes\nada,7,7,7";
    expect(await readConditions(text, travel, { fit, onWarning: (message) => warnings.push(message) })).toHaveLength(1);
    expect(warnings).toEqual([expect.stringMatching(/no column "person", so .* any cluster.*"persno"/)]);
  });
});

test.each([
  ["ada Ada", /"ada" and "Ada" count as two values of "person"/],
  ["7 ７", /"7" and "７" count as two/],
  ["7 7.0", /"7" and "7.0" count as two/],
  ["north north.", /"north" and "north." count as two/],
  ["ada NaN", /"NaN" counts as one value of "person"/],
  ["ada #DIV/0!", /"#DIV\/0!" counts as one value/],
  ["7 7 70 7.1 7.10 ada", /^$/],
])("the people %s get the warning %s", async (people, warning) => {
  const rows = people.split(" ").map((person) => `1,${person}\n`);
  const warnings: string[] = [];
  const onWarning = (message: string) => warnings.push(message);
  await readObservations(`car,person\n${rows.join("")}`, travel, { clusterBy: "person", onWarning });
  expect(warnings.join("\n")).toMatch(warning);
});

describe("an attribute table", () => {
  const wanted = { minutes: { car: 35, train: 50, walk: 90 }, francs: { car: 8, train: 4.5, walk: 0 } };

  test.each([
    "variable,minutes,francs\ncar,35,8\ntrain,50,4.5\nwalk,90,0\n",
    "Ways to go\n,mode,about,minutes,francs\n0,Car,mine,35,8\n1,train,slow,50,4.5\n2,walk,,90,0\n,Total,,175,12.5\n",
    "variable,minutes,francs\n,min,CHF\ncar,35,8\ntrain,50,4.5\nwalk,90,0\n",
    "mode,attribute,value\ncar,minutes,35\ntrain,Minutes,50\nwalk,MINUTES,90\ncar,francs,8\ntrain,francs,4.5\nwalk,francs,0\n",
    "criterion;car;train;walk\nminutes;35;50;90\nfrancs;8;4,5;0\n",
    '[{"name":"car","minutes":35,"francs":8},{"name":"train","minutes":50,"francs":4.5},{"name":"walk","minutes":90,"francs":0}]',
  ])("reads %j", async (text) => expect(await readAttributeTable(text, travel)).toEqual(wanted));

  test("says which variables it leaves out", async () => {
    const warnings: string[] = [];
    const table = await readAttributeTable("name,km\ncar,3", travel, { onWarning: (text) => warnings.push(text) });
    expect(table).toEqual({ km: { car: 3 } });
    expect(warnings).toEqual([expect.stringMatching(/not listed: "train", "walk"/)]);
  });

  test.each([
    ["name,km\ncra,3\ntrain,4", /t.csv:2: "cra" is no variable of the model; did you mean "car"/],
    ["name,km\ncar,3\ncar,4", /t.csv:3: "car" is listed twice/],
    ["name,km\ncar,3\ntrain,far", /t.csv:3: column "km" holds "far"/],
    ["name,km\ncar,far\ntrain,3", /t.csv:2: column "km" holds "far"/],
    ["name,km\ncar,3\ntrain,", /t.csv:3: "km" has no value/],
    ["car,3\ntrain,4", /has no header/],
    ["name,km\nbus,3", /no column lists the model's variables/],
  ])("refuses %j", async (text, message) => {
    expect(await refusal(readAttributeTable(text, travel, { file }))).toMatch(message);
  });
});

test("cost limits name weights, slopes and constants", async () => {
  const terms = { attributes: ["travel time"], features: ["income"] };
  const [limit] = await readCostLimits("travel_time + car.income >= 2 walk", travel, { terms });
  expect(limit!.coefficients).toEqual({ "travel time": 1, "car.income": 1, walk: -2 });
  const table = { attributeTable: { km: { car: 3 } } };
  expect(await refusal(readCostLimits("km >= car", travel, { terms: table }))).toMatch(/"car" has no cost of its own/);
  expect(await refusal(readCostLimits("kms >= 0", travel, { terms: table }))).toMatch(/did you mean "km"/);
});

test("a saved fit may limit its weights, and no others", async () => {
  const costLimits = [{ name: "c1", coefficients: { price: 1, "buns.heat": 1 }, lower: 0, upper: null }];
  const fit = { ...bakeryFit, costLimits, weights: { price: 1 }, slopes: { heat: bakery.objective } } as FoundFit;
  const saved = (fit: FoundFit) => readFit([...writeFit(fit)].join(""));
  expect(await saved(fit)).toEqual(fit);
  expect(await refusal(saved({ ...fit, weights: { cost: 1 } }))).toMatch(/damaged.*"price"/);
});
