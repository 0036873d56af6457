import type { Comparison, FoundFit, Quality, Verdict } from "@quantile-io/core";
import { costWord, figure, percent } from "@quantile-io/core/internal";
import { thresholds } from "./constants.js";

/** What was measured of a fit. */
export interface Measures {
  readonly errors: Comparison;
  readonly hits: Comparison | undefined;
  readonly rows: number;
  readonly unseen: boolean;
  /** Whether the best decision differs from row to row, so that rows that the fit saw flatter it. */
  readonly varies: boolean;
  /** The share of rows that lie near their prediction. */
  readonly following: number;
  /** The smaller one's share, where there are two camps. */
  readonly camp: number | undefined;
  /** Examples for the reasons, which are worked out only where there is something to explain. */
  plainestMiss(): string | undefined;
  brokenLimits(): string | undefined;
}

interface Grade {
  readonly verdict: Verdict;
  /** Whether the plain guess does clearly better. */
  readonly beaten: boolean;
  readonly sentence: string;
}

type Diagnosis = readonly [causes: readonly string[], reason: string];

/** The verdict on a fit, and why. */
export function judge(fit: FoundFit, measures: Measures): Pick<Quality, "verdict" | "reasons" | "causes"> {
  const word = costWord(fit.model);
  const grade = measures.hits ? byHits(measures.hits, measures) : byErrors(measures);
  const { errors } = measures;
  if (errors.fit < thresholds.slight / 2 && errors.arbitrary <= Math.max(2 * errors.fit, 1e-9)) {
    const reason = `The rows lie near the best decision, but nearly any ${word} gives that decision, so they say little about this one. Rows under other limits would say more.`;
    return { verdict: "weak", reasons: [reason], causes: ["any-cost"] };
  }

  const diagnoses = [fewRows(fit, measures, grade), twoCamps(measures, word)].filter((found) => found !== undefined);
  if (grade.verdict !== "good" && diagnoses.length === 0) diagnoses.push(...misfits(fit, measures, grade, word));
  return {
    verdict: grade.verdict === "good" && diagnoses.length > 0 ? "weak" : grade.verdict,
    reasons: [grade.sentence, ...diagnoses.map(([, reason]) => reason)],
    causes: diagnoses.flatMap(([causes]) => causes),
  };
}

function byErrors({ errors: { fit, arbitrary, guess }, following, unseen, varies }: Measures): Grade {
  const ratio = fit / arbitrary;
  const beaten = fit > thresholds.beaten * guess && ratio > thresholds.slight;
  const poor = ratio > thresholds.far || (beaten && ratio > thresholds.near);
  const verdict = poor ? "poor" : beaten || following < thresholds.following ? "weak" : "good";

  const row = `a typical row${unseen ? " that it did not see" : varies ? " that it was fitted to" : ""}`;
  if (fit < 1e-9 * arbitrary) return { verdict, beaten, sentence: `The fit is exact on ${row}.` };
  const against = `The fit's error on ${row} is ${ratio < 0.995 ? `${percent(ratio)} of` : "no smaller than"} an arbitrary objective's`;
  if (!beaten) return { verdict, beaten, sentence: `${against}.` };
  const times = fit > 100 * guess ? "over 100 times" : `${figure(fit / guess, 2)} times`;
  return { verdict, beaten, sentence: `${against}, and ${times} that of simply copying similar rows.` };
}

function byHits({ fit, arbitrary, guess }: Comparison, { errors, rows, unseen }: Measures): Grade {
  const misses = (1 - fit) / (1 - arbitrary || 1);
  // Twice the largest standard error of a share.
  const beaten = guess - fit > Math.max(thresholds.slight, 1 / Math.sqrt(rows));
  // A choice of many parts, such as a route, can be nearly right without a hit.
  const poor = misses > thresholds.manyMisses && errors.fit > thresholds.far * errors.arbitrary;
  const good = misses <= thresholds.fewMisses && fit >= thresholds.following && !beaten;
  return {
    verdict: good ? "good" : poor ? "poor" : "weak",
    beaten,
    sentence: `The fit predicts ${percent(fit)} of ${unseen ? "choices that it did not see" : "the choices that it was fitted to"}, an arbitrary objective ${percent(arbitrary)}, and copying similar rows ${percent(guess)}.`,
  };
}

