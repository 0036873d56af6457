import { generatedCase } from "../cases.js";
import { type Cell, markdownTable } from "../markdown.js";
import { ratio } from "../statistics.js";
import { claim, most, type Target } from "./target.js";

const REGIONS = [
  { variables: 15, constraints: 100 },
  { variables: 50, constraints: 300 },
];
const FIGURES = ["secondsToFirst", "seconds", "peakMegabytes"] as const;
/** No first fit should be cut short. */
const FIRST_FIT_LIMIT = 120;

export const manyRows: Target = async (bench) => {
  const { mostRows, repeats } = bench.options;
  const counts = [100, 10, 1].map((divisor) => Math.ceil(mostRows / divisor));
  // Each figure over the same with a tenth of the rows.
  const growth: Record<(typeof FIGURES)[number], (number | null)[]> = {
    secondsToFirst: [],
    seconds: [],
    peakMegabytes: [],
  };
  const rows: Cell[][] = [];
  for (const region of REGIONS) {
    const cases = counts.map((observations) => generatedCase({ ...region, observations }));
    const problems = cases.map((found) => ({ case: found, tau: 3, theta: 0.75, norm: "inf" }) as const);
    const results = await bench.measure(problems, "search", { stopAt: 1, timeLimit: FIRST_FIT_LIMIT });
    for (const [at, entry] of results.entries()) {
      const cells = FIGURES.flatMap((key) => {
        const step = entry.size ? ratio(entry[key], results[at - 1]?.[key]) : null;
        if (at > 0) growth[key].push(step);
        return [entry[key], step];
      });
      rows.push([entry.case, entry.size, ...cells]);
    }
  }

  await bench.measureAsShipped(bench.problems(bench.cases, [3]));
  const names = new Set(bench.cases.map(({ name }) => name));
  const peaks = bench.campaign.rows
    .filter((row) => row.method === "search" && row.stopAt === undefined && names.has(row.case))
    .map(({ peakMegabytes }) => peakMegabytes ?? null);
  const header = ["case", "size", "first s", "growth", "verified s", "growth", "MB", "growth"];
  return {
    claims: [
      claim("Ten times the rows: time to a first fit", ["at most", 12, "times"], most(growth.secondsToFirst), rows),
      claim("Ten times the rows: time to a verified fit", ["at most", 12, "times"], most(growth.seconds), rows),
      claim("Ten times the rows: peak memory", ["at most", 10, "times"], most(growth.peakMegabytes), rows),
      claim(`Peak memory over ${peaks.length} searches of the cases`, ["at most", 500, "MB"], most(peaks), peaks),
    ],
    details: [
      `Generated cases at tau 3 and theta 0.75, on one thread; medians of ${repeats}. "first" is the first face that a ` +
        'quorum is known to support. The fit is aborted then, and "verified" is when it returns with every row ' +
        "measured. Memory is the whole process's, the input included. Each figure above is the worst step.",
      markdownTable(header, rows),
    ],
  };
};
