import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fitInputParser } from "../src/queue/job-schema.js";
import { fitJob } from "./triangle.js";

const parse = await fitInputParser();
const NOT_DATA = ["solver", "executor", "signal", "onProgress", "onWarning"];

test("a job may hold every option that `fit` declares, and no other", () => {
  const declarations = readFileSync(new URL("../../../test/recorded/exports/algorithms.txt", import.meta.url), "utf8");
  const [block] = /^interface FitOptions .*?^}/ms.exec(declarations)!;
  const options = [...block.matchAll(/^ {4}readonly (\w+)/gm)].map(([, name]) => name);
  const isRefused = (name: string) => {
    try {
      return !parse(fitJob({ [name]: undefined }).input);
    } catch {
      return true;
    }
  };
  expect(options).toEqual(expect.arrayContaining(["theta", "clusterBy"]));
  expect([...options.filter((name) => !NOT_DATA.includes(name)), "newOption"].filter(isRefused)).toEqual(["newOption"]);
});

test("the learner's options and columns arrive whole", () => {
  const options = {
    ...{ attributes: ["minutes"], attributeTable: { price: { x: 1, y: 2 } }, features: ["income"] },
    ...{ constants: "none", loss: "logit", clusters: "auto", clusterBy: "person" },
  };
  const observations = [{ values: { x: 4, y: 0 }, attributes: { minutes: { x: 3 } }, features: { income: 40 } }];
  const { input } = fitJob(options, { observations });
  expect(parse(JSON.parse(JSON.stringify(input)))).toEqual(input);
  const mistyped = fitJob({}, { observations: [{ ...observations[0], features: { income: "40" } }] });
  expect(() => parse(mistyped.input)).toThrow('"observations.0.features.income"');
});
