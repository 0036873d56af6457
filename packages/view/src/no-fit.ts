import type { NoFit } from "@quantile-io/core";
import { costWord } from "@quantile-io/core/internal";
import { countOf, formatFlagValue, formatNumber } from "./words/numbers.js";
import { type Sentence, STOP_WORDS, sentencesOf } from "./words/sentences.js";
import { hasOwnTaus } from "./words/tolerance.js";

export interface Failure {
  readonly headline: Sentence;
  readonly reason: Sentence;
  readonly remedies: readonly Sentence[];
}

/** Why there is no fit, and what to try. */
export function failureOf(fit: NoFit): Failure {
  const { status, quorum, observations, stopped } = fit;
  const goal = `${formatNumber(quorum)} of the ${countOf(observations.length, "row")} ${nearness(fit)} its best decisions`;
  const costs = `set of ${costWord(fit.model)}s${fit.costLimits?.length ? " within the given limits" : ""}`;
  const remedies = remediesFor(fit);
  if (status === "infeasible") return { headline: "No fit exists.", reason: `No ${costs} puts ${goal}.`, remedies };
  return {
    headline: `No fit was found, though one may exist${stopped ? `: ${STOP_WORDS[stopped]}` : ""}.`,
    reason: `It needs a ${costs} that puts ${goal}.`,
    remedies,
  };
}

function nearness(fit: NoFit): string {
  if (fit.tau === null) return "near";
  // Rounding up would overstate what a missing fit rules out.
  const tau = formatFlagValue(fit.tau, "down");
  return `within ${hasOwnTaus(fit) ? `their own tolerance (at most ${tau})` : tau} of`;
}

function remediesFor(fit: NoFit): Sentence[] {
  const { wouldWork, autoTau, status, method, stopped } = fit;
  const ownTaus = hasOwnTaus(fit);
  const tau = typeof wouldWork?.tau === "number" && formatFlagValue(wouldWork.tau, "up");
  const theta = wouldWork?.theta ? formatFlagValue(wouldWork.theta, "down") : undefined;
  return sentencesOf(
    tau &&
      (ownTaus
        ? `Allow more error: scale the rows' own tolerances so that the largest is ${tau}.`
        : `Allow more error with \`tau: ${tau}\`, the least that was found to work.`),
    theta && `Ask fewer rows to agree with \`theta: ${theta}\`, the largest share that was found to work.`,
    !autoTau && !ownTaus && "Use `tau: auto`, which finds the smallest tolerance that pins one decision.",
    stopped === "time-limit" && "Allow more time with `timeLimit`.",
    status === "unknown" && method !== "search" && "Use `method: search`, which is exact.",
  );
}
