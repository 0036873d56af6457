import { openSession } from "@quantile-io/solver";
import { highs } from "@quantile-io/solver-highs";
import { expect, test } from "vitest";

test("gives the edges that leave the optimal vertex", async () => {
  // The vertex (4, 3, 0) has x at its upper bound, z at its lower, and the row at its upper limit.
  const session = openSession(await highs(), {
    cost: [-3, -2, 1],
    lower: [0, 0, 0],
    upper: [4, 9, 9],
    rows: [{ columns: [0, 1, 2], values: [1, 2, 4], lower: -Infinity, upper: 10 }],
  });
  await session.solve();
  const dense = session.edges().map(({ columns, values }) => [0, 1, 2].map((j) => values[columns.indexOf(j)] ?? 0));
  expect(dense).toEqual([
    [-1, 0.5, 0],
    [0, -2, 1],
    [0, -0.5, 0],
  ]);
  session.dispose();
});

test.each([[[]], [[{ columns: [], values: [], lower: -1, upper: 1 }]]])(
  "with no entry in the matrix, each column moves alone",
  async (rows) => {
    const program = (await highs()).load!({ cost: [1, -1], lower: [0, 0], upper: [4, 9], rows });
    await program.solve();
    expect(program.edges!()).toEqual([
      { columns: [0], values: [1] },
      { columns: [1], values: [-1] },
    ]);
    program.dispose();
  },
);
