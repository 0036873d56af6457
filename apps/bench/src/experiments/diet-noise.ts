import { fit } from "@quantile-io/algorithms";
import type { ByName } from "@quantile-io/core";
import type { Day } from "@quantile-io/diet";
import { costCone } from "@quantile-io/geometry";
import { boxChart, type Series, seriesChart } from "@quantile-io/report";
import { seededRandom } from "../random.js";
import { median } from "../statistics.js";
import { bestDiet, classicalDiet, model, noisyDay, randomLiking, recommended } from "./eaters.js";
import { type Context, type Findings, found, gapBetween, UNHURRIED } from "./experiment.js";

/** At 2 standard deviations the true diet is near about two days in three, so most fits are a face and not a vertex. */
const SETTINGS = { people: 20, days: 30, sigmas: [0.2, 1], tauInSigmas: 2, costs: 20 };
const METHODS = ["classical", "quantile", "qio diet"] as const;

type Diets = Record<(typeof METHODS)[number], ByName[]>;

export async function dietNoise(context: Context, settings = SETTINGS): Promise<Findings> {
  const { solver, seed, onStep } = context;
  const { people, days, sigmas, tauInSigmas, costs } = settings;
  const data: { sigma: number; person: number; method: string; error: number; diets: number; spread: number }[] = [];
  const charts: Record<string, string> = {};
  for (const sigma of sigmas) {
    for (let person = 1; person <= people; person++) {
      onStep?.(`sigma ${sigma}, person ${person} of ${people}`);
      // Each person has the same liking, and the same pattern of noise, at every sigma.
      const random = seededRandom(seed, person);
      const truth = await bestDiet(randomLiking(random), solver);
      const diary = Array.from({ length: days }, () => noisyDay(truth, sigma, random));
      const diets: Diets = {
        classical: [await classicalDiet(diary, solver)],
        quantile: await sampledDiets(diary, tauInSigmas * sigma, costs, context),
        "qio diet": await recommended(diary, costs, { solver, seed }),
      };
      for (const method of METHODS) {
        if (diets[method].length > 0) data.push({ sigma, person, method, ...scoresOf(diets[method], truth) });
      }
      if (person === 1) charts[`sigma-${sigma}`] = await servingsChart(sigma, diary, diets);
    }
  }

  const groups = sigmas.flatMap((sigma) =>
    METHODS.map((method) => ({
      sigma,
      method,
      rows: data.filter((row) => row.sigma === sigma && row.method === method),
    })),
  );
  const summary = groups.map(({ sigma, method, rows }) => ({
    sigma,
    method,
    "people fitted": rows.length,
    "median error": median(rows.map(({ error }) => error)),
    "worst error": Math.max(...rows.map(({ error }) => error)),
    "people with several diets": rows.filter(({ diets }) => diets > 1).length,
    "median spread": median(rows.map(({ spread }) => spread)),
  }));
  charts.error = await boxChart({
    title: "How far the recommendations lie from the true diet",
    x: { label: "noise, in servings" },
    y: { label: "mean error, in servings" },
    boxes: groups.map(({ sigma, method, rows }) => ({
      name: `sigma ${sigma}`,
      series: method,
      values: rows.map(({ error }) => error),
    })),
  });
  return { data, summary, charts };
}

/** The paper's procedure: a fixed tau, and the solver's optimum for each of some costs from the cone. */
async function sampledDiets(
  diary: readonly Day[],
  tau: number,
  count: number,
  { solver, seed }: Context,
): Promise<ByName[]> {
  const observations = diary.map(({ servings }) => ({ values: servings }));
  const best = found(await fit(model, observations, { solver, tau, seed, ...UNHURRIED }));
  const diets: ByName[] = [];
  for (const liking of best ? await (await costCone(best, { solver })).sample(count, { seed }) : []) {
    diets.push(await bestDiet(liking, solver));
  }
  return diets;
}

function scoresOf(diets: readonly ByName[], truth: ByName): { error: number; diets: number; spread: number } {
  const distinct = diets.filter((diet, at) => diets.findIndex((other) => gapBetween(diet, other) < 1e-6) === at);
  return {
    error: diets.reduce((sum, diet) => sum + gapBetween(diet, truth), 0) / diets.length,
    diets: distinct.length,
    spread: Math.max(...distinct.flatMap((diet) => distinct.map((other) => gapBetween(diet, other)))),
  };
}

function servingsChart(sigma: number, diary: readonly Day[], diets: Diets): Promise<string> {
  const groups = Object.entries({ diary: diary.map(({ servings }) => servings), ...diets });
  const series = groups.map(
    ([name, rows], place): Series => ({
      name,
      style: "points",
      points: rows.flatMap((row) =>
        Object.values(row).map((amount, food) => [food + 0.76 + 0.16 * place, amount!] as const),
      ),
    }),
  );
  return seriesChart({
    title: `The first person's diary and diets at sigma ${sigma}`,
    x: { label: "food type" },
    y: { label: "servings" },
    series,
  });
}
