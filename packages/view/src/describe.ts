import type { Fit } from "@quantile-io/core";
import { Clock, checkArgument, checkTimeLimit, refuseUnknownOptions } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import { measureCosts } from "./costs/measure.js";
import { leadingNames, mediansOf } from "./costs/names.js";
import { limitsOf } from "./found/limits.js";
import { verdictInWords } from "./found/trust.js";
import { leadOf } from "./lead.js";
import { viewOf } from "./view.js";

export interface DescribeOptions {
  readonly solver: Solver;
  /** In seconds, for the ranges on which the sentences rest. Default 5. */
  readonly timeLimit?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

const TIME_LIMIT = 5;
const MOST_NAMES = 12;

/** A fit in a few plain paragraphs, the most important first. Their wording may change between releases. */
export async function describeFit(fit: Fit, options: DescribeOptions): Promise<string[]> {
  checkArgument("describeFit", "fit", fit, "a fit");
  refuseUnknownOptions("describeFit", options, ["solver", "timeLimit", "signal"]);
  checkSolver(options?.solver);
  checkTimeLimit(options.timeLimit);
  const view = viewOf(fit);
  if (view.kind === "none") return [`${view.headline} ${view.reason}`, ...view.remedies];
  const { solver, timeLimit = TIME_LIMIT, signal } = options;
  const names = leadingNames(view.fit, mediansOf(view.fit), MOST_NAMES);
  const costs = await measureCosts(view.fit, { solver, names, clock: new Clock(timeLimit, signal) });
  const paragraphs = [
    view.cutShort,
    verdictInWords(view.fit),
    leadOf(view, costs, view.shows.limits ? limitsOf(view.fit) : undefined),
    view.shows.account ? view.account.sentences : [],
    ...view.parts.map(({ sentences = [] }) => sentences),
    view.shows.rows ? view.outliers.sentences : [],
  ];
  return paragraphs.filter((sentences) => sentences.length > 0).map((sentences) => sentences.join(" "));
}
