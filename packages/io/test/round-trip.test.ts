import { defineModel, type Model } from "@quantile-io/core";
import { readModel, readObservations, writeCsv, writeModel } from "@quantile-io/io";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Origin } from "../src/file/origin.js";
import { parseJson } from "../src/json/parse.js";
import { bakery } from "./support.js";

const runs = { seed: 8, numRuns: 200 };
const anyNumber = fc.double({ min: -1e19, max: 1e19, noNaN: true }).map((value) => value + 0);
// MPS gives a range as a difference, which is exact for these.
const eighths = fc.integer({ min: -8000, max: 8000 }).map((value) => value / 8);
const awkward = "e1 E inflow nan end st bin max free RHS ROWS NAME obj BND c1 __proto__ constructor x[1,2] é".split(
  " ",
);
const plainName = fc.oneof(fc.constantFrom(...awkward), fc.stringMatching(/^[a-h][a-z0-9_.]{0,12}$/));

function models(name: fc.Arbitrary<string>, rowLimit: fc.Arbitrary<number>): fc.Arbitrary<Model> {
  const range = (limit: fc.Arbitrary<number>) =>
    fc.oneof(
      fc
        .tuple(fc.option(limit, { freq: 2 }), fc.option(limit, { freq: 2 }))
        .map(([a, b]) => (a !== null && b !== null && a > b ? { lower: b, upper: a } : { lower: a, upper: b })),
      limit.map((value) => ({ lower: value, upper: value })),
    );
  const named = <T extends object>(entry: fc.Arbitrary<T>, minLength: number) =>
    fc.uniqueArray(
      fc.tuple(name, entry).map(([name, rest]) => ({ name, ...rest })),
      { selector: ({ name }) => name, minLength },
    );
  return named(range(anyNumber), 1).chain((variables) => {
    const term = fc.tuple(fc.constantFrom(...variables.map(({ name }) => name)), anyNumber.filter(Boolean));
    const terms = fc.array(term).map((entries) => Object.fromEntries(entries));
    const row = fc.tuple(terms, range(rowLimit)).map(([coefficients, limits]) => ({ coefficients, ...limits }));
    return fc.record(
      {
        name: fc.constant("a model"),
        sense: fc.constantFrom("minimize", "maximize"),
        objective: terms,
        objectiveConstant: anyNumber.filter(Boolean),
        variables: fc.constant(variables),
        constraints: named(row, 0),
      },
      { requiredKeys: ["sense", "objective", "variables", "constraints"] },
    );
  });
}

test.each([
  ["lp", models(plainName, anyNumber)],
  ["mps", models(plainName, eighths)],
  ["json", models(fc.string({ unit: "binary", minLength: 1 }), anyNumber)],
] as const)("a model survives %s", (format, arbitrary) =>
  fc.assert(
    fc.asyncProperty(arbitrary, async (model) => {
      expect(await readModel(writeModel(model, { format }))).toEqual(model);
    }),
    runs,
  ),
);

test.each(["lp", "mps"] as const)("any name is either kept by %s or refused on writing", (format) =>
  fc.assert(
    fc.asyncProperty(models(fc.string({ minLength: 1, maxLength: 3 }), eighths), async (model) => {
      const outcome = await Promise.resolve()
        .then(() => writeModel(model, { format }))
        .catch((error: Error) => error);
      if (outcome instanceof Error) expect(outcome.message).toContain("cannot hold the name");
      else expect(await readModel(outcome)).toEqual(model);
    }),
    runs,
  ),
);

test.each(["lp", "mps", "json"] as const)("%s keeps a variable's integer mark", async (format) => {
  const text = writeModel(
    { ...bakery, variables: bakery.variables.map((item) => ({ ...item, integer: true })) },
    { format },
  );
  expect((await readModel(text)).variables.map(({ integer }) => integer)).toEqual([true, true]);
  expect(await readModel(text, { relax: true })).toEqual(bakery);
});

test("decisions survive CSV", () => {
  const model = defineModel({ variables: { "x[1,2]": {}, y: {} } });
  const label = fc.stringMatching(/^[a-c][a-c,;"|\n\t ]{0,6}é$/);
  return fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(label, anyNumber, fc.option(anyNumber)), { minLength: 1 }), async (rows) => {
      const read = await readObservations(writeCsv([["note", "x[1,2]", "y"], ...rows]), model);
      expect(read.map(({ labels, values }) => [labels?.note, values["x[1,2]"], values.y])).toEqual(rows);
    }),
    runs,
  );
});

test.each(["en-US", "de-DE", "fr-FR", "de-CH", "en-IN", "sv-SE"])("numbers survive the spelling of %s", (locale) => {
  const { format } = new Intl.NumberFormat(locale, { maximumFractionDigits: 3 });
  return fc.assert(
    fc.asyncProperty(fc.array(fc.integer().map((value) => value / 1000)), async (some) => {
      const numbers = [...some, 0.5];
      const read = await readObservations(
        `loaves\tbuns\n${numbers.map((value) => `1\t${format(value)}\n`).join("")}`,
        bakery,
      );
      expect(read.map(({ values }) => values.buns)).toEqual(numbers);
    }),
    { ...runs, numRuns: 40 },
  );
});

test("our JSON parser agrees with the built-in one", () => {
  fc.assert(
    fc.property(fc.json({ stringUnit: "binary", maxDepth: 8 }), (text) => {
      expect(parseJson(text, new Origin({}))).toEqual([JSON.parse(text)]);
    }),
    runs,
  );
});
