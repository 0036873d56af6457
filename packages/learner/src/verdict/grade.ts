// The verdict before any diagnosis: how near the fit comes, and whether a plain baseline comes nearer.

import type { Verdict } from "@quantile-io/core";
import { NO_STEP } from "../decisions.js";
import { isClear } from "../validation/compare.js";
import type { Mark, Marks, Measure } from "./marks.js";
import { ARBITRARY, type Entry, type Scorecard } from "./scorecard.js";
import { thresholds } from "./thresholds.js";

export interface Grade {
  readonly verdict: Verdict;
  /** Whether a row is a hit, or lies near its prediction. */
  follows(mark: Mark): boolean;
  /** The share of rows that do. */
  readonly nearShare: number;
  /** The best of the baselines that do clearly better than the fit. */
  readonly beatenBy: Entry | undefined;
  /** Whether the fit does clearly better than the typical row. */
  readonly gains: boolean;
  /** Whether arbitrary weights do about as well, so that the rows say little about the fit's. */
  readonly anyCost: boolean;
  /** The error of a prediction that knows nothing. */
  readonly far: number;
}

const misses: Measure = ({ hit }) => 1 - hit;
const missedParts: Measure = ({ credit }) => 1 - credit;

export function gradeOf(card: Scorecard, curved = false): Grade {
  if (card.isChoice) return byHits(card);
  const { fit, rivals, scale, records } = card;
  // The middle of random rows is far nearer to them than any corner is, and a curved cost can stop there. So its errors
  // must also be small beside the amounts themselves.
  const size = curved ? fit.mean(({ row }) => scale.error(records.recordOf(row), NO_STEP)) : Infinity;
  return byErrors(card, Math.min(rivals.meanError, size));
}

function byErrors(card: Scorecard, far: number): Grade {
  const { fit, rivals, scale } = card;
  const error = fit.medianError;
  const typical = card.baseline("typical");
  const follows = (mark: Mark): boolean => mark.error <= thresholds.near * far;
  const nearShare = fit.mean((mark) => Number(follows(mark)));
  const isCloser = (marks: Marks): boolean =>
    (error > thresholds.beaten * marks.medianError && error > thresholds.slight * far) ||
    (error > thresholds.farBeaten * marks.medianError && error > thresholds.caution * far);
  // Outliers are missed by every method. Rows that only the fit misses show conditions under which it is wrong.
  const missesFewer = ({ name, kind, marks }: Entry): boolean =>
    (kind === "cost" || name === "similar") && leads(marks, fit, (mark) => Number(!follows(mark)));
  const beatenBy = bestOf(card, (entry) => isCloser(entry.marks) || missesFewer(entry));

  const isFar = error > thresholds.far * far || (beatenBy !== undefined && error > thresholds.near * far);
  const poor = isFar && nearShare < thresholds.someNear;
  const isNear = nearShare >= thresholds.mostNear;
  const arbitrary = card.baseline(ARBITRARY) ?? rivals;
  // Where no cost moves any variable, there is no "far" to measure by. The rows can still gather at the one decision.
  const anyCost = scale.moves
    ? (isNear && arbitrary.meanError <= thresholds.asGood * fit.beside(arbitrary).meanError + thresholds.exact) ||
      (error < thresholds.slight / 2 && far <= 2 * error)
    : error <= thresholds.beaten * (typical?.medianError ?? 0) + thresholds.exact;
  return {
    verdict: anyCost ? "weak" : poor ? "poor" : isNear && !beatenBy ? "good" : "weak",
    follows,
    nearShare,
    beatenBy,
    gains: !typical || isClear(fit.leadOver(typical, (mark) => mark.error)),
    anyCost,
    far,
  };
}

function byHits(card: Scorecard): Grade {
  const { fit, rivals } = card;
  const typical = card.baseline("typical");
  const beatenBy = bestOf(card, ({ marks }) => leads(marks, fit, missedParts) || leads(marks, fit, misses));
  const gains = !typical || [misses, missedParts].some((loss) => isClear(fit.leadOver(typical, loss)));
  const [ofChoices, ofParts] = [misses, missedParts].map((loss) => fit.mean(loss) / rivals.mean(loss));
  const nearShare = fit.mean(({ hit }) => hit);
  const isRight = nearShare >= thresholds.mostNear;
  const isNearlyRight = gains && 1 - fit.mean(missedParts) >= thresholds.mostParts;
  const good = (isRight && ofChoices! <= thresholds.fewMisses) || (isNearlyRight && ofParts! <= thresholds.fewMisses);

  // Part credit: a plan can be nearly right without a hit, and chances can be right where the likeliest choice is not.
  const isChance = !(Math.min(ofChoices!, ofParts!) <= thresholds.manyMisses);
  const knowsChances = typical && isClear(fit.leadOver(typical, ({ logChance }) => -(logChance ?? Number.NaN)));
  return {
    verdict: good && !beatenBy ? "good" : isChance && !isRight && !knowsChances ? "poor" : "weak",
    follows: ({ hit }) => hit === 1,
    nearShare,
    beatenBy,
    gains,
    anyCost: isRight && isChance,
    far: rivals.meanError,
  };
}

const bestOf = (card: Scorecard, wins: (entry: Entry) => boolean): Entry | undefined =>
  card.ranked(card.baselines.filter((entry) => entry.name !== ARBITRARY && wins(entry)))[0];

/** Whether one share of misses is smaller than another: clearly, or by so much that it would be rash to ignore it. */
function leads(marks: Marks, others: Marks, loss: Measure): boolean {
  const lead = marks.leadOver(others, loss);
  const isLarge = lead.mean >= thresholds.largeLead && lead.mean > lead.standardError;
  return isLarge || (lead.mean >= thresholds.smallLead && isClear(lead));
}
