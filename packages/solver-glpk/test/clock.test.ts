import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { createAdapter } from "../src/adapter.js";

test("a large search is given the time left less its root's, and its best point is kept", async () => {
  const columns = Array.from({ length: 6000 }, (_, j) => j);
  const [zeros, ones] = [0, 1].map((value) => columns.map(() => value));
  const vars = Object.fromEntries(columns.map((j) => [`x${j}`, 0]));
  const limits = [];
  const solver = createAdapter(() => ({
    async call(request) {
      const { generals, options } = request();
      limits.push(options.tmlim);
      if (generals.length === 0) await setTimeout(200);
      return { result: { status: generals.length === 0 ? 5 : 2, vars } };
    },
    stop() {},
  }));
  const rows = [{ columns, values: ones, lower: 0, upper: 9 }];
  const answer = await solver.solve({ cost: ones, lower: zeros, upper: ones, rows, integers: [0] }, { timeLimit: 100 });
  expect(answer).toEqual({ status: "stopped", x: zeros });
  expect(limits[1]).toBeLessThan(100 - 2 * 0.2);
});
