import { InputError } from "@quantile-io/core";
import { checkSeed, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { type Check, listChecks } from "./conformance/checks.js";
import type { Solver } from "./solver.js";

/** Seconds by which a solve may outlast its time limit. */
const OVERRUN = 1;

export interface ConformanceResult {
  readonly name: string;
  /**
   * - `right`: the known answer, in time.
   * - `failed`: an error, or an answer that qio's verification refuses or doubts.
   * - `wrong`: a false answer that qio would believe, or false duals, rays or warm answers.
   * - `late`: more than a second past the time limit.
   * - `unsupported`: the check needs integers or warm starts, and the adapter does not offer them.
   */
  readonly outcome: "right" | "failed" | "wrong" | "late" | "unsupported";
  /** Whether the suite allows this outcome here. Only the traps and the hard programs may fail. */
  readonly allowed: boolean;
  readonly detail?: string;
}

export interface ConformanceReport {
  /** Whether every result is allowed. */
  readonly passed: boolean;
  /** One for each check, none left out. */
  readonly results: readonly ConformanceResult[];
  /** A count of the outcomes, then a line for each fault. */
  readonly summary: string;
}

/** Runs an adapter on programs with known answers. `seed`, a whole number, chooses the random ones. Default: 0. */
export async function checkConformance(
  solver: Solver,
  options: { readonly seed?: number } = {},
): Promise<ConformanceReport> {
  warnOfUnknownOptions("checkConformance", options, ["seed"]);
  const { seed = 0 } = options;
  if (typeof solver?.solve !== "function") throw new InputError("give a solver: the awaited result of an adapter");
  checkSeed(seed);
  const results: ConformanceResult[] = [];
  for (const check of listChecks(seed)) {
    const { outcome, detail } = await judge(solver, check);
    const allowed = outcome === "right" || outcome === "unsupported" || (outcome === "failed" && check.mayFail);
    results.push({ name: check.name, outcome, allowed, ...(detail && { detail }) });
  }
  const passed = results.every(({ allowed }) => allowed);
  const counts = new Map<string, number>();
  for (const { outcome } of results) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  const tally = [...counts].map(([outcome, count]) => `${count} ${outcome}`).join(", ");
  const faults = results
    .filter(({ outcome }) => outcome !== "right" && outcome !== "unsupported")
    .map(({ name, outcome, allowed, detail }) => `  ${outcome}${allowed ? " (allowed)" : ""}: ${name}: ${detail}`);
  const summary = [`${solver.name} ${passed ? "passes" : "does not pass"}: ${tally}`, ...faults].join("\n");
  return { passed, results, summary };
}

type Verdict = Pick<ConformanceResult, "outcome" | "detail">;

async function judge(solver: Solver, check: Check): Promise<Verdict> {
  if (check.needs && !solver[check.needs]) return { outcome: "unsupported", detail: `needs \`${check.needs}\`` };
  const allowedMs = 1000 * (check.timeLimit + OVERRUN);
  const late: Verdict = {
    outcome: "late",
    detail: `still running ${OVERRUN} s after its limit of ${check.timeLimit} s`,
  };
  const began = performance.now();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const verdict = await Promise.race([
    new Promise<Verdict>((resolve) => {
      timer = setTimeout(resolve, allowedMs, late);
    }),
    check.run(solver).then(
      (fault): Verdict => (fault ? { outcome: "wrong", detail: fault } : { outcome: "right" }),
      (error: unknown): Verdict => ({ outcome: "failed", detail: error instanceof Error ? error.message : `${error}` }),
    ),
  ]);
  clearTimeout(timer);
  // A solver that holds the thread also holds back the timer.
  return verdict.outcome !== "wrong" && performance.now() - began > allowedMs ? late : verdict;
}
