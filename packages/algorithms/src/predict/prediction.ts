import type { ByName, Conditions } from "@quantile-io/core";
import { type Clock, inner, seededRandom, significant } from "@quantile-io/core/internal";
import type { SolveResult } from "@quantile-io/geometry";
import type { Maker, Makers } from "./makers.js";
import { differences, isSame, type Predictor } from "./predictor.js";

/** How the decisions of sampled costs lie around a prediction. */
export interface Spread {
  /** The share of samples that give the same decision. */
  readonly agreement: number;
  /** The share of samples that have no optimum under these limits. */
  readonly unbounded: number;
  /** Each variable's range, over the prediction and the samples that have an optimum. */
  readonly lowest: ByName;
  readonly highest: ByName;
}

/** With a curved cost: by variable, the ends between which 90% of recorded values lie. */
export interface Interval {
  readonly low: ByName;
  readonly high: ByName;
}

/** What a fit with clusters or with the logit loss adds to a decision. */
export interface Chances {
  /** The position of the cluster to which the row's person belongs, where the fit knows that. */
  readonly cluster?: number;
  /** Otherwise each cluster's decision, in the fit's order; `null` where it has none. The prediction is the likeliest. */
  readonly clusters?: readonly { readonly share: number; readonly decision: ByName | null }[];
  /** The chance of this decision: by the logit model among the alternatives found, or by the clusters' shares. */
  readonly chance?: number;
  /** With the logit loss: the chance that each 0-or-1 variable is 1, among the decisions found. */
  readonly chances?: ByName;
  /** With the logit loss: the likeliest other decisions. */
  readonly alternatives?: readonly { readonly chance: number; readonly decision: ByName }[];
}

/** What `solve` gives with the fitted cost as the objective. With `samples`, an optimum has a spread. */
export type Prediction =
  | (Extract<SolveResult, { status: "optimal" }> & { readonly spread?: Spread; readonly interval?: Interval } & Chances)
  | Exclude<SolveResult, { status: "optimal" }>;

export const MOST_ALTERNATIVES = 20;

export async function predictRow(
  predictor: Predictor,
  makers: Makers,
  row: Conditions,
  clock: Clock,
): Promise<Prediction> {
  predictor.moveTo(row.limits);
  const costOf = makers.costIn(row);
  const cluster = makers.knownIn(row);
  const possible = cluster === undefined ? makers.list : [{ ...makers.list[cluster]!, share: 1 }];
  const costs = possible.map(({ weights }) => costOf(weights));
  const results: SolveResult[] = [];
  for (const cost of costs) {
    const result = await predictor.solve(cost);
    if (result.status === "infeasible" || result.status === "stopped") return result;
    results.push(result);
  }
  const optima = results.map((result) => (result.status === "optimal" ? predictor.listed(result.decision) : undefined));
  const [first] = results.filter((result) => result.status === "optimal");
  if (!first) return results[0]!;

  const isLogit = possible[0]!.logitScale !== undefined;
  const [likeliest, ...others] = await chancesOf(predictor, possible, costs, optima);
  const { x, chance } = likeliest!;
  const spread =
    possible[0]!.samples.length > 0 ? await spreadAround(x, predictor, possible, costOf, clock) : undefined;
  if (clock.stopped && possible[0]!.samples.length > 0 && !spread) return { status: "stopped" };
  const chances = isLogit ? chancesOfOnes(predictor, [likeliest!, ...others]) : undefined;
  const leader = Math.max(
    0,
    optima.findIndex((optimum) => optimum && isSame(x, optimum)),
  );
  return {
    ...first,
    objective: significant(inner(costs[leader]!, x)),
    decision: predictor.named(x),
    ...(spread && { spread }),
    ...(cluster !== undefined && { cluster }),
    ...(possible.length > 1 && {
      clusters: possible.map(({ share }, c) => ({ share, decision: optima[c] ? predictor.named(optima[c]) : null })),
    }),
    ...((isLogit || possible.length > 1) && { chance: roundedChance(chance) }),
    ...(isLogit && {
      ...(chances && { chances }),
      alternatives: others
        .slice(0, MOST_ALTERNATIVES)
        .map((other) => ({ chance: roundedChance(other.chance), decision: predictor.named(other.x) })),
    }),
  };
}

