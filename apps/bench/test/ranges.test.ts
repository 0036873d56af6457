import { expect, test } from "vitest";
import { checkRanges, coverageTable } from "../src/ranges/coverage.js";

test("a range counts where it has an end, and is held against the truth in its own unit", () => {
  const ends = { unit: [-1, -1], held: [1, 3], missed: [2.5, 3], half: [null, 9], open: [null, null], unknown: [0, 1] };
  const ranges = Object.fromEntries(
    Object.entries(ends).map(([name, [lowest, highest]]) => [name, { lowest, highest }]),
  );
  const checked = checkRanges(
    { per: "unit", kind: "likely", ranges },
    { unit: -2, held: 4, missed: 4, half: 4, open: 4 },
  );
  expect(checked.map(({ holds, width }) => [holds, width])).toEqual([
    [true, 1],
    [false, 0.25],
    [true, null],
  ]);
  expect(coverageTable([{ name: "case", has: "noise", checked }])).toMatch(/ 0 \| +3 \| +0 \| +67 \| +100 \|$/);
});
