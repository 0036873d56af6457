import { type ChoiceForecast, forecastOf, usableCounts } from "../logit/forecasts.js";
import type { Candidate } from "../validation/compare.js";
import { drawsByPerson, EFFORT, fitPopulation, type Panel, rowsByPerson } from "./population.js";
import { type Population, Posteriors } from "./posterior.js";
import { chancesUnder } from "./taste.js";

/** The rows of a person who is held out whole are split into so many parts, and each is forecast from the others. */
const PARTS = 4;

/**
 * Forecasts as for a known person. The population is fitted without the held-out rows, and the person's taste is taken
 * from other rows of theirs. Every fold begins at `start`, which must not have learned from held-out rows who differs how.
 */
export function tastesCandidate(
  panel: Panel,
  allCounts: Float64Array,
  start: Population,
): Candidate<ChoiceForecast> & { readonly fitted: Population[] } {
  const { sets, people } = panel;
  const size = start.varying.length;
  const drawsOf = drawsByPerson(EFFORT.fold.draws, size);
  const fitted: Population[] = [];
  return {
    name: "tastes",
    fitted,
    async forecast(fold, clock) {
      const counts = usableCounts(sets, fold.counts);
      const { population } = await fitPopulation(panel, counts, start, EFFORT.fold, clock);
      if (clock.stopped) return [];
      fitted.push(population);
      const posteriors = new Posteriors(sets, population);
      const seen = rowsByPerson(people, counts);
      const asked = seen.map((): number[] => []);
      for (const k of fold.heldOut) asked[people[k]!]!.push(k);
      // Where later rows are held out, a newcomer's other rows lie in the future.
      const isTimed = asked.some((rows, person) => rows.length > 0 && seen[person]!.length > 0);
      const forecasts = new Map<number, ChoiceForecast>();
      for (const [person, rows] of asked.entries()) {
        const parts = Math.min(rows.length, isTimed ? 1 : PARTS);
        for (let part = 0; part < parts; part++) {
          const known = isTimed ? seen[person]! : rows.filter((k, at) => at % parts !== part && allCounts[k]! > 0);
          const posterior = posteriors.of(known, isTimed ? counts : allCounts, drawsOf(person));
          const chancesOf = chancesUnder(posteriors.tasteOf(posterior));
          for (const k of rows.filter((_, at) => at % parts === part)) {
            const [from, to] = [sets.rowStarts[k]!, sets.rowStarts[k + 1]!];
            const chances = chancesOf(
              posteriors.costs.subarray(from, to),
              posteriors.amounts.subarray(from * size, to * size),
            );
            forecasts.set(k, forecastOf(sets, k, chances));
          }
        }
      }
      return fold.heldOut.map((k) => forecasts.get(k)!);
    },
  };
}
