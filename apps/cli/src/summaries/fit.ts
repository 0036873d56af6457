import { bindingLimits, checkObjective, compareClusters } from "@quantile-io/algorithms";
import type { Fit, FoundFit } from "@quantile-io/core";
import { costRanges } from "@quantile-io/geometry";
import type { Solver } from "@quantile-io/solver";
import { summariseBinding } from "./binding-limits.js";
import { summariseClusters } from "./clusters.js";
import { costAndDecision, shortlistOf } from "./cost-and-decision.js";
import { farthestRows } from "./farthest-rows.js";
import { learningInWords } from "./learning.js";
import { searchInWords, summariseNoFit } from "./search.js";
import { summariseTrust } from "./stability.js";
import { paragraph, verdictInWords } from "./verdict.js";

const MOST_LINES = 30;
/** In seconds, for each of the things that a summary works out. `qio costs` takes longer over them. */
const TIME_LIMIT = 1;
/** Beyond this many variables, merely setting those up takes longer than that. */
const MOST_VARIABLES = 5000;

/** How many of each thing to list. */
interface Detail {
  readonly names: number;
  readonly rows: number;
  readonly limits: number;
  readonly stability: boolean;
}

/** The fullest first. */
const DETAILS: readonly Detail[] = [
  { names: 12, rows: 4, limits: 8, stability: true },
  { names: 10, rows: 3, limits: 8, stability: false },
  { names: 8, rows: 2, limits: 6, stability: false },
  { names: 6, rows: 2, limits: 4, stability: false },
  { names: 5, rows: 0, limits: 4, stability: false },
  { names: 3, rows: 0, limits: 2, stability: false },
  { names: 3, rows: 0, limits: 0, stability: false },
];

/** A fit on one screen, with its verdict first, for a reader who does not know the method. */
export async function summariseFit(fit: Fit, solver: Solver): Promise<string> {
  if (!("cost" in fit)) return summariseNoFit(fit);
  const verdict = fit.quality ? paragraph(verdictInWords(fit.quality)) : "";
  const method = paragraph(fit.learner ? learningInWords(fit, fit.learner) : [searchInWords(fit)]);
  const body = await ((fit.clusters?.length ?? 0) > 1 ? severalCosts(fit, solver) : oneCost(fit, solver));
  let text = "";
  for (const detail of DETAILS) {
    text = [verdict, method, ...body(detail)].filter((section) => section !== "").join("\n\n");
    if (text.split("\n").length <= MOST_LINES) break;
  }
  return text;
}

async function oneCost(fit: FoundFit, solver: Solver): Promise<(detail: Detail) => string[]> {
  const shortlist = shortlistOf(fit);
  const options = { solver, timeLimit: TIME_LIMIT };
  const affordable = fit.model.variables.length <= MOST_VARIABLES;
  const ranges = affordable ? await costRanges(fit, { ...options, names: shortlist.names }) : undefined;
  const objective = affordable ? await checkObjective(fit, options) : null;
  // Which option is at 0 or 1 says nothing that the choices themselves do not.
  const limits = fit.terms && fit.quality?.hits ? [] : bindingLimits(fit);
  return (detail) => [
    costAndDecision(fit, shortlist, ranges, detail.names),
    objective ? paragraph([objective.explanation]) : "",
    detail.limits > 0 ? summariseBinding(fit, limits, detail.limits) : "",
    farthestRows(fit, detail.rows),
    detail.stability && !fit.learner && fit.quality?.verdict !== "poor" ? summariseTrust(fit) : "",
  ];
}

async function severalCosts(fit: FoundFit, solver: Solver): Promise<(detail: Detail) => string[]> {
  const comparison = await compareClusters(fit, { solver, timeLimit: 2 * TIME_LIMIT });
  return (detail) => [summariseClusters(fit, comparison, detail.names), farthestRows(fit, detail.rows)];
}
