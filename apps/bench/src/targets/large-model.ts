import { openSolver } from "../backends.js";
import { buildDigest, inRepository } from "../machine.js";
import { markdownTable } from "../markdown.js";
import { measureSize, type SizeResult } from "../scale/measure.js";
import { claim, type Target } from "./target.js";

const VARIABLES = 100_000;
/** The time limit is long enough for the fit to finish. */
const OPTIONS = { rows: 40, seed: 0, timeLimit: 300 };

export const largeModel: Target = async (bench) => {
  const { journal } = bench.campaign.options;
  const [key, build] = [`large model variables=${VARIABLES}`, buildDigest([inRepository("apps/cli/dist")])];
  const measure = async (): Promise<SizeResult> => measureSize(VARIABLES, OPTIONS, await openSolver("highs"));
  const { solve, fit, stopped } = (journal.find<SizeResult>(key, build) ?? journal.add(key, build, await measure()))
    .value;
  const times = stopped ? null : fit.seconds / solve.seconds;
  const usages = Object.entries({ "qio solve": solve, "qio fit --out": fit });
  return {
    claims: [claim("qio fit on 100,000 variables over qio solve", ["at most", 4, "times"], times, usages)],
    details: [
      `Whole processes on the flow network of \`scale\`, with ${OPTIONS.rows} rows; one run of each.`,
      markdownTable(
        ["command", "s", "CPU s", "MB"],
        usages.map(([name, { seconds, cpuSeconds, megabytes }]) => [name, seconds, cpuSeconds, megabytes]),
      ),
    ],
  };
};
