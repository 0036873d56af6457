import { fit } from "@quantile-io/algorithms";
import type { ByName } from "@quantile-io/core";
import {
  type Day,
  dietModel,
  exampleTable,
  learnPreferences,
  type PreferenceOptions,
  recommendDiets,
} from "@quantile-io/diet";
import { solve } from "@quantile-io/geometry";
import type { Solver } from "@quantile-io/solver";
import { normal, type Random } from "../random.js";
import { found, UNHURRIED } from "./experiment.js";

export const model = dietModel(exampleTable);

export function mapFoods(valueFor: (food: string) => number): ByName {
  return Object.fromEntries(exampleTable.foods.map(({ name }) => [name, valueFor(name)]));
}

export const randomLiking = (random: Random): ByName => mapFoods(() => normal(random));

export async function bestDiet(liking: ByName, solver: Solver): Promise<ByName> {
  const optimum = await solve({ ...model, objective: liking }, { solver });
  if (optimum.status !== "optimal") throw new Error(`the diet problem is ${optimum.status}`);
  return optimum.decision;
}

/** As in the paper, the noise may make a serving negative. */
export function noisyDay(diet: ByName, sigma: number, random: Random): Day {
  return { servings: mapFoods((food) => diet[food]! + sigma * normal(random)) };
}

/** The optimum of the one cost that the classical model finds. */
export async function classicalDiet(diary: readonly Day[], solver: Solver): Promise<ByName> {
  const observations = diary.map(({ servings }) => ({ values: servings }));
  const classical = found(await fit(model, observations, { solver, method: "classical", ...UNHURRIED }));
  if (!classical) throw new Error("the classical model found no facet");
  return bestDiet(classical.cost, solver);
}

/** What `qio diet` would recommend; none where no preferences fit. */
export async function recommended(diary: readonly Day[], count: number, options: PreferenceOptions): Promise<ByName[]> {
  const preferences = await learnPreferences(exampleTable, diary, { ...options, ...UNHURRIED });
  if (!("liking" in preferences)) return [];
  const { diets } = await recommendDiets(preferences, { solver: options.solver, count });
  return diets.map(({ servings }) => servings);
}
