// Which model of chances the held-out rows support: straight or curved, and one for all people or one for each.
import {
  type Candidate,
  type ChoiceForecast,
  type ChoiceSets,
  chooseShape,
  compare,
  EFFORT,
  type Estimate,
  enoughFolds,
  estimateLogit,
  type Fold,
  firstPopulation,
  fitLogit,
  fitPopulation,
  heldOutErrors,
  logitCandidate,
  negativeLogChance,
  type Panel,
  type Population,
  rowsByPerson,
  type Scored,
  type Shape,
  TOLERANCE,
  tastesCandidate,
  usableCounts,
} from "@quantile-io/learner/internal";
import type { Run } from "../problem/run.js";
import type { WeightLayout } from "./choice-sets.js";

export interface Selected {
  readonly counts: Float64Array;
  readonly folds: readonly Fold[];
  readonly estimate: Estimate;
  /** Its weights are the estimate's `kept`, and then its bends'. */
  readonly shape: Shape;
  /** Where people differ. */
  readonly mixed?: { readonly panel: Panel; readonly population: Population; readonly settled: boolean };
  /** Whether held-out rows were asked if they do. */
  readonly triedTastes: boolean;
  readonly scored: readonly Scored<ChoiceForecast>[];
}

/** The covariance of more weights than this would need more people, and more draws, than surveys have. */
const MOST_VARYING = 12;
/** Tastes are tried where so many people have two rows or more. */
const LEAST_RETURNING = 8;
/** The verdict takes its sample from at least so many held-out rows. */
const JUDGED_ROWS = 800;
/** The shares of the time left that the choice of a shape, the trial of tastes and their final fit may take. */
const SHARES = { shape: 0.6, trial: 0.7, population: 0.8 };

/** `bending` are the positions of the attributes that may get a curve. */
export async function selectModel(
  run: Run,
  layout: WeightLayout,
  sets: ChoiceSets,
  bending: readonly number[],
  { folds, blocks }: { readonly folds: readonly Fold[]; readonly blocks: Int32Array },
): Promise<Selected> {
  const counts = usableCounts(sets, run.counts);
  const { people } = run.design;
  const contest = () => ({ folds, blocks, counts, clock: run.clock, errorOf: negativeLogChance });
  const estimate = await estimateLogit(sets, counts, layout.byPriority, run.clock);
  const { problem, fit, kept } = estimate;
  let shape: Shape = { ...logitCandidate("logit", problem, fit.weights), bends: [], problem, fit };
  const attributes = bending.map((j) => kept.indexOf(j)).filter((at) => at >= 0);
  if (attributes.length > 0)
    shape = await run.withShare(SHARES.shape, () => chooseShape(shape, attributes, counts, contest()));
  if (shape.bends.length > 0) {
    const options = { start: shape.fit.weights, tolerance: TOLERANCE.final, clock: run.clock };
    shape = { ...shape, fit: await fitLogit(shape.problem, counts, options) };
  }
  const alike = { counts, folds, estimate, shape, triedTastes: false };
  const scored = await heldOutErrors(shape, { ...contest(), folds: enoughFolds(folds, JUDGED_ROWS) });
  const returning = people ? rowsByPerson(people, counts).filter(({ length }) => length > 1).length : 0;
  const panel = people && returning >= LEAST_RETURNING ? { ...shape.problem, people } : undefined;
  const mixtures = (panel ? varyingWeights(layout, kept) : []).map((varying) =>
    tastesCandidate(panel!, counts, firstPopulation(shape.fit, varying, counts)),
  );
  if (!panel || mixtures.length === 0) return { ...alike, scored };

  // Whoever asks for the logit loss and names the people is asking for their tastes, unless those do clear harm.
  const candidates = run.settings.loss === "logit" ? [...mixtures, shape] : [shape, ...mixtures];
  const { chosen } = await run.withShare(SHARES.trial, () =>
    compare<ChoiceForecast, Candidate<ChoiceForecast>>(candidates, contest()),
  );
  const [start] = mixtures.find((one) => one === chosen.candidate)?.fitted ?? [];
  if (!start) return { ...alike, scored, triedTastes: true };
  const fitted = await run.withShare(SHARES.population, async () => {
    const rough = await fitPopulation(panel, counts, start, EFFORT.rough, run.clock);
    return fitPopulation(panel, counts, rough.population, EFFORT.final, run.clock);
  });
  return { ...alike, mixed: { panel, ...fitted }, triedTastes: true, scored: chosen.scored };
}

/**
 * The sets of weights that may vary, as positions among those kept: the attributes', and then with the constants too. A
 * slope on a feature does not vary, since most features are the same in all of a person's rows.
 */
function varyingWeights(layout: WeightLayout, kept: readonly number[]): number[][] {
  const all = [...kept.keys()].filter((at) => !layout.isSlope(kept[at]!));
  const attributes = all.filter((at) => kept[at]! < layout.attributes.length);
  const sets = [
    attributes.slice(0, MOST_VARYING),
    all.length > attributes.length && all.length <= MOST_VARYING ? all : [],
  ];
  return sets.filter(({ length }) => length > 0);
}
