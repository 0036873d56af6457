// The smooth learner beside the linear fit and the best plain baseline, inside and outside the conditions that they saw.
import { type FitOptions, fit, score } from "@quantile-io/algorithms";
import { isFound, type Score } from "@quantile-io/core";
import type { Solver } from "@quantile-io/solver";
import { openSolver } from "../../backends.js";
import { markdownTable } from "../../markdown.js";
import { groupBy, median } from "../../statistics.js";
import { note } from "../../streams.js";
import { type AmountCase, drawAmounts } from "./cases.js";
import type { AmountName } from "./families.js";

const PLACES = ["inside", "outside"] as const;
/** The most rows of each place. */
const UNSEEN = 40;

export interface AmountGrid {
  /** The families with curved costs or unknown limits. */
  readonly amounts: readonly AmountName[];
  readonly solvers: readonly string[];
  readonly seeds: readonly number[];
  readonly rows?: number | undefined;
  readonly unseen: number;
  readonly timeLimit: number;
}

export interface AmountRun {
  readonly case: string;
  readonly seed: number;
  readonly solver: string;
  readonly place: (typeof PLACES)[number];
  /** Each is a mean absolute error, as a share of the true amounts' mean. */
  readonly errors: { readonly smooth: number; readonly linear: number; readonly baseline: number };
  readonly baseline: string;
  readonly verdict: string | undefined;
  readonly seconds: { readonly smooth: number; readonly linear: number };
}

export async function measureAmounts(grid: AmountGrid, caseSolver: Solver): Promise<AmountRun[]> {
  const runs: AmountRun[] = [];
  for (const seed of grid.seeds) {
    for (const name of grid.amounts) {
      const drawn = await drawAmounts(name, { ...grid, seed, unseen: Math.min(UNSEEN, grid.unseen) }, caseSolver);
      for (const solver of grid.solvers) {
        note(`${name}, seed ${seed}: curved costs and unknown limits on ${solver}`);
        const options = { ...drawn.options, solver: await openSolver(solver), timeLimit: grid.timeLimit };
        const smooth = await scored(drawn, options);
        const linear = await scored(drawn, { ...options, shape: "linear", learnLimits: undefined });
        for (const [at, place] of PLACES.entries()) {
          const amounts = drawn[place].flatMap(({ decision }) => Object.values(decision));
          const size = amounts.reduce((sum, amount) => sum + Math.abs(amount), 0) / amounts.length;
          const shareOf = (figures?: Score["fit"]): number => (figures?.error ?? Infinity) / size;
          const plain = Object.entries(smooth.scores[at]?.baselines ?? {}).filter(([own]) => own !== "arbitrary");
          const [baseline = "", figures] = plain.sort((a, b) => shareOf(a[1]) - shareOf(b[1]))[0] ?? [];
          const [own, rival] = [smooth, linear].map(({ scores }) => shareOf(scores[at]?.fit));
          runs.push({
            ...{ case: name, seed, solver, place, baseline, verdict: smooth.verdict },
            errors: { smooth: own!, linear: rival!, baseline: shareOf(figures) },
            seconds: { smooth: smooth.seconds, linear: linear.seconds },
          });
        }
      }
    }
  }
  return runs;
}

/** It has no scores where no fit was found. */
async function scored(
  drawn: AmountCase,
  options: FitOptions,
): Promise<{ scores: Score[]; seconds: number; verdict?: string | undefined }> {
  const began = performance.now();
  const result = await fit(drawn.model, drawn.observations, options);
  const seconds = (performance.now() - began) / 1000;
  if (!isFound(result)) return { scores: [], seconds };
  const scores: Score[] = [];
  for (const place of PLACES) {
    const rows = drawn[place].map(({ conditions, decision }) => ({ ...conditions, values: decision }));
    scores.push(await score(result, rows, { solver: options.solver }));
  }
  return { scores, seconds, verdict: result.quality?.verdict };
}

export function describeAmounts(runs: readonly AmountRun[]): string[] {
  if (runs.length === 0) return [];
  const rows = groupBy(runs, (run) => [run.case, run.solver, run.place].join()).map((group) => {
    const distinct = (of: (run: AmountRun) => string | undefined): string => [...new Set(group.map(of))].join(", ");
    return [
      ...[group[0]!.case, group[0]!.solver, group[0]!.place],
      ...(["smooth", "linear", "baseline"] as const).map((who) => median(group.map(({ errors }) => 100 * errors[who]))),
      ...[distinct(({ baseline }) => baseline), distinct(({ verdict }) => verdict)],
      median(group.map(({ seconds }) => seconds.smooth / seconds.linear)),
    ];
  });
  const errors = ["qio %", "linear fit %", "best baseline %"];
  return [
    "Curved costs and unknown limits. An error is the mean distance from the true amounts, as a share of their mean.",
    markdownTable(["case", "solver", "conditions", ...errors, "baseline", "verdict", "time over linear's"], rows),
  ];
}
