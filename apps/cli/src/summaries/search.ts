import { type Fit, type FoundFit, isExact, type NoFit, type StopReason } from "@quantile-io/core";
import { countOf, formatFlagValue, formatNumber, formatShare, formatTau } from "../terminal/numbers.js";
import { wrap } from "../terminal/text.js";

export const STOP_WORDS: Record<StopReason, string> = {
  "time-limit": "the time ran out (see --time-limit)",
  interrupted: "the run was interrupted",
  "solver-failure": "the solver failed on the way",
};

/** What a face method found and proved. A proof speaks of the search, never of the cost. */
export function searchInWords(fit: FoundFit): string {
  const { observations, tau, tauLowerBound, method } = fit;
  const inliers = observations.filter(({ inlier }) => inlier).length;
  const sentences: string[] = [];
  const rows = `${formatNumber(inliers)} of ${countOf(observations.length, "row")}`;
  const target =
    fit.faces === "own"
      ? "the best decision under their own limits"
      : fit.dimension === 0
        ? "one best decision"
        : "a set of equally good decisions";
  if (isExact(fit)) sentences.push(`${rows} ${inliers === 1 ? "matches" : "match"} ${target} exactly (tau = 0).`);
  else
    sentences.push(`${rows} ${inliers === 1 ? "lies" : "lie"} within ${tolerance(fit)} of ${target}, ${measure(fit)}.`);

  if (fit.autoTau && !isExact(fit)) {
    const share = `${formatShare(fit.theta)} of the rows`;
    if (method === "classical") sentences.push(`That tau is what covers ${share}.`);
    else if (fit.status === "optimal") sentences.push(`The search proved that no smaller tau does that for ${share}.`);
    else {
      const floor =
        tauLowerBound && tauLowerBound < tau ? `; none below ${formatFlagValue(tauLowerBound, "down")} can be` : "";
      // With own faces, a cost that explains more rows may win over one with a slightly smaller tau.
      const chosen = fit.faces === "own" ? "is" : "is the smallest found to be";
      sentences.push(`That tau ${chosen} enough for ${share}${floor}.`);
    }
  }
  if (fit.status !== "optimal") {
    sentences.push(
      `The search did not prove this fit the closest${fit.stopped ? `: ${STOP_WORDS[fit.stopped]}` : ""}.`,
    );
  } else if (!fit.autoTau && method !== "facets")
    sentences.push("The search proved that no fit at this tau has more limits that bind.");
  if (fit.dimension > 0 && fit.faces === "shared") {
    const remedy = fit.autoTau
      ? ""
      : `; ${hasOwnTaus(fit) ? "larger taus may narrow it" : "a larger --tau may narrow it (see qio path)"}`;
    sentences.push(`The set has ${countOf(fit.dimension, "dimension")}${remedy}.`);
  }
  if (method !== "search") sentences.push(aboutMethod(fit));
  return sentences.join(" ");
}

function aboutMethod({ method, loss, candidates }: FoundFit): string {
  if (loss !== undefined) return `The classical method minimises the summed distance, which is ${formatNumber(loss)}.`;
  if (candidates) return `Each alone, ${countOf(candidates.length, "limit")} would fit; --json lists them.`;
  return `The ${method} method maximises the count of binding limits, not their rank.`;
}

function hasOwnTaus({ observations }: Fit): boolean {
  return observations.some(({ tau }) => tau !== undefined);
}

function tolerance(fit: Fit): string {
  const { tau } = fit;
  if (tau === null) return "any tau";
  // Rounding up would overstate what a missing fit rules out.
  const shown = fit.status === "optimal" || fit.status === "feasible" ? formatTau(tau) : formatFlagValue(tau, "down");
  return hasOwnTaus(fit) ? `their own tau (at most ${shown})` : `tau = ${shown}`;
}

function measure({ norm, scale }: Fit): string {
  const how = { inf: "in every variable", 1: "summed over the variables", 2: "in a straight line" }[norm];
  return scale === "spread" ? `${how}, with each in units of its own spread` : how;
}

export function summariseNoFit(fit: NoFit): string {
  const { status, quorum, observations, wouldWork, stopped } = fit;
  const goal = `${formatNumber(quorum)} of the ${countOf(observations.length, "row")} within ${tolerance(fit)} of its best decisions`;
  const cost = fit.costLimits?.length ? "cost within the cost limits" : "cost";
  const head =
    status === "infeasible"
      ? `No fit exists: no ${cost} puts ${goal}.`
      : `No fit was found, though one may exist${stopped ? `: ${STOP_WORDS[stopped]}` : ""}. It needs a ${cost} that puts ${goal}.`;

  const remedies: string[] = [];
  if (typeof wouldWork?.tau === "number") {
    const tau = formatFlagValue(wouldWork.tau, "up");
    const change = hasOwnTaus(fit) ? `the rows' own taus, scaled so that the largest is ${tau}` : `--tau ${tau}`;
    remedies.push(`${change}, the least error found to work at this theta`);
  }
  if (wouldWork?.theta)
    remedies.push(
      `--theta ${formatFlagValue(wouldWork.theta, "down")}, the largest share of rows found to agree at this tau`,
    );
  if (!fit.autoTau && !hasOwnTaus(fit))
    remedies.push("--tau auto, which finds the smallest tau that pins one decision");
  if (status === "unknown" && fit.method !== "search") remedies.push("--method search, which is exact");
  if (remedies.length === 0) return wrap(head);
  return `${wrap(head)}\n\nTry one of these:\n${remedies.map((remedy) => wrap(remedy, "  ")).join("\n")}`;
}
