import { fit } from "@quantile-io/algorithms";
import { type Observation, SolverError } from "@quantile-io/core";
import { ExecutorError, fitGroups } from "@quantile-io/parallel";
import { highs } from "@quantile-io/solver-highs";
import { describe, expect, test } from "vitest";
import { inOrder } from "../src/in-order.js";
import { performJob } from "../src/perform.js";
import { model, near } from "./triangle.js";

const solver = await highs();
const people = [...near(4, 0, "ada"), ...near(0, 4, "__proto__"), ...near(0, 0, "cy")];

async function collect(observations: Observation[], options: object = {}) {
  const results = [];
  for await (const result of fitGroups(model, observations, { solver, groupBy: "person", tau: 0.5, ...options })) {
    results.push(result);
  }
  return results;
}

const failingFor = (person: string, error: Error) => ({
  concurrency: 2,
  run: async (job) => {
    if (job.input.observations[0].labels.person === person) throw error;
    return performJob(job, { solver });
  },
});

describe("fitGroups", () => {
  test("each group gets the fit that it would get alone", async () => {
    const { model: _, ...alone } = await fit(model, near(0, 4, "__proto__"), { solver, tau: 0.5 });
    const results = await collect(people, { skip: new Set(["ada"]) });
    expect(results).toEqual([{ group: "__proto__", ...alone }, expect.objectContaining({ decision: { x: 0, y: 0 } })]);
  });

  test("a column that only one group leaves blank is unobserved there", async () => {
    const [, blank] = await collect([...near(4, 0), { values: { x: 3.9, y: null }, labels: { person: "bo" } }]);
    expect(blank).toMatchObject({ group: "bo", status: "optimal", decision: { x: 4, y: 0 } });
  });

  test("one group's failure is that group's result", async () => {
    const error = new SolverError("lost");
    const results = await collect(people, { executor: failingFor("ada", error) });
    expect(results).toMatchObject([{ group: "ada", status: "error", error }, { status: "optimal" }, { group: "cy" }]);
  });

  test("a fault that every group would meet ends the run", async () => {
    await expect(collect(people, { theta: 2 })).rejects.toThrow("`theta`");
    await expect(collect(people, { clusters: 2, clusterBy: "persn" })).rejects.toThrow('`clusterBy` names "persn"');
    await expect(collect(people, { executor: failingFor("cy", new ExecutorError("gone")) })).rejects.toThrow("gone");
    const withoutY = people.map(({ values, labels }) => ({ values: { x: values.x }, labels }));
    await expect(collect(withoutY)).rejects.toThrow('"y"');
  });

  test("a row in no group is refused by its line", async () => {
    const stray = { values: { x: 1, y: 1 }, labels: { person: "" }, line: 12 };
    await expect(collect([...people, stray])).rejects.toThrow('line 12: column "person" is empty');
  });
});

test("work goes on at full width behind a slow item, and results keep their order", async () => {
  let release: () => void;
  const slow = new Promise<void>((resolve) => {
    release = resolve;
  });
  let [running, widest] = [0, 0];
  const items = [...Array(20).keys()];
  const work = async (item: number) => {
    widest = Math.max(widest, ++running);
    await (item === 0 ? slow : new Promise(setImmediate));
    if (item === 19) release();
    running--;
    return item;
  };
  const results = [];
  for await (const result of inOrder(items, work, { width: () => 3 })) results.push(result);
  expect([results, widest]).toEqual([items, 3]);
});

test("a width that grows is used though nothing has finished", async () => {
  let width = 1;
  let release: () => void;
  const work = async (item: number) => {
    width = 2;
    if (item === 1) release();
    else
      await new Promise<void>((resolve) => {
        release = resolve;
      });
    return item;
  };
  const results = [];
  for await (const result of inOrder([0, 1], work, { width: () => width })) results.push(result);
  expect(results).toEqual([0, 1]);
});
