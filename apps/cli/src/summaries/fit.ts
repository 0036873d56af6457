import { type Fit, InputError, isFound, SolverError } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import {
  type Costs,
  type FoundView,
  leadingNames,
  leadOf,
  limitsOf,
  measureCosts,
  mediansOf,
  verdictInWords,
  viewOf,
} from "@quantile-io/view/internal";
import { paragraph } from "../terminal/text.js";
import { summariseBinding } from "./binding-limits.js";
import { summariseClusters } from "./clusters.js";
import { costAndDecision } from "./cost-and-decision.js";
import { farthestRows } from "./farthest-rows.js";
import { summariseNoFit } from "./no-fit.js";
import { summarisePart } from "./part.js";
import { summariseTrust } from "./stability.js";

const MOST_LINES = 30;
/** In seconds, for the ranges and the check of the objective. `qio costs` takes longer over them. */
const TIME_LIMIT = 2.5;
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
  { names: 6, rows: 1, limits: 4, stability: false },
  { names: 5, rows: 0, limits: 4, stability: false },
  { names: 3, rows: 0, limits: 2, stability: false },
  { names: 3, rows: 0, limits: 0, stability: false },
];

/** A fit on one screen, with what matters most first, for a reader who does not know the method. */
export async function summariseFit(given: Fit, solver: Solver): Promise<string> {
  if (!isFound(given)) return summariseNoFit(given);
  const view = viewOf(given);
  const { fit, shows } = view;
  const medians = fit.terms ? {} : mediansOf(fit);
  const names = leadingNames(fit, medians, DETAILS[0]!.names);
  const costs = await affordableCosts(view, names, solver);
  const limits = shows.limits ? limitsOf(fit) : undefined;
  const top = [
    view.cutShort,
    verdictInWords(fit),
    leadOf(view, costs, limits),
    shows.account ? view.account.sentences : [],
  ];
  const stability = shows.stability && fit.quality?.verdict !== "poor";

  const costSections = (most: number): (string | null | undefined)[] =>
    costs?.kind === "clusters"
      ? [summariseClusters(fit, costs.comparison, most)]
      : [
          costAndDecision(fit, { names, medians }, costs?.ranges, most),
          costs?.objective && paragraph([costs.objective.explanation]),
        ];
  let text = "";
  for (const detail of DETAILS) {
    const sections = [
      ...top.map((sentences) => paragraph(sentences)),
      ...(shows.cost ? costSections(detail.names) : []),
      ...view.parts.map((part) => summarisePart(part, detail.names)),
      limits && detail.limits > 0 && summariseBinding(fit, limits, detail.limits),
      shows.rows && farthestRows(view, detail.rows),
      stability && detail.stability && summariseTrust(fit),
    ];
    text = sections.filter(Boolean).join("\n\n");
    if (text.split("\n").length <= MOST_LINES) break;
  }
  return text;
}

/** Where the ranges cannot be had, the summary goes without them, since the fit itself is sound. */
async function affordableCosts(
  { fit, kind, shows }: FoundView,
  names: readonly string[],
  solver: Solver,
): Promise<Costs | undefined> {
  if (!shows.cost || (kind !== "clusters" && fit.model.variables.length > MOST_VARIABLES)) return undefined;
  try {
    return await measureCosts(fit, { solver, names, clock: new Clock(TIME_LIMIT) });
  } catch (error) {
    if (error instanceof SolverError || error instanceof InputError) return undefined;
    throw error;
  }
}
