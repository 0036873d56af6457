import type { Comparison, Quality, StopReason } from "@quantile-io/core";
import { comparisonInWords } from "./comparison.js";
import { type Circumstances, type Diagnosis, doubtsOf, plainMisfit } from "./doubts.js";
import { type Grade, gradeOf } from "./grade.js";
import type { Marks } from "./marks.js";
import { ARBITRARY, type Scorecard } from "./scorecard.js";

/** What a caller who knows more of the problem can add. */
export interface Diagnoser {
  /** More that keeps a fit from being `good`, however near it comes. */
  doubts?(grade: Grade): Promise<Diagnosis[]> | Diagnosis[];
  /** What is wrong with the rows whatever the cost, where the fit misses. */
  faults?(): Diagnosis[];
  /** Why a fit misses, where no doubt accounts for it. */
  misfits?(grade: Grade): Promise<Diagnosis[]> | Diagnosis[];
}

const CUT_SHORT: Readonly<Record<StopReason, string>> = {
  "time-limit": "The fit was cut short by its time limit, so a better one may exist. Allow more with `timeLimit`.",
  interrupted: "The fit was cut short by an interruption, so a better one may exist.",
  "solver-failure": "The fit was cut short by a failure of the solver, so a better one may exist.",
};

/** The verdict where there was no time, or no answer from the solver, to compare anything. */
export function unchecked(stopped: StopReason | undefined, why?: "solver-failure"): Quality {
  const reason = why
    ? "The solver failed while the fit was being checked against the rows. Try another `solver`."
    : `The run ended before the fit could be checked against the rows.${stopped ? "" : " Allow more with `timeLimit`."}`;
  return {
    verdict: "weak",
    reasons: stopped ? [CUT_SHORT[stopped], reason] : [reason],
    causes: stopped ? ["cut-short", "unchecked"] : ["unchecked"],
  };
}

const SAME_CONDITIONS = "All rows faced the same limits, so no fit could do much better than to copy them.";

/** The verdict on a fit, and why. The card needs at least one forecast, and one guess by arbitrary weights. */
export async function judge(card: Scorecard, fit: Circumstances, diagnoser: Diagnoser = {}): Promise<Quality> {
  const grade = gradeOf(card, fit.curved);
  const { stopped, unseen, varies } = fit;
  const isShown = grade.verdict === "good" && !(stopped && varies && !unseen);
  // A search that did not end may be what misses, so the rows are not blamed for that.
  const found = await diagnose(
    card,
    grade,
    fit,
    stopped && !isShown ? { faults: diagnoser.faults, misfits: () => [] } : diagnoser,
  );

  const isExcused = stopped !== undefined || found.some(({ excuses }) => excuses);
  const count = card.fit.list.length;
  const seen = unseen ? " that it did not see" : varies ? " that it was fitted to" : "";
  const rows = `${count === 1 ? "one row" : `${count} rows`}${seen}${fit.byCluster ? ", each taken with its own cluster" : ""}`;
  const isGood = isShown && found.length === 0;
  return {
    verdict: isGood ? "good" : grade.verdict === "poor" && !isExcused ? "poor" : "weak",
    reasons: [
      ...(stopped ? [CUT_SHORT[stopped]] : []),
      isGood && !varies ? `${comparisonInWords(card, rows)} ${SAME_CONDITIONS}` : comparisonInWords(card, rows),
      ...found.map(({ reason }) => reason),
    ],
    causes: [...(stopped ? ["cut-short"] : []), ...found.flatMap(({ causes }) => causes)],
    errors: comparisonOf(card, (marks, isArbitrary) => (isArbitrary ? marks.meanError : marks.medianError)),
    ...(card.isChoice && { hits: comparisonOf(card, (marks) => marks.mean(({ hit }) => hit)) }),
    rows: count,
    unseen,
    ...card.figures,
  };
}

async function diagnose(card: Scorecard, grade: Grade, fit: Circumstances, diagnoser: Diagnoser): Promise<Diagnosis[]> {
  const plain = doubtsOf(card, grade, fit);
  if (plain.some(({ causes }) => causes.includes("few-rows"))) return plain;
  const doubts = [...plain, ...((await diagnoser.doubts?.(grade)) ?? [])];
  const replaced = doubts.flatMap(({ replaces = [] }) => replaces);
  if (doubts.length > 0 || grade.verdict === "good")
    return doubts.filter(({ causes }) => !causes.some((cause) => replaced.includes(cause)));
  return [...(diagnoser.faults?.() ?? []), ...((await diagnoser.misfits?.(grade)) ?? [plainMisfit(card, grade)])];
}

function comparisonOf(card: Scorecard, measure: (marks: Marks, isArbitrary: boolean) => number): Comparison {
  const rounded = (marks: Marks, isArbitrary = false): number => Number(measure(marks, isArbitrary).toFixed(6));
  return {
    fit: rounded(card.fit),
    arbitrary: rounded(card.baseline(ARBITRARY) ?? card.rivals, true),
    guess: rounded(card.baseline("similar") ?? card.baseline("typical") ?? card.rivals),
  };
}
