// Time here is made by the backend: each of its solves takes a fixed time, and nothing else takes any.
import { fit } from "@quantile-io/algorithms";
import { afterEach, expect, it, vi } from "vitest";
import { agreement, decisions, optimum, solver, times, workshop } from "./worlds.js";

const { model, gains, conditions, decide } = workshop(21);
const cost = gains();
const rows = await Promise.all(times(60, () => decide(cost, 0.01)));
const unseen = times(30, conditions);
const truth = await Promise.all(unseen.map((row) => optimum(model, cost, row)));

afterEach(() => vi.restoreAllMocks());

/** A fit on a machine where a solve takes so many seconds. */
async function timed(seconds, options = {}) {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const slowed =
    (solve) =>
    (...given) => {
      now += 1000 * seconds;
      return solve(...given);
    };
  const slow = {
    ...solver,
    solve: slowed(solver.solve),
    load(program) {
      const loaded = solver.load(program);
      return Object.assign(loaded, { solve: slowed(loaded.solve.bind(loaded)) });
    },
  };
  const result = await fit(model, rows, { solver: slow, shape: "linear", ...options });
  vi.restoreAllMocks();
  return { result, took: now / 1000 };
}

it("gives a slow machine the fit of a fast one, where no time limit is given", async () => {
  const [fast, slow] = [await timed(0), await timed(0.03)];
  expect(slow.took).toBeGreaterThan(10);
  expect(slow.result).toEqual(fast.result);
  expect(fast.result.stopped).toBeUndefined();
  expect(fast.result.quality.verdict).toBe("good");
});

it("stops by itself after five minutes", async () => {
  const { result, took } = await timed(1);
  expect(result.stopped).toBe("time-limit");
  expect(took).toBeLessThan(400);
});

it.each([0.05, 0.2, 0.35, 0.5])(
  "cut short at %f s, it says so first, blames no data and praises no wrong cost",
  async (timeLimit) => {
    const { result } = await timed(0.001, { timeLimit });
    const { verdict, reasons } = result.quality;
    expect(result.stopped).toBe("time-limit");
    expect(verdict).not.toBe("poor");
    if (verdict === "weak") expect(reasons[0]).toMatch(/cut short|time/);
    else expect(agreement(await decisions(result, unseen), truth)).toBeGreaterThanOrEqual(0.8);
  },
);

it("labels a cost that there was no time to learn, and states no loss or noise for it", async () => {
  const { result } = await timed(0.001, { timeLimit: 1e-4 });
  expect(result).toMatchObject({ unlearned: true, stopped: "time-limit" });
  expect(result.learner).toBeUndefined();
  expect(result.noise).toBeUndefined();
});

it("says that the quantile loss has no part in a fit of one region", async () => {
  const given = conditions();
  const values = await optimum(model, cost, given);
  const { warnings } = await fit(
    model,
    times(8, () => ({ ...given, values })),
    { solver, loss: "quantile" },
  );
  expect(warnings.join()).toContain("`loss: quantile` has no effect");
});
