import type { Problem } from "../grid.js";
import { type Cell, figure, markdownTable } from "../markdown.js";
import type { Summary } from "../results/summary.js";
import { geometricMean, median, ratio } from "../statistics.js";
import { type Bench, type Claim, claim, least, most, type Target } from "./target.js";

const EXACT_METHODS = ["mip", "dbar-exact"] as const;

/** A baseline's time to its proof. One that ran out of time needs more than it had; one that crashed tells nothing. */
export function proofTime({ secondsToProof, methodSeconds, timeLimit, runs }: Summary): {
  seconds: number | null;
  isCutShort: boolean;
} {
  const isCutShort = secondsToProof === null && runs.every(({ stopped }) => stopped === "time-limit");
  return { seconds: isCutShort ? Math.min(methodSeconds ?? 0, timeLimit) : secondsToProof, isCutShort };
}

export const againstExactMethods: Target = async (bench) => {
  const { mipLimit, jobs, repeats } = bench.options;
  const problems = bench.problems(bench.withVariables(15), [3, 3.5, 4]);
  const searches = await bench.measure(problems, "search");
  const rows: Cell[][] = searches.map((run) => [run.case, run.tau, run.theta, run.size, run.secondsToProof]);
  const claims: Claim[] = [];
  for (const method of EXACT_METHODS) {
    const baselines = await bench.measure(problems, method, { timeLimit: mipLimit, repeats: 1, jobs });
    const times = baselines.map(proofTime);
    const speedups = times.map(({ seconds }, at) => ratio(seconds, searches[at]!.secondsToProof));
    for (const [at, { seconds, isCutShort }] of times.entries()) {
      const shown = (value: number | null): string => (isCutShort && value ? "over " : "") + figure(value);
      rows[at]!.push(baselines[at]!.count, shown(seconds), shown(speedups[at]!));
    }
    const what = `Proof sooner than ${method} on n15, geometric mean`;
    const judged = claim(what, ["at least", 50, "times"], geometricMean(speedups), problems);
    claims.push(asLowerBound(judged, times.filter(({ isCutShort }) => isCutShort).length));
  }
  const columns = EXACT_METHODS.flatMap((method) => [`${method} count`, `${method} s`, "times sooner"]);
  return {
    claims,
    details: [
      `All run on one thread. \`search\` has the median of ${repeats}. The others run once, for up to ${mipLimit} s; ` +
        '"over" marks one that had no proof by then.',
      markdownTable(["case", "tau", "theta", "size", "proof s", ...columns], rows),
    ],
  };
};

/** Baselines that were cut short understate a ratio, so it can still meet its target, but not miss it. */
export function asLowerBound(judged: Claim, cutShort: number): Claim {
  if (cutShort === 0) return judged;
  return {
    ...judged,
    measured: `${judged.measured}, a lower bound: ${cutShort} cut short`,
    met: judged.met || undefined,
  };
}

interface Race {
  readonly baseline: Summary;
  /** Until the baseline ended by itself; `null` where it did not. */
  readonly finished: number | null;
  /** Until the search had a larger size than the baseline's last. */
  readonly passed: number | null;
}

async function race(bench: Bench, problems: readonly Problem[], baselines: readonly Summary[]): Promise<Race[]> {
  const races: Race[] = [];
  for (const [at, baseline] of baselines.entries()) {
    const stopAt = Math.floor(baseline.size ?? 0) + 1;
    const [search] = await bench.measure([problems[at]!], "search", { stopAt });
    const times = search!.runs.map(({ trace }) => trace.find(({ best }) => best >= stopAt)?.seconds);
    const isWhole = baseline.runs.every((run) => run.size !== undefined && !run.stopped);
    races.push({ baseline, finished: isWhole ? baseline.methodSeconds : null, passed: median(times) });
  }
  return races;
}

/** A baseline that did not finish has no final size or time to compare with. */
function unlessCutShort(judged: Claim, races: readonly Race[]): Claim {
  if (races.every(({ finished }) => finished !== null)) return judged;
  return { ...judged, measured: "the baseline did not finish", met: undefined };
}

export const againstHeuristics: Target = async (bench) => {
  const { dbarLimit: timeLimit, repeats } = bench.options;
  const cases = bench.withVariables(50);
  const smallest = cases.slice(0, 1).map((found) => ({ case: found, tau: 3, theta: 0.75, norm: "inf" }) as const);
  const dbar = await race(bench, smallest, await bench.measure(smallest, "dbar", { timeLimit, repeats: 1 }));
  const every = bench.problems(cases, [3]);
  const dtilde = await race(bench, every, await bench.measure(every, "dtilde", { timeLimit }));

  const sooner = dbar.map(({ finished, passed }) => ratio(finished, passed));
  const slower = dtilde.map(({ finished, passed }) => ratio(passed, finished));
  const rows = [...dbar, ...dtilde].map(({ baseline, finished, passed }) => [
    ...[baseline.case, baseline.tau, baseline.theta, baseline.method, baseline.size],
    ...[baseline.runs[0]!.stopped ?? baseline.status, finished, passed, ratio(finished, passed)],
  ]);
  const header = ["case", "tau", "theta", "baseline", "its size", "its end", "its s", "passed at s", "times sooner"];
  return {
    claims: [
      unlessCutShort(
        claim("Passes dbar's size sooner than dbar ends", ["at least", 200, "times"], least(sooner), dbar),
        dbar,
      ),
      unlessCutShort(
        claim("Time to pass dtilde's size over dtilde's, worst n50", ["at most", 3, "times"], most(slower), dtilde),
        dtilde,
      ),
    ],
    details: [
      "All run on one thread, and no time includes the final verification. To pass is to have a larger size. " +
        `\`dbar\` runs once, for up to ${timeLimit} s. A baseline that was cut short has its size so far, and no time. ` +
        `The other times are medians of ${repeats}.`,
      markdownTable(header, rows),
    ],
  };
};
