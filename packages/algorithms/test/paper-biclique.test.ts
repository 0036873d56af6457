import { Clock } from "@quantile-io/core/internal";
import { highs } from "@quantile-io/solver-highs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { searchBiclique, solveBiclique } from "../src/paper/biclique.js";

const solver = await highs();
const supportOf = ({ rows, counts }, columns) =>
  rows.reduce((sum, row, k) => sum + (columns.every((column) => row.includes(column)) ? (counts?.[k] ?? 1) : 0), 0);

it("finds the example's submatrix", async () => {
  const matrix = {
    rows: [
      [1, 2],
      [1, 2],
      [1, 2],
      [1, 2],
      [2, 3],
    ],
    quorum: 4,
  };
  expect(searchBiclique(matrix).columns.toSorted()).toEqual([1, 2]);
  expect((await solveBiclique(matrix, solver, new Clock())).toSorted()).toEqual([1, 2]);
  expect(searchBiclique({ ...matrix, quorum: 5 }).columns).toEqual([2]);
});

it("searches as well as the program solves", async () => {
  const columns = [0, 1, 2, 3, 4, 5, 6, 7];
  const row = fc
    .subarray(columns, { maxLength: 3 })
    .map((zeros) => columns.filter((column) => !zeros.includes(column)));
  const rows = fc.array(fc.tuple(row, fc.integer({ min: 1, max: 4 })), { minLength: 1, maxLength: 40, size: "max" });
  await fc.assert(
    fc.asyncProperty(rows, fc.boolean(), fc.integer({ min: 3, max: 10 }), async (counted, weighted, tenths) => {
      const entries = {
        rows: counted.map(([ones]) => ones),
        counts: weighted ? counted.map(([, count]) => count) : undefined,
      };
      const matrix = { ...entries, quorum: Math.ceil((supportOf(entries, []) * tenths) / 10) };
      const searched = searchBiclique(matrix);
      expect(searched.complete).toBe(true);
      expect(supportOf(matrix, searched.columns)).toBeGreaterThanOrEqual(matrix.quorum);
      expect(searched.columns.length).toBe((await solveBiclique(matrix, solver, new Clock())).length);
    }),
    { seed: 1, numRuns: 25 },
  );
});
