import { defineModel, type GroupSummary, InputError } from "@quantile-io/core";
import { groupsReport } from "@quantile-io/report";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";

const model = defineModel({ variables: { tea: {}, coffee: {}, milk: {} } });
const drinker = (at: number): GroupSummary => ({
  ...{ group: `<b>p${at}`, status: "optimal", verdict: at % 3 ? "good" : "weak", rows: 10, explained: 9 },
  cost: { tea: at % 3 ? -0.6 : 0.6, coffee: at % 3 ? 0.3 : -0.3, milk: 0.5 },
  decision: at % 3 ? { tea: 4, coffee: 0, milk: 0 } : { tea: 1e-13, coffee: 4, milk: 0 },
  remarks: at % 3 ? [] : [`Add ${at + 2} rows.`],
});
const failed: GroupSummary = { group: "cy", status: "error", remarks: ["the solver failed"] };

async function textsOf(groups: GroupSummary[]) {
  const { document } = parseHTML(await groupsReport(model, groups, { groupBy: "person" }));
  return (selector: string) => [...document.querySelectorAll(selector)].map(({ textContent }) => textContent);
}

test("a few groups are drawn one by one, with their names as text", async () => {
  const texts = await textsOf([0, 1, 2].map(drinker).concat(failed));
  expect(texts(".lead")).toEqual(["2 of the 4 groups have a good fit."]);
  expect(texts(".tiles b")).toEqual(["2", "1", "0", "1"]);
  expect(texts("#cost p")[0]).toContain("differ most in tea and coffee.");
  expect(texts("#cost .wide text")).toEqual(expect.arrayContaining(["<b>p0", "<b>p2", "milk"]));
  expect(texts("#decision td")).toEqual(["<b>p1 and <b>p2", "4", "0", "0", "<b>p0", "0", "4", "0"]);
  expect(texts("#groups tr:last-child td")).toEqual(["cy", "failed", "–", "–", "–", "–"]);
  expect(texts("#remarks p")).toEqual(["<b>p0: Add 2 rows.", "cy: the solver failed"]);
});

test("weights are compared on one scale, and the groups' own average rows not at all", async () => {
  const varying = (at: number): GroupSummary => ({
    ...drinker(at),
    variesWith: "attributes",
    weights: { price: 3 * at, time: 4 * at },
  });
  const texts = await textsOf([varying(1), varying(2)]);
  expect(texts("#groups td.number")).toEqual(["10", "0.6", "0.8", "10", "0.6", "0.8"]);
  expect(texts("h2")).toEqual(["The weights side by side", "Each group"]);
});

test("a poor fit is listed, but not compared", async () => {
  const texts = await textsOf([drinker(1), { ...drinker(3), verdict: "poor" }]);
  expect(texts("#groups bdi")).toEqual(["<b>p1", "<b>p3"]);
  expect(texts("#cost, #decision").join()).toMatch(/^(?!.*p3).*p1/s);
});

test("thousands are drawn as a cloud, on a page that stays small", async () => {
  const texts = await textsOf(Array.from({ length: 3000 }, (_, at) => drinker(at)));
  expect(texts("#cost .wide circle")).toHaveLength(3 * 150);
  expect(texts("#decision .wide text")).toEqual(expect.arrayContaining(["2,000 groups", "1,000 groups"]));
  expect(texts("#groups tbody tr")).toHaveLength(500);
  expect(texts("#remarks p")).toEqual([
    expect.stringMatching(/ and 997 more: Add 2 rows. \(The figures are the first/),
  ]);
});

test("weights and slopes get their own charts, and groups without a fit get none", async () => {
  const learned = { ...drinker(1), weights: { price: 0.4 }, slopes: { income: { tea: 0.01 } } };
  const texts = await textsOf([learned]);
  expect([texts("#weight .wide text"), texts("#slope .wide text")]).toEqual([
    expect.arrayContaining(["price"]),
    expect.arrayContaining(["tea.income"]),
  ]);
  expect((await textsOf([failed]))("svg")).toEqual([]);
  await expect(groupsReport(model, [{ group: "a" }] as never)).rejects.toBeInstanceOf(InputError);
});
