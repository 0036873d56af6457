// The reasons for doubt that need no model.

import type { StopReason } from "@quantile-io/core";
import { capitalised, median, percent } from "@quantile-io/core/internal";
import { baselineLabel } from "./baselines.js";
import type { Grade } from "./grade.js";
import { distinctAmong } from "./records.js";
import type { Scorecard } from "./scorecard.js";
import { thresholds } from "./thresholds.js";

/** A likely cause of a verdict that is not `good`, and what to try. */
export interface Diagnosis {
  readonly causes: readonly string[];
  readonly reason: string;
  /** Whether it accounts for the misses in a way that leaves the cost sound, so that the fit is not `poor`. */
  readonly excuses?: boolean;
  /** Causes that only describe the same rows less well. */
  readonly replaces?: readonly string[];
}

/** What the verdict must know of a fit, besides how it predicts. */
export interface Circumstances {
  /** Whether each row was predicted by weights that were fitted without it. */
  readonly unseen: boolean;
  /** Whether the best decision can differ from row to row, so that rows that the fit saw flatter it. */
  readonly varies: boolean;
  /** How many weights were learned. */
  readonly weights: number;
  /** What they are called. Default "weight". */
  readonly word?: string | undefined;
  /** Whether the cost differs from row to row. Then the fit claims to know why decisions differ, and must show it. */
  readonly costVaries?: boolean | undefined;
  readonly curved?: boolean | undefined;
  readonly stopped?: StopReason | undefined;
  /** The share of the rows that it saw which the fit explains. */
  readonly explained?: number | undefined;
  /** The share of the rows that follow a second cost. */
  readonly secondCluster?: number | undefined;
  /** Whether each row was predicted by its own cluster, which only its decision tells. */
  readonly byCluster?: boolean | undefined;
  /** How many rows were left out of the comparison, since they leave nothing to decide. */
  readonly idle?: number | undefined;
}

/** Those that keep a fit from being `good`, however near it comes. */
export function doubtsOf(card: Scorecard, grade: Grade, fit: Circumstances): Diagnosis[] {
  const few = fewRows(card, grade, fit);
  if (few) return [few];
  return [anyCost(grade, fit) ?? noGain(card, grade, fit) ?? gaps(card, grade), secondCluster(fit)].filter(
    (found) => found !== undefined,
  );
}

function fewRows(
  { records, fit: marks, isChoice }: Scorecard,
  grade: Grade,
  fit: Circumstances,
): Diagnosis | undefined {
  const found = (reason: string): Diagnosis => ({ causes: ["few-rows"], reason });
  const rows = marks.list.map(({ row }) => row);
  const { counts } = records.design;
  const all = [...counts.keys()].filter((row) => counts[row]! > 0);
  const distinct = distinctAmong(records, fit.idle ? rows : all, thresholds.rows);
  if (distinct < thresholds.rows) {
    const few = distinct === 1 ? "one row is" : `${distinct} rows are`;
    const copied = all.some((row) => counts[row]! > 1) || all.length > distinct;
    const why = fit.idle ? "The other rows leave nothing to decide, and " : copied ? "Copies count once, and " : "";
    const sentence = `${why}${few} too few to tell an aim from chance. Add more${why && " that differ"}.`;
    return found(capitalised(sentence));
  }

  if (grade.verdict === "good") {
    // Exact decisions may recur. Noisy ones do so only by being copied, as from a meter that is stuck.
    const followers = marks.list.filter(grade.follows);
    const isNoisy = !isChoice && followers.every(({ error }) => error > thresholds.exact);
    const rows = followers.map(({ row }) => row);
    const different = distinctAmong(records, rows, thresholds.rows);
    if (isNoisy && different < Math.min(thresholds.rows, rows.reduce((sum, row) => sum + counts[row]!, 0) / 2)) {
      return found(
        `The rows that follow the fit are copies of only ${different}. Check whether they were really made.`,
      );
    }
    const needed = thresholds.choicesPerWeight * fit.weights;
    if (!isChoice || fit.unseen || !fit.varies || distinctAmong(records, all, needed) >= needed) return undefined;
    return found(`${fit.weights} weights can be made to suit so few choices, whatever they are. Add rows.`);
  }

  const { explained = 0 } = fit;
  const count = distinctAmong(records, all, ROWS_PER_WEIGHT * fit.weights);
  const overfitted = explained - grade.nearShare > thresholds.near && count < ROWS_PER_WEIGHT * fit.weights;
  if (!fit.unseen || fit.curved || grade.beatenBy || !overfitted) return undefined;
  return found(
    `It explains ${percent(explained)} of the rows that it saw, so ${count} rows may be too few for ${fit.weights} weights. Add rows, or say what you know with \`costLimits\`.`,
  );
}

