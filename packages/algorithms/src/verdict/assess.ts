import type { ByName, Comparison, FittedObservation, FoundFit, Quality } from "@quantile-io/core";
import { Clock, seededRandom, shuffle } from "@quantile-io/core/internal";
import type { HeldOut } from "@quantile-io/learner/internal";
import type { Solver } from "@quantile-io/solver";
import { secondCamp } from "./camps.js";
import { effort, thresholds } from "./constants.js";
import { ErrorScale, isHit, mean } from "./error-scale.js";
import { brokenLimits, plainestMiss } from "./examples.js";
import { affordable, conditionsVary, fittedForecasts } from "./forecasts.js";
import { plainGuesses } from "./guess.js";
import { judge } from "./verdict.js";

export interface AssessOptions {
  readonly solver: Solver;
  readonly clock: Clock;
  readonly seed: number;
  /** Without it, the fit is judged on the rows that it saw. */
  readonly heldOut?: HeldOut<ByName> | undefined;
}

/** The share of a fit's time limit to keep for its verdict. */
export const VERDICT_SHARE = 0.04;
/** In seconds. A run that is out of time or interrupted still gets this long, since its fit most needs a verdict. */
const LEAST_TIME = 0.25;

const UNCHECKED: Quality = {
  verdict: "weak",
  reasons: ["The run ended before the fit could be checked against the rows. Allow more with `timeLimit`."],
  causes: ["unchecked"],
};

/** Compares a fit's predictions with an arbitrary cost's and with a plain guess, on a sample of its rows. */
export async function assessQuality(fit: FoundFit, options: AssessOptions): Promise<Quality> {
  const { solver, seed, heldOut } = options;
  const found = heldOut?.secondCluster ?? 0;
  const forecasts = conditionsVary(fit) ? (heldOut?.forecasts ?? []) : [];
  const unseen = forecasts.map(({ row, decision }) => ({ position: row, decision }));
  const clock = options.clock.stopped || options.clock.remaining < LEAST_TIME ? new Clock(LEAST_TIME) : options.clock;
  const random = seededRandom(seed, 15);
  const possible = fit.observations.filter(({ distance }) => distance !== null).length;
  // A handful of rows, where the clock allowed no more, can be mostly outliers by chance.
  const fewest = Math.min(effort.rows.least, possible / 2);
  const isUnseen = unseen.length >= fewest;
  const fitted = isUnseen
    ? shuffle([...unseen], random).slice(0, affordable(fit.model, effort.rows))
    : await fittedForecasts(fit, { solver, clock: clock.share(0.6), random });
  const scale = fitted.length >= fewest && (await ErrorScale.of(fit, fitted, { solver, clock, random }));
  if (!scale) return UNCHECKED;

  const { rows, predicted, arbitrary, isChoice, arbitraryError } = scale;
  const guesses = plainGuesses(scale, isChoice, random);
  const hitShare = (decisions: readonly Float64Array[]): number =>
    mean(decisions.map((decision, k) => Number(isHit(rows[k]!, decision))));
  const errors = { fit: scale.typicalError(predicted), arbitrary: arbitraryError, guess: scale.typicalError(guesses) };
  const hits = isChoice
    ? {
        fit: hitShare(predicted),
        arbitrary: mean(arbitrary.map((pair) => Number(isHit(...pair)))),
        guess: hitShare(guesses),
      }
    : undefined;
  const sample = { rows: rows.length, unseen: isUnseen };
  const judged = judge(fit, {
    ...sample,
    varies: conditionsVary(fit),
    errors,
    hits,
    following: followingShare(scale),
    // Among a few options, the rows that miss agree with each other whatever made them miss.
    camp:
      found >= thresholds.camp ? found : fit.clusters || (hits && fit.terms) ? undefined : secondCamp(scale, random),
    plainestMiss: () => plainestMiss(scale),
    brokenLimits: () => brokenLimits(scale),
  });
  return { ...judged, errors: rounded(errors), ...(hits && { hits: rounded(hits) }), ...sample };
}

/**
 * The share of all rows that lie near their prediction. The sample is stratified afterwards by whether the fit explains a
 * row, which is known of every row, so that a sample that happens to favour one of two camps does not decide.
 */
function followingShare(scale: ErrorScale): number {
  const { observations } = scale.fit;
  const limit = thresholds.near * scale.arbitraryError;
  const near = scale.errors(scale.predicted).map((error) => Number(error <= limit));
  const isExplained = ({ inlier, explained = inlier }: FittedObservation): boolean => explained;
  const [among, apart] = [true, false].map((stratum) =>
    mean(near.filter((_, k) => isExplained(observations[scale.fitted[k]!.position]!) === stratum)),
  );
  const share = mean(observations.map((row) => Number(isExplained(row))));
  return Number.isNaN(among! + apart!) ? mean(near) : share * among! + (1 - share) * apart!;
}

function rounded({ fit, arbitrary, guess }: Comparison): Comparison {
  const round = (value: number): number => Number(value.toFixed(6));
  return { fit: round(fit), arbitrary: round(arbitrary), guess: round(guess) };
}
