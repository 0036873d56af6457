import { predictEach } from "@quantile-io/algorithms";
import { threadExecutor } from "@quantile-io/parallel";
import { expect, it, onTestFinished, vi } from "vitest";
import { highsModule } from "../../parallel/test/triangle.js";
import { agreement, byName, decisions, found, optimum, solver, times, workshop } from "./worlds.js";

/** Twelve people with ten rows each. Each cluster prizes two products of its own. */
async function clustered(sizes: number[]) {
  const { model, names, conditions, decide } = workshop(17);
  const costs = sizes.map((_, c) =>
    byName(names, (name) => (names.indexOf(name) >> 1 === c ? 3 : 0.3) + names.indexOf(name) / 7),
  );
  const clusterOf = sizes.flatMap((size, c) => times(size, () => c));
  const rows = await Promise.all(
    times(120, async (k) => ({
      ...(await decide(costs[clusterOf[k % 12]!]!, 0.02)),
      labels: { person: `n${k % 12}` },
    })),
  );
  return { model, costs, clusterOf, rows, unseen: times(30, conditions) };
}

it("answers 1 for one decision maker", async () => {
  const { model, rows } = await clustered([12]);
  expect((await found(model, rows, { clusters: "auto" })).clusters).toHaveLength(1);
});

it("finds a cluster of a few people, largest first, and predicts each person by their own", async () => {
  const { model, costs, clusterOf, rows, unseen } = await clustered([2, 7, 3]);
  const result = await found(model, rows, { clusters: "auto", clusterBy: "person" });
  expect(result.clusters!.map(({ share }) => Math.round(12 * share))).toEqual([7, 3, 2]);
  expect(result.cost).toEqual(result.clusters![0]!.cost);
  expect(result.observations.map(({ cluster }) => cluster)).toEqual(times(120, (k) => [2, 0, 1][clusterOf[k % 12]!]));
  for (const person of [0, 2, 11]) {
    const own = await decisions(
      result,
      unseen.map((row) => ({ ...row, labels: { person: `n${person}` } })),
    );
    const truth = await Promise.all(unseen.map((row) => optimum(model, costs[clusterOf[person]!]!, row)));
    expect(agreement(own, truth)).toBeGreaterThanOrEqual(0.8);
  }
  const [stranger] = await predictEach(result, [{ ...unseen[0], labels: { person: "new" } }], { solver });
  expect(stranger.clusters).toHaveLength(3);
  const [respelt] = await predictEach(result, [{ ...unseen[0], labels: { Person: " N0" } }], { solver });
  expect(respelt.cluster).toBe(2);
});

it("gives every cluster some rows, and says so where that leaves fewer", async () => {
  const { model, rows } = await clustered([6, 6]);
  const asking = (clusters) => found(model, rows, { clusters, clusterBy: "person" });
  const [enough, tooMany] = [await asking(2), await asking(4)];
  expect(enough.warnings.join()).not.toContain("clusters asked for");
  expect(tooMany.clusters!.length).toBeLessThan(4);
  expect(tooMany.warnings.join()).toContain(`Of the 4 clusters asked for, only ${tooMany.clusters!.length}`);
  const used = new Set(tooMany.observations.map(({ cluster }) => cluster));
  expect(tooMany.clusters!.filter((_, c) => !used.has(c))).toEqual([]);
});

it("is suggested by a plain fit of two clusters", async () => {
  const { model, rows } = await clustered([7, 5]);
  const { quality } = await found(model, rows);
  expect(quality!.verdict).not.toBe("good");
  expect(quality!.causes).toContain("two-camps");
});

it("gives the same fit on threads", async () => {
  const { model, gains, decide } = workshop(18, { products: 14, integer: true });
  const costs = [gains(), gains()];
  const rows = await Promise.all(times(80, (k) => decide(costs[Number(k % 3 === 0)]!)));
  const threads = threadExecutor({ solver: highsModule, threads: 2 });
  onTestFinished(() => threads.close());
  let jobs = 0;
  const executor = {
    concurrency: 2,
    run: (job, options) => {
      jobs++;
      return threads.run(job, options);
    },
  };
  const options = { clusters: 2, timeLimit: 1e6 };
  const alone = await found(model, rows, options);
  // Only solves that take long go to a thread, so the clock runs fast enough for that on any machine.
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, "now").mockImplementation(() => 100 * now());
  onTestFinished(() => clock.mockRestore());
  expect(await found(model, rows, { ...options, executor })).toEqual(alone);
  expect(jobs).toBeGreaterThan(0);
});
