import { inner } from "@quantile-io/core/internal";
import { addSquare, cholesky, inverseOf, submatrix, transformed } from "../linear/cholesky.js";
import { addRowGradient } from "../logit/likelihood.js";
import { drawsByPerson, EFFORT, type Panel, rowsByPerson } from "./population.js";
import { type Population, Posteriors } from "./posterior.js";
import type { Taste } from "./taste.js";

export interface PeopleDescribed {
  /** By person; nothing for one with no rows. */
  readonly tastes: readonly (Taste | undefined)[];
  /** What is known of a stranger. */
  readonly stranger: Taste;
  /** The standard deviation of each varying weight between people. */
  readonly spreads: Float64Array;
  /** The covariance of the estimated means, and the standard errors of the spreads. Nothing where people are too few. */
  readonly errors: { readonly covariance: Float64Array; readonly ofSpreads: Float64Array } | undefined;
  /** By alternative, for its own person. */
  readonly chances: Float64Array;
}

/** Standard errors need this many people for each estimated number. */
const LEAST_PEOPLE = 1.5;

/** The information is estimated by the sum of the squares of the people's gradients, so each person counts once. */
export function describePeople(panel: Panel, counts: Float64Array, population: Population): PeopleDescribed {
  const { sets, penalties } = panel;
  const { factor, varying } = population;
  const size = varying.length;
  const entries = [...factor.keys()].filter((at) => at % size <= Math.floor(at / size));
  const count = sets.size + entries.length;
  const information = new Float64Array(count * count);
  for (const [j, penalty] of penalties.entries()) information[j * count + j] = penalty;
  const posteriors = new Posteriors(sets, population);
  const drawsOf = drawsByPerson(EFFORT.final.draws, size);
  const tastes = rowsByPerson(panel.people, counts).map((rows, person) => {
    if (rows.length === 0) return undefined;
    const posterior = posteriors.of(rows, counts, drawsOf(person));
    const gradient = new Float64Array(count);
    for (const k of rows) addRowGradient(sets, k, counts[k]!, posteriors.chances, gradient);
    gradient.set(
      entries.map((at) => posterior.factorGradient[at]!),
      sets.size,
    );
    addSquare(information, gradient);
    return posteriors.tasteOf(posterior);
  });

  const rowOf = (i: number): Float64Array => factor.subarray(i * size, (i + 1) * size);
  const spreads = Float64Array.from(varying, (_, i) => Math.sqrt(inner(rowOf(i), rowOf(i))));
  const described = { tastes, stranger: strangerOf(population), spreads, chances: posteriors.chances };
  if (tastes.filter(Boolean).length < LEAST_PEOPLE * count) return { ...described, errors: undefined };
  const covariance = inverseOf(cholesky(information));
  const ofSpreads = spreads.map((spread, i) => {
    const slopes = new Float64Array(count);
    slopes.set(
      entries.map((at) => (Math.floor(at / size) === i ? factor[at]! / (spread || 1) : 0)),
      sets.size,
    );
    return Math.sqrt(transformed(covariance, slopes)[0]!);
  });
  return { ...described, errors: { covariance: submatrix(covariance, [...penalties.keys()]), ofSpreads } };
}

function strangerOf({ varying, factor }: Population): Taste {
  const identity = factor.map((_, at) => Number(at % (varying.length + 1) === 0));
  return { offset: new Float64Array(varying.length), covariance: transformed(identity, factor) };
}
