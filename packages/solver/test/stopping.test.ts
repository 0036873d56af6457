import { Clock } from "@quantile-io/core/internal";
import { Stoppable, solveVerified } from "@quantile-io/solver/internal";
import { nodeThread } from "@quantile-io/solver/internal/node";
import { glpk } from "@quantile-io/solver-glpk";
import { highs } from "@quantile-io/solver-highs";
import { jslp } from "@quantile-io/solver-jslp";
import { describe, expect, it } from "vitest";
import { basics } from "../src/conformance/cases.js";
import { seeded, slowCase } from "../src/conformance/generated.js";

const { program: slow } = slowCase(seeded(0));
const knapsack = basics.find(({ name }) => name === "general integers");

/** A signal that sends no event, as a flag shared between threads. It turns once it has been read often enough. */
function flagAfter(reads) {
  let count = 0;
  return {
    get aborted() {
      return ++count > reads;
    },
  };
}

describe.each([highs, glpk, jslp])("$name", (start) => {
  it("leaves an endless search on a signal, and still works", async () => {
    const solver = await start();
    expect((await solveVerified(solver, slow, { signal: flagAfter(8) })).status).toBe("stopped");
    const answers = await Promise.all([1, 2, 3].map(() => solveVerified(solver, knapsack.program)));
    expect(answers.map(({ objective }) => objective)).toEqual([-20, -20, -20]);
    await solver.dispose();
  });
});

describe("a stoppable thread", () => {
  const thread = () =>
    new Stoppable(() =>
      nodeThread("node:path", () => (request) => {
        while (request === "spin");
        if (request === "throw") throw new Error("broken");
        if (request === "exit") process.exit(3);
        return `${request}!`;
      }),
    );

  it.each([
    ["throw", /broken/],
    ["exit", /code 3/],
  ])("is replaced after %s", async (request, message) => {
    const worker = thread();
    await expect(worker.run(() => request, new Clock())).rejects.toThrow(message);
    expect(await worker.run(() => "next", new Clock())).toBe("next!");
  });

  it("is ended past its time limit, and serves the calls that waited", async () => {
    const worker = thread();
    const calls = [worker.run(() => "spin", new Clock(0.05)), worker.run(() => "next", new Clock())];
    expect(await Promise.all(calls)).toEqual([undefined, "next!"]);
  });

  it("ends its calls when disposed of", async () => {
    const worker = thread();
    await worker.run(() => "first", new Clock());
    const spinning = worker.run(() => "spin", new Clock());
    setTimeout(() => worker.dispose());
    expect(await spinning).toBeUndefined();
  });
});
