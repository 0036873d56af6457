// Plans of many 0s and 1s: the learner's fit, or the entropy candidate's, whichever suits held-out rows.
import { type ByName, type Fit, isFound } from "@quantile-io/core";
import { median, sparseOf, vectorOf } from "@quantile-io/core/internal";
import { isClearGain, type Match, matchOf } from "@quantile-io/learner/internal";
import { LINEAR_SHARE } from "../curved/shape.js";
import type { Run } from "../problem/run.js";
import type { EntropyFit } from "./entropy-fit.js";

/** From so many variables on, the learner is slow and seldom right, so it goes second. */
const MANY_VARIABLES = 50;
/** The learner's fit stands where it predicts this share of the rows whole. */
const OFTEN_WHOLE = 0.5;
/** The rows may be exact optima where the entropy candidate gets this share of those that it saw whole, or this overlap. */
const NEARLY_EXACT = { hits: 0.2, overlap: 0.85 };

interface Decided {
  readonly row: number;
  readonly decision: ByName | null;
}

/** `fitLinear` makes the learner's fit. The smooth learner is loaded only where it is tried. */
export async function fitPlans(run: Run, fitLinear: (run: Run) => Promise<Fit>): Promise<Fit> {
  const own = run.fork();
  const tryEntropy = async (share: number): Promise<EntropyFit | undefined> => {
    const { fitEntropy } = await import("./entropy-fit.js");
    const folds = own.design.times || !run.heldOut?.folds.length ? undefined : run.heldOut.folds;
    return own.withShare(share, () => fitEntropy(own, folds));
  };
  if (run.model.variables.length >= MANY_VARIABLES) {
    const entropy = await tryEntropy(LINEAR_SHARE);
    if (entropy && (run.clock.stopped || !isNearlyExact(run, entropy))) return entropy.judged();
    return better(run, await run.withShare(entropy ? LINEAR_SHARE : 1, () => fitLinear(run)), entropy);
  }
  const linear = await run.withShare(LINEAR_SHARE, () => fitLinear(run));
  const isSettled = run.clock.stopped || (isFound(linear) && (linear.quality?.hits?.fit ?? 0) >= OFTEN_WHOLE);
  return isSettled ? linear : better(run, linear, await tryEntropy(LINEAR_SHARE));
}

function matchesOf({ model, observations }: Run, decided: readonly Decided[]): (Match & { row: number })[] {
  const listed = (values: Parameters<typeof vectorOf>[1]) => sparseOf(vectorOf(model, values));
  return decided.map(({ row, decision }) => ({
    row,
    ...matchOf(listed(observations[row]!.values), decision && listed(decision), model.variables.length),
  }));
}

/** Of the decisions, the share that a fit explains. */
function explainedIn({ design: { counts } }: Run, fit: Fit): number {
  if (!isFound(fit)) return 0;
  const explained = fit.observations.reduce((sum, { explained }, k) => sum + (explained ? counts[k]! : 0), 0);
  return explained / counts.reduce((sum, count) => sum + count);
}

function isNearlyExact(run: Run, { fit, heldOut }: EntropyFit): boolean {
  const overlap = median(Float64Array.from(matchesOf(run, heldOut.forecasts), ({ credit }) => credit));
  return overlap >= NEARLY_EXACT.overlap || explainedIn(run, fit) >= NEARLY_EXACT.hits;
}

/** A cost for which most rows are optimal must be clearly beaten. Otherwise chances say more, unless they are clearly worse. */
async function better(run: Run, linear: Fit, entropy: EntropyFit | undefined): Promise<Fit> {
  if (!entropy) return linear;
  const { forecasts } = entropy.heldOut;
  const { rivalForecasts } = await import("../curved/rival.js");
  const rows = forecasts.map(({ row }) => row);
  const [own, rival] = [
    matchesOf(run, forecasts),
    matchesOf(run, await rivalForecasts(run, linear, rows, run.heldOut)),
  ];
  const leads = (one: typeof own, other: typeof own, measure: "credit" | "hit"): boolean => {
    const errors = (matches: typeof own) => matches.map((match) => ({ row: match.row, error: 1 - match[measure] }));
    return isClearGain(errors(one), errors(other), run.design);
  };
  const stands =
    leads(rival, own, "hit") ||
    (explainedIn(run, linear) >= OFTEN_WHOLE ? !leads(own, rival, "credit") : leads(rival, own, "credit"));
  return stands ? linear : entropy.judged();
}
