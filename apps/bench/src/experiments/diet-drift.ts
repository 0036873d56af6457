import type { ByName } from "@quantile-io/core";
import type { Day } from "@quantile-io/diet";
import { boxChart } from "@quantile-io/report";
import { seededRandom } from "../random.js";
import { median } from "../statistics.js";
import { bestDiet, classicalDiet, mapFoods, noisyDay, randomLiking, recommended } from "./eaters.js";
import { type Context, type Findings, gapBetween } from "./experiment.js";

const SETTINGS = { people: 20, days: 40, every: 10, sigma: 0.2, halfLife: 5 };
const METHODS = ["classical", "all days alike", "recent days weigh more"] as const;

/** Each person's liking moves evenly from one random liking to another. Errors are to the best diet of the latest day. */
export async function dietDrift({ solver, seed, onStep }: Context, settings = SETTINGS): Promise<Findings> {
  const { people, days, every, sigma, halfLife } = settings;
  const data: { person: number; day: number; method: string; error: number }[] = [];
  for (let person = 1; person <= people; person++) {
    onStep?.(`Person ${person} of ${people}`);
    const random = seededRandom(seed, person);
    const [first, last] = [randomLiking(random), randomLiking(random)];
    const diary: Day[] = [];
    for (let day = 1; day <= days; day++) {
      const liking = mapFoods((food) => first[food]! + ((last[food]! - first[food]!) * (day - 1)) / (days - 1));
      const truth = await bestDiet(liking, solver);
      diary.push(noisyDay(truth, sigma, random));
      if (day % every !== 0) continue;
      const diets: Record<(typeof METHODS)[number], ByName> = {
        classical: await classicalDiet(diary, solver),
        "all days alike": (await recommended(diary, 1, { solver, seed }))[0]!,
        "recent days weigh more": (await recommended(diary, 1, { solver, seed, halfLife }))[0]!,
      };
      for (const method of METHODS) data.push({ person, day, method, error: gapBetween(diets[method], truth) });
    }
  }

  const checkpoints = [...new Set(data.map(({ day }) => day))];
  const errors = (day: number, method: string): number[] =>
    data.filter((row) => row.day === day && row.method === method).map(({ error }) => error);
  const summary = checkpoints.map((day) => {
    const alike = errors(day, "all days alike");
    const gains = errors(day, "recent days weigh more").map((error, at) => alike[at]! - error);
    return {
      day,
      ...Object.fromEntries(METHODS.map((method) => [method, median(errors(day, method))])),
      "people helped": gains.filter((gain) => gain > 1e-6).length,
      "people harmed": gains.filter((gain) => gain < -1e-6).length,
    };
  });
  const error = await boxChart({
    title: "How far the recommendation lies from the diet liked best that day",
    x: { label: "days of diary" },
    y: { label: "error, in servings" },
    boxes: checkpoints.flatMap((day) =>
      METHODS.map((series) => ({ name: String(day), series, values: errors(day, series) })),
    ),
  });
  return { data, summary, charts: { error } };
}
