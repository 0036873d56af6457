// Mistakes that a caller without types can make. Each must be an InputError that says what to give.
import { fit, fitPooled, learn, learnedFit, predict, predictEach, tauPath } from "@quantile-io/algorithms";
import { defineModel, InputError } from "@quantile-io/core";
import { exampleDiary, exampleTable, learnPreferences, recommendDiets } from "@quantile-io/diet";
import { costCone, costRanges, solve } from "@quantile-io/geometry";
import { readModel } from "@quantile-io/io";
import { boxChart, report, seriesChart } from "@quantile-io/report";
import { checkConformance } from "@quantile-io/solver/conformance";
import { highs } from "@quantile-io/solver-highs";
import { stability } from "@quantile-io/stability";
import {
  compareRoutes,
  exampleNetwork,
  fitCosts,
  learnCosts,
  measureStream,
  predictFlows,
  simulateShipments,
} from "@quantile-io/transshipment";
import { afterEach, expect, test, vi } from "vitest";
import { libraries } from "./workspace.js";

const solver = await highs();
const model = defineModel({ variables: { x: { upper: 2 }, y: { upper: 2 } } });
const rows = [{ values: { x: 1.9, y: 1.8 } }, { values: { x: 1.8, y: 1.9 } }];
const found = await fit(model, rows, { solver });
const noFit = await fit(model, rows, { solver, tau: 0.001 });
const state = await learn(model, [{ observations: rows }], { solver });
const shipments = await simulateShipments(exampleNetwork, { solver, periods: 4 });
const costs = await fitCosts(exampleNetwork, shipments, { solver });
const [arc] = Object.keys(shipments[0].flows);
const garbled = [{ ...shipments[0], flows: { [arc]: Number.NaN } }];
const frame = { title: "Title", x: { label: "x" }, y: { label: "y" } };

test.each([
  ["solve", () => solve(model)],
  ["fit", () => fit(model, rows)],
  ["tauPath", () => tauPath(model, rows)],
  ["costCone", () => costCone(found)],
  ["predict", () => predict(found)],
  ["learn", () => learn(model, [])],
  ["learnedFit", () => learnedFit(state)],
  ["stability", () => stability(found)],
  ["report", () => report(found)],
  ["learnPreferences", () => learnPreferences(exampleTable, exampleDiary())],
  ["fitCosts", () => fitCosts(exampleNetwork, shipments)],
  ["learnCosts", () => learnCosts(exampleNetwork, shipments)],
  ["compareRoutes", () => compareRoutes(costs)],
  ["checkConformance", () => checkConformance(Promise.resolve(solver))],
])("%s asks for a solver", async (_, call) => {
  await expect(call()).rejects.toThrow(InputError);
  await expect(call()).rejects.toThrow("a solver");
});

test.each([
  ["costCone", () => costCone(noFit, { solver })],
  ["predict", () => predict(noFit, { solver })],
  ["stability", () => stability(noFit, { solver })],
  ["recommendDiets", () => recommendDiets({ status: noFit.status, fit: noFit }, { solver })],
  ["predictFlows", () => predictFlows({ status: noFit.status, fit: noFit }, [], { solver })],
])("%s refuses a result that has no cost", async (_, call) => {
  await expect(call()).rejects.toThrow(InputError);
  await expect(call()).rejects.toThrow('"optimal" or "feasible"');
});

test.each([
  ["give the conditions as a list", () => predictEach(found, [null], { solver })],
  ["give a list of batches", () => fitPooled(model, undefined, { solver })],
  ["give each day's servings", () => learnPreferences(exampleTable, [null], { solver })],
  ["give each period's demand", () => fitCosts(exampleNetwork, [{ demand: null }], { solver })],
  ["demand by node", () => learnCosts(exampleNetwork, [null], { solver })],
  ["give the demands as a list", () => predictFlows(costs, { demand: {} }, { solver })],
  ["give a list of periods", () => measureStream(exampleNetwork, [{}], { solver })],
  ['"road" is no variable', () => measureStream(exampleNetwork, [{ shipments, costs: [{ road: 1 }] }], { solver })],
  ["NaN", () => measureStream(exampleNetwork, [{ shipments: garbled, costs: [] }], { solver })],
  ["needs a `title`", () => seriesChart({})],
  ["`series` as a list", () => seriesChart(frame)],
  ["`height` is NaN", () => boxChart({ ...frame, boxes: [], height: Number.NaN })],
])("malformed data is told: %s", async (message, call) => {
  await expect(call()).rejects.toThrow(InputError);
  await expect(call()).rejects.toThrow(message);
});

// These format or look up one value, and are called for every cell.
const UNCHECKED = ["counted", "entry", "numeral", "percent", "suggest"];

test.each(libraries.map(({ name }) => name))("no function of %s fails obscurely on missing arguments", async (name) => {
  const functions = Object.entries(await import(`../packages/${name}/src/index.ts`)).filter(
    ([key, value]) => typeof value === "function" && value.length > 0 && /^[a-z]/.test(key) && !UNCHECKED.includes(key),
  );
  for (const [key, call] of functions) {
    const calls = [[], ...(key.startsWith("read") && call.length > 1 ? [["a,b\n1,2\n"], ["a,b\n1,2\n", {}]] : [])];
    for (const given of calls) {
      await expect(async () => (await call(...given))?.next?.(), key).rejects.toThrow(InputError);
    }
  }
});

afterEach(() => vi.restoreAllMocks());

test.each([
  ["timeLimit", () => stability(found, { solver, timelimit: 1 })],
  ["timeLimit", () => solve(model, { solver, timelimit: 1 })],
  ["theta", () => tauPath(model, rows, { solver, teta: 1 })],
  ["limits", () => predict(found, { solver, limit: {} })],
  ["samples", () => predictEach(found, [{}], { solver, sample: 2 })],
  ["title", () => report(noFit, { solver, titel: "A" })],
  ["seed", async () => (await costCone(found, { solver })).sample(1, { sead: 1 })],
  ["upper", () => defineModel({ variables: { x: { uper: 1 } } })],
  ["periods", () => simulateShipments(exampleNetwork, { solver, periods: 1, period: 2 })],
])("a released function warns of a misspelt %s, and goes on", async (name, call) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  await call();
  expect(warn.mock.calls).toEqual([[expect.stringContaining(`did you mean "${name}"? It was ignored.`)]]);
});

test("a fit keeps the warning with its others", async () => {
  const { warnings } = await fit(model, rows, { solver, timelimit: 1 });
  expect(warnings).toEqual(['fit has no option "timelimit"; did you mean "timeLimit"? It was ignored.']);
});

test("the warning goes to onWarning where there is one", async () => {
  const onWarning = vi.fn();
  await readModel("Minimize\n x\nSubject To\n x >= 1\nEnd\n", { relaxed: true, onWarning });
  expect(onWarning).toHaveBeenCalledWith('readModel has no option "relaxed"; did you mean "relax"? It was ignored.');
});

test("a new function refuses a misspelt option, and every function a misspelt solver", async () => {
  await expect(costRanges(found, { solver, pre: "x" })).rejects.toThrow('did you mean "per"?');
  await expect(fit(model, rows, { solvr: solver })).rejects.toThrow('did you mean "solver"?');
  await expect(stability(found, { solvr: solver })).rejects.toThrow('did you mean "solver"?');
});
