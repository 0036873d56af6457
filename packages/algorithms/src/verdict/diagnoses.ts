// The likely causes of a verdict that only the model can show, and what to try for each.

import type { FoundFit } from "@quantile-io/core";
import { costWord, listed } from "@quantile-io/core/internal";
import {
  baselineLabel,
  type Diagnoser,
  type Diagnosis,
  type Grade,
  plainMisfit,
  type Scorecard,
  thresholds,
} from "@quantile-io/learner/internal";
import { isPlainChoice } from "../problem/offers.js";
import { drift } from "./drift.js";
import { brokenLimits, plainestMiss } from "./examples.js";
import { conditionsVary, type Solving } from "./forecasts.js";
import type { IdleRows } from "./idle.js";
import type { OtherCosts } from "./other-costs.js";
import type { ModelRecords } from "./records.js";
import { limitsToLearn } from "./suspected-limits.js";
import { tiedVariables } from "./tie.js";
import { leak, nearCopies } from "./too-easy.js";

interface Evidence extends Solving {
  readonly fit: FoundFit;
  readonly card: Scorecard;
  readonly records: ModelRecords;
  readonly others: OtherCosts;
  readonly idle: IdleRows | undefined;
  /** The baselines that there was no time for. */
  readonly unfinished: readonly string[];
}

export function diagnoser(evidence: Evidence): Diagnoser {
  return {
    doubts: (grade) =>
      [
        change(evidence, grade),
        tie(evidence, grade) ?? manyOptima(evidence, grade),
        uncompared(evidence, grade),
        grade.verdict === "good"
          ? (leak(evidence.fit, evidence.card) ?? nearCopies(evidence.fit, evidence.card))
          : undefined,
      ].filter((found) => found !== undefined),
    faults: () => broken(evidence),
    misfits: async (grade) => [await misfit(evidence, grade)],
  };
}

/** Whether the misses are steady, and the conditions tell what they will be. */
const followsConditions = (card: Scorecard, grade: Grade): boolean =>
  grade.beatenBy?.name === "similar" && !card.isChoice && gathers(card, grade);

/** A table may be sorted by its conditions, so rows that are idle, or missed for those, say nothing of time. */
function change({ fit, card, records: { design }, idle }: Evidence, grade: Grade): Diagnosis | undefined {
  if (followsConditions(card, grade)) return undefined;
  return drift(fit, { ...design, counts: design.counts.map((count, row) => (idle?.includes(row) ? 0 : count)) });
}

function tie({ fit, card, records, others }: Evidence, grade: Grade): Diagnosis | undefined {
  const varies = conditionsVary(fit);
  // Where similar rows say what part of the edge is taken, the cost is curved along it, and not level.
  if (card.isChoice || fit.curved || (varies && grade.verdict === "good") || followsConditions(card, grade))
    return undefined;
  const varying = tiedVariables(card, records, others);
  if (!varying) return undefined;
  return {
    causes: ["tie"],
    reason: `The rows are spread along one edge of the limits, on which ${varying} can change. That is a tie: these decisions are equally good, so no ${costWord(fit.model)} says which is made.`,
    excuses: true,
    // Rows along an edge can be cut into groups, but they are no clusters.
    replaces: ["two-camps"],
  };
}

/** A given tau can leave a whole face optimal. `predict` then answers with one corner of it. */
function manyOptima({ fit, card, records }: Evidence, { verdict }: Grade): Diagnosis | undefined {
  if (verdict === "good" || fit.faces !== "shared" || fit.dimension === 0 || fit.learner || fit.autoTau)
    return undefined;
  const nearest = records.decisionOf(fit.decision);
  const limit = thresholds.near * card.rivals.meanError;
  const near = card.fit.mean(({ row }) => Number(card.scale.error(records.recordOf(row), nearest) <= limit));
  return {
    causes: ["many-optima"],
    reason: `The fitted ${costWord(fit.model)}s leave many decisions equally good, and do not say which of them is made. Try \`tau: auto\`.`,
    excuses: near >= thresholds.mostNear,
  };
}

