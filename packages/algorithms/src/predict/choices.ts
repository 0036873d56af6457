import type { Conditions, Model } from "@quantile-io/core";
import { byVariable, significant, signOf } from "@quantile-io/core/internal";
import { toChances } from "@quantile-io/learner/internal/chances";
import { isPlainChoice, offersIn, taking } from "../problem/offers.js";
import type { ClusterCosts } from "./cluster-costs.js";
import { MOST_ALTERNATIVES, type Prediction, roundedChance, type Spread } from "./prediction.js";

export type ChoicePrediction = Extract<Prediction, { status: "optimal" }>;

/** At this sharpness, each of a person's possible weights takes its cheapest option. */
const EXACT = 1e9;

/**
 * Predicts from the list of a row's options, with no solver. There is no such function unless the fit is one logit model
 * of a plain choice, and it gives nothing for a row whose limits do more than withdraw some options.
 */
export function choicePredictor(
  model: Model,
  clusters: ClusterCosts,
  wantsSpread: boolean,
): ((row: Conditions) => ChoicePrediction | undefined) | undefined {
  const [{ weights, logitScale }, other] = clusters.list as [ClusterCosts["list"][number], unknown?];
  if (other || logitScale === undefined || !isPlainChoice(model)) return undefined;
  const toLogOdds = signOf(model) * logitScale;
  return (row) => {
    const offers = offersIn(model, row);
    if (!offers?.length) return undefined;
    const cost = clusters.costIn(row)(weights);
    const own = Float64Array.from(offers, (j) => toLogOdds * cost[j]!);
    const mixedAt = (sharpness: number): Float64Array | undefined =>
      clusters.personal.chancesOf(own, offers, clusters.filled(row), clusters.personal.knownIn(row), sharpness);
    const mixed = mixedAt(1);
    if (!mixed) toChances(own, 0, own.length);
    const chances = new Float64Array(cost.length);
    for (const [at, j] of offers.entries()) chances[j] = roundedChance((mixed ?? own)[at]!);
    const [best, ...others] = offers.toSorted((one, another) => chances[another]! - chances[one]!) as [
      number,
      ...number[],
    ];
    return {
      status: "optimal",
      objective: significant(cost[best]!),
      decision: taking(model, best),
      ...(mixed && wantsSpread && { spread: spreadOf(model, offers, mixedAt(EXACT)!, best) }),
      chance: chances[best]!,
      chances: byVariable(model, chances),
      alternatives: others
        .slice(0, MOST_ALTERNATIVES)
        .map((j) => ({ chance: chances[j]!, decision: taking(model, j) })),
    };
  };
}

/** `shares` says for how many of the person's possible weights each of the `offers` is the cheapest. */
function spreadOf(model: Model, offers: readonly number[], shares: Float64Array, best: number): Spread {
  const taken = new Set([best, ...offers.filter((_, at) => shares[at]! > 0)]);
  return {
    agreement: roundedChance(shares[offers.indexOf(best)]!),
    unbounded: 0,
    lowest: taking(model, taken.size === 1 ? best : -1),
    highest: Object.fromEntries(model.variables.map(({ name }, j) => [name, Number(taken.has(j))])),
  };
}