function fewRows(
  fit: FoundFit,
  { following, hits, unseen }: Measures,
  { verdict, beaten }: Grade,
): Diagnosis | undefined {
  const count = fit.observations.length;
  if (count < thresholds.rows) {
    const rows = count === 1 ? "One row is" : `${count} rows are`;
    return [["few-rows"], `${rows} too few to tell an aim from chance. Add more.`];
  }
  if (verdict === "good" || beaten || !unseen) return undefined;
  const explained = fit.observations.filter(({ explained }) => explained).length / count;
  const overfitted = explained - (hits?.fit ?? following) > thresholds.near && count < 10 * weightCount(fit);
  if (!overfitted) return undefined;
  return [
    ["few-rows"],
    `It explains ${percent(explained)} of the rows that it saw, so ${count} rows may be too few for ${weightCount(fit)} weights. Add rows, or say what you know with \`costLimits\`.`,
  ];
}

function weightCount({ model, terms }: FoundFit): number {
  if (!terms) return model.variables.length;
  const attributes = new Set([...terms.attributes, ...Object.keys(terms.attributeTable ?? {})]);
  return attributes.size + model.variables.length * (terms.features.length + Number(terms.constants === "all"));
}

function twoCamps({ camp }: Measures, word: string): Diagnosis | undefined {
  if (camp === undefined) return undefined;
  return [
    ["two-camps"],
    `The rows fall into two camps or more. About ${percent(camp)} form a second, and one set of ${word}s cannot suit both. Try \`clusters: auto\`.`,
  ];
}

function misfits(fit: FoundFit, measures: Measures, { beaten }: Grade, word: string): Diagnosis[] {
  const found: Diagnosis[] = [];
  const broken = measures.brokenLimits();
  if (broken) {
    found.push([
      ["broken-limits"],
      `Most rows break ${broken}, so they were not chosen within these limits. Check the limits and their units.`,
    ]);
  }
  const apart = fit.clusters ? "" : " If they come from different people or times, try `clusters: auto` or `groupBy`.";
  const biased = isBiased(measures.errors);
  // Rows that are all over the region also favour a guess at their middle, but do not gather there.
  const gathered = measures.errors.guess <= thresholds.gathered * measures.errors.arbitrary;
  if (measures.hits ? beaten : gathered && (beaten || biased)) {
    const miss = measures.plainestMiss();
    found.push([
      ["missing-limit", "not-linear"],
      `The rows gather where no fixed ${word} per unit would put them${miss ? `: ${miss}` : ""}. Either the model lacks a limit that holds them there, or the ${word} is not linear, as when each further unit ${word === "cost" ? "costs more" : "earns less"}. Add that limit, or split such variables into steps.`,
    ]);
  } else if (fit.faces === "shared" && fit.dimension > 0 && !fit.learner && !fit.autoTau) {
    found.push([
      ["many-optima"],
      `The fitted ${word}s leave many decisions equally good, and do not say which of them is made. Try \`tau: auto\`.`,
    ]);
  } else if (measures.hits) {
    const average = fit.learner?.loss === "logit" ? " Read the weights as an average taste." : "";
    found.push([
      ["scattered"],
      `Much of the choosing follows something that the table does not hold.${average}${apart}`,
    ]);
  } else {
    const follow = measures.following > 0 ? `Only ${percent(measures.following)} of the rows lie` : "No row lies";
    const miss = biased && !broken && measures.plainestMiss();
    const bias = miss ? ` Also, ${miss}, as if a limit were missing or the ${word} not linear.` : "";
    found.push([
      ["scattered"],
      `${follow} near the best decision, and rows differ widely from each other, so they may not share one aim.${apart}${bias}`,
    ]);
  }
  return found;
}

/** Whether the rows lie to one side of their predictions. The guess's error is their scatter, and the fit's adds its bias. */
function isBiased({ fit, arbitrary, guess }: Comparison): boolean {
  return fit ** 2 - guess ** 2 > (thresholds.near * arbitrary) ** 2;
}
