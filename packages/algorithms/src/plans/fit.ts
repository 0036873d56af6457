// Plans of many 0s and 1s: the learner's fit, or the entropy candidate's, whichever suits held-out rows.

import { type ByName, type Fit, isFound } from "@quantile-io/core";
import { sparseOf, sumOf, vectorOf } from "@quantile-io/core/internal";
import { isClearGain, type Match, matchOf } from "@quantile-io/learner/internal";
import { LINEAR_SHARE } from "../curved/shape.js";
import type { Run } from "../problem/run.js";
import { costVaries } from "./applies.js";
import type { EntropyFit } from "./entropy-fit.js";

/** The learner's fit stands where it predicts this share of the rows whole. */
const OFTEN_WHOLE = 0.5;
/** A row with this overlap is nearly right. Under a fixed cost the learner is quicker, so less is asked before it is tried. */
const NEARLY_RIGHT = { varying: 0.9, fixed: 0.8 };
/** The rows look exact where half are nearly right, or else this share of theta. */
const OF_THETA = 0.7;
/** Of the time that is left, all but what the verdict needs. */
const ENTROPY_SHARE = 0.9;

interface Decided {
  readonly row: number;
  readonly decision: ByName | null;
}

/**
 * The learner, which `fitLinear` runs, is exact on rows that are optima of one cost, and slow on all others. So it goes
 * first where a pilot finds the rows nearly exact, and each candidate is tried only where the other leaves a doubt.
 */
export async function fitPlans(run: Run, fitLinear: (run: Run) => Promise<Fit>): Promise<Fit> {
  const own = run.fork();
  const tryEntropy = async (): Promise<EntropyFit | undefined> => {
    const { fitEntropy } = await import("./entropy-fit.js");
    const folds = own.design.times || !run.heldOut?.folds.length ? undefined : run.heldOut.folds;
    return own.withShare(ENTROPY_SHARE, () => fitEntropy(own, folds));
  };
  if (lookExact(run, await (await import("./pilot.js")).pilotOverlaps(run))) {
    const linear = await fitLinear(run);
    const isSettled = run.clock.stopped || (isFound(linear) && (linear.quality?.hits?.fit ?? 0) >= OFTEN_WHOLE);
    return isSettled ? linear : better(run, linear, await tryEntropy());
  }
  const entropy = await tryEntropy();
  if (!entropy) return fitLinear(run);
  const overlaps = matchesOf(run, entropy.heldOut.forecasts).map(({ credit }) => credit);
  const mayBeExact = lookExact(run, overlaps) || explainedIn(run, entropy.fit) >= run.settings.theta;
  if (run.clock.stopped || !mayBeExact) return entropy.judged();
  return better(run, await run.withShare(LINEAR_SHARE, () => fitLinear(run)), entropy);
}

function lookExact({ settings }: Run, overlaps: readonly number[]): boolean {
  const nearlyRight = overlaps.filter((overlap) => overlap >= NEARLY_RIGHT[costVaries(settings) ? "varying" : "fixed"]);
  return nearlyRight.length > 0 && nearlyRight.length >= Math.min(0.5, OF_THETA * settings.theta) * overlaps.length;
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
  return explained / sumOf(counts);
}

/** A cost for which most rows are optimal must be clearly beaten. Otherwise chances say more, unless they are clearly worse. */
async function better(run: Run, linear: Fit, entropy: EntropyFit | undefined): Promise<Fit> {
  if (!entropy?.heldOut.forecasts.length) return linear;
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
