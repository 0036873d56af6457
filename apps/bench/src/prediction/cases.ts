import { applyLimits, type ByName, type Model, type Observation } from "@quantile-io/core";
import { solve } from "@quantile-io/geometry";
import type { Solver } from "@quantile-io/solver";
import { normal, type Random, seededRandom } from "../random.js";
import { growers } from "./families/growers.js";
import { lotSizing } from "./families/lot-sizing.js";
import { portfolio } from "./families/portfolio.js";
import { projects } from "./families/projects.js";
import { routes } from "./families/routes.js";
import { travel } from "./families/travel.js";
import { type Family, mapValues, type Situation } from "./family.js";

export const families = { "lot-sizing": lotSizing, portfolio, projects, routes, travel, growers };
export type FamilyName = keyof typeof families;
export const familyNames = Object.keys(families) as FamilyName[];

/** A situation, and the best decision in it under the true cost. */
export interface Solved extends Situation {
  readonly decision: ByName;
  readonly objective: number;
}

export interface PredictionCase {
  readonly model: Model;
  readonly options: Family["options"];
  readonly observations: readonly Observation[];
  readonly unseen: readonly Solved[];
}

export interface CaseSize {
  readonly seed: number;
  /** Default: the family's. */
  readonly rows?: number | undefined;
  readonly unseen: number;
}

/** A family that draws this many situations in a row with no optimum is at fault. */
const MOST_DRAWS = 100;

export const drawCase = (name: FamilyName, size: CaseSize, solver: Solver): Promise<PredictionCase> =>
  drawFrom(families[name], size, solver);

export async function drawFrom(family: Family, size: CaseSize, solver: Solver): Promise<PredictionCase> {
  const { model, options, outliers, costNoise, record } = family;
  const situation = family.drawTruth(seededRandom(size.seed, 1));

  /** Draws until a situation has an optimum, under a cost that `pursued` may alter. */
  async function decide(random: Random, pursued = (cost: ByName): ByName => cost): Promise<Solved> {
    for (let draws = 0; draws < MOST_DRAWS; draws++) {
      const drawn = situation(random);
      const best = await solve(
        { ...applyLimits(model, drawn.conditions.limits), objective: pursued(drawn.cost) },
        { solver },
      );
      if (best.status === "optimal") return { ...drawn, decision: best.decision, objective: best.objective };
    }
    throw new Error("the family draws no situation that has an optimum");
  }

  const seen = seededRandom(size.seed, 2);
  const stray = (cost: ByName): ByName => mapValues(cost, (value) => value * Math.exp(normal(seen)));
  const usual = (cost: ByName): ByName => mapValues(cost, (value) => value + (costNoise?.(seen) ?? 0));
  const observations: Observation[] = [];
  while (observations.length < (size.rows ?? family.rows)) {
    const { conditions, decision } = await decide(seen, seen() < outliers ? stray : usual);
    const values = mapValues(decision, (value, variable) =>
      Number((record?.(variable, value, seen) ?? value).toPrecision(6)),
    );
    observations.push({ ...conditions, values });
  }

  const later = seededRandom(size.seed, 3);
  const unseen: Solved[] = [];
  while (unseen.length < size.unseen) unseen.push(await decide(later));
  return { model, options, observations, unseen };
}
