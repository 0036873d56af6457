import { type ByName, InputError, type Side } from "@quantile-io/core";
import { Clock, evenSample, select, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { costCone } from "@quantile-io/geometry";
import { distanceBetween } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import { changeTable, type DietChanges } from "./changes.js";
import { someDiet } from "./conflict.js";
import { type Diet, FeasibleDiets } from "./feasible-diets.js";
import type { Preferences } from "./preferences.js";
import { type DietTable, dietModel, nutrientTotals } from "./table.js";

export interface RecommendOptions extends DietChanges {
  readonly solver: Solver;
  /** The most diets to give. Default 3. */
  readonly count?: number | undefined;
  /** Default 0. */
  readonly seed?: number | undefined;
  /** Aborting ends the search for further diets. */
  readonly signal?: AbortSignal | undefined;
}

export interface Recommendation {
  /**
   * Why it is offered. "best": the learned liking rates it highest. "tie": that liking rates it just as high.
   * "other-liking": under the changed limits, it is best for another liking that explains the diary as well.
   * "runner-up": it is best for a different liking, which explains the diary nearly as well.
   */
  readonly basis: "best" | "tie" | "other-liking" | "runner-up";
  readonly servings: ByName;
  readonly nutrients: ByName;
  /** The limits that it reaches: a "row" is a nutrient's, and a "bound" a food's. */
  readonly reaches: readonly Side[];
  /** In servings: the least tau at which enough days lie near this very diet. */
  readonly tau: number;
}

export interface Advice {
  /** The best first. Any two differ by at least half a serving of some food. */
  readonly diets: readonly Recommendation[];
  /** The limits that they meet. */
  readonly table: DietTable;
  readonly changed: boolean;
}

type Candidate = readonly [basis: Recommendation["basis"], diet: Diet];

/** In servings of some food. Diets that differ by less are the same on a plate. */
const DIFFERENT = 0.5;
/** A runner-up may need this many times the least tau. */
const NEARLY = 1.25;
const LIKINGS_TRIED = 100;
const DAYS_TRIED = 200;
const CORNERS_TRIED = 12;

/** Diets that meet every limit and suit the preferences. There is only one where the diary supports no other. */
export async function recommendDiets(preferences: Preferences, options: RecommendOptions): Promise<Advice> {
  warnOfUnknownOptions("recommendDiets", options, ["solver", "count", "seed", "signal", "without", "min", "max"]);
  if (!preferences?.liking) throw new InputError('give preferences whose status is "optimal" or "feasible"');
  checkSolver(options?.solver);
  const { solver, count = 3, signal } = options;
  if (!Number.isInteger(count) || count < 1)
    throw new InputError(`\`count\` is ${count}; give a whole number, 1 or more`);
  const table = changeTable(preferences.table, options);
  const changed = table !== preferences.table;
  const model = dietModel(table);
  if (changed) await someDiet(model, solver, "no diet meets the changed limits");

  const feasible = new FeasibleDiets(model, solver);
  const { fit, liking, usual, days } = preferences;
  const face = changed ? await feasible.bestFor(liking) : feasible.faceOf(fit.tight);
  if (!face) throw new InputError("with these limits lifted, the preferences would eat ever more; keep a maximum");
  const eaten = days.map(({ servings }) => feasible.pointOf(servings));
  const allowances = days.map(({ tau }) => tau / preferences.tau || 1);
  const tauOf = (diet: Diet): number =>
    select(
      Float64Array.from(eaten, (day, k) => distanceBetween(day, diet, "inf") / allowances[k]!),
      fit.quorum - 1,
    );
  const [best] = (await feasible.nearest(face, [feasible.pointOf(usual.servings)], "2")) as [Diet];

  const chosen: Candidate[] = [["best", best]];
  const clock = new Clock(Infinity, signal);
  const source = changed
    ? otherLikings(feasible, preferences, options)
    : fit.dimension > 0
      ? ties(feasible, preferences, chosen)
      : runnersUp(feasible, best, tauOf, preferences.tau * (fit.autoTau || preferences.halfLife ? NEARLY : 1));
  while (chosen.length < count && !clock.stopped) {
    const { done, value } = await source.next();
    if (done) break;
    if (gapTo(chosen, value[1]) >= DIFFERENT) chosen.push(value);
    await clock.breathe();
  }
  const diets = chosen.map(([basis, diet]): Recommendation => {
    const servings = feasible.valuesAt(diet);
    const reaches = feasible.sidesOf(feasible.faceAt(diet));
    return { basis, servings, nutrients: nutrientTotals(table, servings), reaches, tau: tauOf(diet) };
  });
  return { diets, table, changed };
}

function gapTo(chosen: readonly Candidate[], diet: Diet): number {
  return chosen.reduce((least, [, other]) => Math.min(least, distanceBetween(other, diet, "inf")), Infinity);
}

/** Likings that agree under the old limits may part under new ones. Those nearest the usual intake come first. */
async function* otherLikings(
  feasible: FeasibleDiets,
  { fit, usual }: Preferences,
  { solver, seed, signal }: RecommendOptions,
): AsyncGenerator<Candidate> {
  const target = feasible.pointOf(usual.servings);
  const diets = new Map<string, Diet>();
  const cone = await costCone(fit, { solver });
  for (const liking of await cone.sample(LIKINGS_TRIED, { seed, signal })) {
    const face = await feasible.bestFor(liking);
    if (face && !diets.has(String(face))) diets.set(String(face), (await feasible.nearest(face, [target], "2"))[0]!);
  }
  const gap = (diet: Diet): number => distanceBetween(diet, target, "2");
  for (const diet of [...diets.values()].sort((a, b) => gap(a) - gap(b))) yield ["other-liking", diet];
}

/** Equally liked diets, each within tau of a day that was really eaten, and the least like those chosen first. */
async function* ties(
  feasible: FeasibleDiets,
  { fit, days }: Preferences,
  chosen: readonly Candidate[],
): AsyncGenerator<Candidate> {
  const fitting = days.filter(({ verdict }) => verdict === "fits");
  const targets = evenSample(fitting, DAYS_TRIED).map(({ servings }) => feasible.pointOf(servings));
  const diets = await feasible.nearest(feasible.faceOf(fit.tight), targets, "inf");
  while (diets.length > 0) {
    diets.sort((a, b) => gapTo(chosen, a) - gapTo(chosen, b));
    yield ["tie", diets.pop()!];
  }
}

/** Other corners that need at most `mostTau`, as far as a short walk from the best finds them, the nearest first. */
async function* runnersUp(
  feasible: FeasibleDiets,
  best: Diet,
  tauOf: (diet: Diet) => number,
  mostTau: number,
): AsyncGenerator<Candidate> {
  const seen = [best];
  const waiting = [{ diet: best, tau: 0 }];
  for (let tried = 0; waiting.length > 0; tried++) {
    const { diet } = waiting.sort((a, b) => a.tau - b.tau).shift()!;
    yield ["runner-up", diet];
    if (tried >= CORNERS_TRIED) continue;
    for await (const next of feasible.neighbours(diet)) {
      if (seen.some((other) => distanceBetween(other, next, "inf") < 1e-6)) continue;
      seen.push(next);
      const tau = tauOf(next);
      if (tau <= mostTau * (1 + 1e-9)) waiting.push({ diet: next, tau });
    }
  }
}
