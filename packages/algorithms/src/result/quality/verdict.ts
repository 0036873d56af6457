import type { Comparison, FoundFit, Quality, Verdict } from "@quantile-io/core";
import { figure, percent } from "@quantile-io/core/internal";
import { thresholds } from "./constants.js";

/** What was measured of a fit. */
export interface Signs {
  readonly errors: Comparison;
  readonly hits: Comparison | undefined;
  readonly rows: number;
  readonly unseen: boolean;
  /** The share of rows that lie near their prediction. */
  readonly following: number;
  /** The smaller one's share, where there are two camps. */
  readonly camp: number | undefined;
  /** Examples for the reasons, which are worked out only where there is something to explain. */
  plainestMiss(): string | undefined;
  brokenLimits(): string | undefined;
}

interface Standing {
  readonly verdict: Verdict;
  /** Whether the plain guess does clearly better. */
  readonly beaten: boolean;
  readonly sentence: string;
}

type Diagnosis = readonly [causes: readonly string[], reason: string];

/** The verdict on a fit, and why. */
export function judge(fit: FoundFit, signs: Signs): Pick<Quality, "verdict" | "reasons" | "causes"> {
  const word = fit.model.sense === "maximize" ? "gain" : "cost";
  const standing = signs.hits ? byHits(signs.hits, signs) : byErrors(signs);
  const { errors } = signs;
  if (errors.fit < thresholds.slight / 2 && errors.arbitrary <= Math.max(2 * errors.fit, 1e-9)) {
    const reason = `The rows lie near the best decision, but nearly any ${word} gives that decision, so they say little about this one. Rows under other limits would say more.`;
    return { verdict: "weak", reasons: [reason], causes: ["any-cost"] };
  }

  const diagnoses = [fewRows(fit, signs, standing), twoCamps(signs, word)].filter((found) => found !== undefined);
  if (standing.verdict !== "good" && diagnoses.length === 0) diagnoses.push(...misfits(fit, signs, standing, word));
  return {
    verdict: standing.verdict === "good" && diagnoses.length > 0 ? "weak" : standing.verdict,
    reasons: [standing.sentence, ...diagnoses.map(([, reason]) => reason)],
    causes: diagnoses.flatMap(([causes]) => causes),
  };
}

function byErrors({ errors: { fit, arbitrary, guess }, following, unseen }: Signs): Standing {
  const ratio = fit / arbitrary;
  const beaten = fit > thresholds.beaten * guess && ratio > thresholds.slight;
  const poor = ratio > thresholds.far || (beaten && ratio > thresholds.near);
  const verdict = poor ? "poor" : beaten || following < thresholds.following ? "weak" : "good";

  const row = unseen ? "a typical row that it did not see" : "a typical row";
  if (fit < 1e-9 * arbitrary) return { verdict, beaten, sentence: `The fit predicts ${row} exactly.` };
  const against = `The fit's error on ${row} is ${ratio < 0.995 ? `${percent(ratio)} of` : "no smaller than"} an arbitrary objective's`;
  if (!beaten) return { verdict, beaten, sentence: `${against}.` };
  const times = fit > 100 * guess ? "over 100 times" : `${figure(fit / guess, 2)} times`;
  return { verdict, beaten, sentence: `${against}, and ${times} that of simply copying similar rows.` };
}

function byHits({ fit, arbitrary, guess }: Comparison, { errors, rows, unseen }: Signs): Standing {
  const misses = (1 - fit) / (1 - arbitrary || 1);
  // Twice the largest standard error of a share.
  const beaten = guess - fit > Math.max(thresholds.slight, 1 / Math.sqrt(rows));
  // A choice of many parts, such as a route, can be nearly right without a hit.
  const poor = misses > thresholds.manyMisses && errors.fit > thresholds.far * errors.arbitrary;
  const good = misses <= thresholds.fewMisses && fit >= thresholds.following && !beaten;
  return {
    verdict: good ? "good" : poor ? "poor" : "weak",
    beaten,
    sentence: `The fit predicts ${percent(fit)} of ${unseen ? "choices that it did not see" : "the choices"}, an arbitrary objective ${percent(arbitrary)}, and copying similar rows ${percent(guess)}.`,
  };
}

function fewRows(
  fit: FoundFit,
  { following, hits, unseen }: Signs,
  { verdict, beaten }: Standing,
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

function twoCamps({ camp }: Signs, word: string): Diagnosis | undefined {
  if (camp === undefined) return undefined;
  return [
    ["two-camps"],
    `The rows fall into two camps, of about ${percent(1 - camp)} and ${percent(camp)}, and one set of ${word}s cannot suit both. Try \`clusters: auto\`.`,
  ];
}

function misfits(fit: FoundFit, signs: Signs, { beaten }: Standing, word: string): Diagnosis[] {
  const found: Diagnosis[] = [];
  const broken = signs.brokenLimits();
  if (broken) {
    found.push([
      ["broken-limits"],
      `Most rows break ${broken}, so they were not chosen within these limits. Check the limits and their units.`,
    ]);
  }
  const apart = fit.clusters ? "" : " If they come from different people or times, try `clusters: auto` or `groupBy`.";
  // Rows that are all over the region also favour a guess at their middle, but do not gather there.
  if (beaten && (signs.hits || signs.errors.guess <= thresholds.gathered * signs.errors.arbitrary)) {
    const miss = signs.plainestMiss();
    found.push([
      ["missing-limit", "not-linear"],
      `The rows gather where no fixed ${word} per unit would put them${miss ? `: ${miss}` : ""}. Either the model lacks a limit that holds them there, or the ${word} is not linear, as when each further unit ${word === "cost" ? "costs more" : "earns less"}. Add that limit, or split such variables into steps.`,
    ]);
  } else if (fit.faces === "shared" && fit.dimension > 0 && !fit.learner && !fit.autoTau) {
    found.push([
      ["many-optima"],
      `The fitted ${word}s leave many decisions equally good, and do not say which of them is made. Try \`tau: auto\`.`,
    ]);
  } else if (signs.hits) {
    const average = fit.learner?.loss === "logit" ? " Read the weights as an average taste." : "";
    found.push([
      ["scattered"],
      `Much of the choosing follows something that the table does not hold.${average}${apart}`,
    ]);
  } else {
    const follow = signs.following > 0 ? `Only ${percent(signs.following)} of the rows lie` : "No row lies";
    found.push([
      ["scattered"],
      `${follow} near the best decision, and rows differ widely from each other, so they may not share one aim.${apart}`,
    ]);
  }
  return found;
}