function uncompared({ fit, unfinished }: Evidence, { verdict }: Grade): Diagnosis | undefined {
  if (verdict !== "good" || unfinished.length === 0 || !conditionsVary(fit)) return undefined;
  return {
    causes: ["unchecked"],
    reason: `The run ended before the fit could be compared with ${listed(unfinished.map(baselineLabel), 2)}. Allow more with \`timeLimit\`.`,
  };
}

function broken({ fit, card }: Evidence): Diagnosis[] {
  const limits = brokenLimits(fit, card);
  const reason = `Most rows break ${limits}, so they were not chosen within these limits. Check the limits and their units.`;
  return limits ? [{ causes: ["broken-limits"], reason }] : [];
}

async function misfit(evidence: Evidence, grade: Grade): Promise<Diagnosis> {
  const { fit, card } = evidence;
  const word = costWord(fit.model);
  const plain = plainMisfit(card, grade);
  if (grade.beatenBy?.kind === "cost") return plain;

  const beaten = grade.beatenBy !== undefined;
  const biased = isBiased(card);
  if (beaten && card.isChoice && isPlainChoice(fit.model) && fit.terms) return unevenEffects(fit);
  if (card.isChoice ? beaten : gathers(card, grade) && (beaten || biased)) {
    const miss = card.isChoice ? undefined : await plainestMiss(fit, card, evidence);
    const bend = word === "cost" ? "costs more" : "earns less";
    const reason = fit.curved
      ? `The rows gather where the curved ${word} does not put them${miss ? `: ${miss}` : ""}. The model may lack a limit that holds them there.`
      : `The rows gather where no fixed ${word} per unit would put them${miss ? `: ${miss}` : ""}. Either the model lacks a limit that holds them there, or the ${word} is not linear, as when each further unit ${bend}. Add that limit, or ${fit.integer ? "split such variables into steps" : "try `shape: curved`"}.`;
    const remedy = card.isChoice ? undefined : limitsToLearn(fit, card);
    return { causes: ["missing-limit", "not-linear"], reason: remedy ? `${reason} ${remedy}` : reason };
  }

  const miss = !card.isChoice && biased && !brokenLimits(fit, card) && (await plainestMiss(fit, card, evidence));
  const more = [
    card.isChoice && fit.learner?.loss === "logit" && "Read the weights as an average taste.",
    !fit.clusters && !fit.tastes && "If they come from different people or times, try `clusters: auto` or `groupBy`.",
    miss && `Also, ${miss}, as if a limit were missing or the ${word} not linear.`,
    !card.isChoice && limitsToLearn(fit, card),
  ];
  return { ...plain, reason: [plain.reason, ...more].filter(Boolean).join(" ") };
}

/** A choice among options has no limit to lack. */
function unevenEffects({ terms, curves, clusters, personColumn }: FoundFit): Diagnosis {
  const remedies = [
    terms!.attributes.length > 0 && !curves && !clusters && "`curves: auto`",
    "more `features`",
    personColumn === undefined && !clusters && "`personColumn` if people chose more than once",
  ];
  const advice = remedies.filter(Boolean).join(", or ");
  const reason = `Similar rows choose alike in ways that the weights miss. An effect may bend, or differ between people. Try ${advice}.`;
  return { causes: ["not-linear"], reason };
}

/** The least typical error of a baseline that copies rows, which is about the rows' scatter. */
function scatterOf({ baselines }: Scorecard): number {
  return Math.min(...baselines.filter(({ kind }) => kind === "rows").map(({ marks }) => marks.medianError));
}

/** Rows that are all over the region also favour a guess at their middle, but do not gather there. */
const gathers = (card: Scorecard, { far }: Grade): boolean => scatterOf(card) <= thresholds.gathered * far;

/** Whether the rows lie to one side of their predictions, so that the fit's error adds a bias to their scatter. */
function isBiased(card: Scorecard): boolean {
  return card.fit.medianError ** 2 - scatterOf(card) ** 2 > (thresholds.near * card.rivals.meanError) ** 2;
}