export const roundedChance = (chance: number): number => Number(chance.toPrecision(6));

/** Nothing where no variable is one of 0 or 1. Without integers, all must be so, or they are amounts that happen to be. */
function chancesOfOnes(
  predictor: Predictor,
  decisions: readonly { x: Float64Array; chance: number }[],
): ByName | undefined {
  const { variables } = predictor.model;
  const areFlags = variables.map((_, j) => decisions.every(({ x }) => x[j] === 0 || x[j] === 1));
  const areAll = areFlags.every(Boolean);
  const chances = variables.flatMap(({ name, integer, upper }, j) =>
    areAll || (areFlags[j] && integer && upper === 1)
      ? [[name, roundedChance(decisions.reduce((sum, { x, chance }) => sum + chance * x[j]!, 0))]]
      : [],
  );
  return chances.length > 0 ? Object.fromEntries(chances) : undefined;
}

/** The decisions that the makers may make, likeliest first. Each spreads its share by the logit model, or else has one. */
async function chancesOf(
  predictor: Predictor,
  makers: readonly Maker[],
  costs: readonly Float64Array[],
  optima: readonly (Float64Array | undefined)[],
): Promise<{ x: Float64Array; chance: number }[]> {
  const decisions: { x: Float64Array; chance: number }[] = [];
  const find = (x: Float64Array): { chance: number } =>
    decisions.find((known) => isSame(known.x, x)) ?? decisions[decisions.push({ x, chance: 0 }) - 1]!;
  for (const x of optima) if (x) find(x);
  for (const [c, { logitScale }] of makers.entries()) {
    const x = optima[c];
    if (x && logitScale !== undefined)
      for (const other of await predictor.alternatives(costs[c]!, x, seededRandom(c))) find(other);
  }
  makers.forEach(({ share, logitScale }, c) => {
    const optimum = optima[c];
    if (!optimum) return;
    if (logitScale === undefined) {
      find(optimum).chance += share;
      return;
    }
    const cost = predictor.minimised(costs[c]!);
    const odds = decisions.map(({ x }) => Math.exp(-logitScale * Math.max(0, inner(cost, x) - inner(cost, optimum))));
    const total = odds.reduce((sum, value) => sum + value);
    for (const [at, decision] of decisions.entries()) decision.chance += (share * odds[at]!) / total;
  });
  return decisions.sort((a, b) => b.chance - a.chance);
}

/** The makers supply the samples by their shares. `undefined` where the clock stopped it. */
async function spreadAround(
  x: Float64Array,
  predictor: Predictor,
  makers: readonly Maker[],
  costOf: (weights: Float64Array) => Float64Array,
  clock: Clock,
): Promise<Spread | undefined> {
  const count = makers[0]!.samples.length;
  const [lowest, highest] = [x.slice(), x.slice()];
  let [agreeing, unbounded] = [0, 0];
  for (let at = 0, c = 0, covered = makers[0]!.share; at < count; at++) {
    while (c < makers.length - 1 && (at + 0.5) / count > covered) covered += makers[++c]!.share;
    await clock.breathe();
    const other = await predictor.anyOptimum(costOf(makers[c]!.samples[at] ?? makers[c]!.weights));
    if (other === "stopped") return undefined;
    if (other === "unbounded") {
      unbounded++;
      continue;
    }
    const changed = differences(x, other);
    if (changed.length === 0) agreeing++;
    for (const j of changed)
      [lowest[j], highest[j]] = [Math.min(lowest[j]!, other[j]!), Math.max(highest[j]!, other[j]!)];
  }
  return {
    agreement: agreeing / count,
    unbounded: unbounded / count,
    lowest: predictor.named(lowest),
    highest: predictor.named(highest),
  };
}