/** With more, too few rows are not why a fit misses. */
const ROWS_PER_WEIGHT = 10;

function anyCost({ anyCost }: Grade, { word = "weight" }: Circumstances): Diagnosis | undefined {
  if (!anyCost) return undefined;
  return {
    causes: ["any-cost"],
    reason: `Arbitrary ${word}s give nearly the same decisions, so the rows say little about the fitted ones. Rows under other conditions would say more.`,
  };
}

function noGain(card: Scorecard, { verdict, gains }: Grade, fit: Circumstances): Diagnosis | undefined {
  const typical = card.baseline("typical");
  const isSlight = fit.curved && typical && card.fit.medianError > thresholds.curvedGain * typical.medianError;
  if (verdict !== "good" || !(fit.curved || fit.costVaries) || (gains && !isSlight)) return undefined;
  return {
    causes: ["no-gain"],
    reason:
      "The fit does little better than the typical row, so it does not show why decisions differ. Rows under more varied conditions would say more.",
  };
}

/** One side of a 95% interval, in standard errors. */
const FEWER = 1.64;

/** A row is easy to match where only its dull variables were observed, so the fuller rows must follow the fit too. */
function gaps({ fit, records }: Scorecard, { verdict, follows }: Grade): Diagnosis | undefined {
  if (verdict !== "good") return undefined;
  const blanks = fit.list.map(({ row }) => records.recordOf(row).values.filter(Number.isNaN).length);
  const usual = median(blanks);
  const fuller = fit.list.filter((_, k) => blanks[k]! < usual);
  const share = fuller.filter(follows).length / fuller.length;
  const { mostNear, someNear } = thresholds;
  const standardError = Math.sqrt((mostNear * (1 - mostNear)) / fuller.length);
  if (!(share < Math.min(someNear, mostNear - FEWER * standardError))) return undefined;
  return {
    causes: ["gaps"],
    reason: `It does well only where cells are empty. Of the ${fuller.length} fuller rows, ${percent(share)} follow it.`,
  };
}

function secondCluster({ secondCluster = 0, word = "weight" }: Circumstances): Diagnosis | undefined {
  if (secondCluster < thresholds.cluster) return undefined;
  return {
    causes: ["two-camps"],
    reason: `The rows fall into two clusters or more. About ${percent(secondCluster)} form a second, and one set of ${word}s cannot suit both. Try \`clusters: auto\`.`,
  };
}

/** Why a fit misses, as far as the scorecard alone can say. */
export function plainMisfit({ isChoice }: Scorecard, { beatenBy, nearShare }: Grade): Diagnosis {
  if (beatenBy?.kind === "cost") {
    return {
      causes: ["beaten"],
      reason: `Predict with ${baselineLabel(beatenBy.name)} for now, since what the fit adds to it does harm. More rows, or \`costLimits\`, may mend that.`,
    };
  }
  const follow = nearShare > 0 ? `Only ${percent(nearShare)} of the rows lie` : "No row lies";
  return {
    causes: ["scattered"],
    reason: isChoice
      ? "Much of the choosing follows something that the table does not hold."
      : `${follow} near the best decision, and rows differ widely from each other, so they may not share one aim.`,
  };
}
