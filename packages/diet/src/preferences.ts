import { type FitOptions, fit } from "@quantile-io/algorithms";
import {
  type ByName,
  type FittedObservation,
  type FoundFit,
  InputError,
  isFound,
  type Model,
  type NoFit,
  type Observation,
} from "@quantile-io/core";
import { checkObservations, entry, quorumOf, select, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { distanceBetween, Polyhedron } from "@quantile-io/geometry/internal";
import { checkSolver } from "@quantile-io/solver/internal";
import { someDiet } from "./conflict.js";
import { allowancesOf, type Day, toObservation } from "./diary.js";
import { type DietTable, dietModel, nutrientTotals } from "./table.js";

export interface PreferenceOptions
  extends Pick<FitOptions, "solver" | "theta" | "tau" | "timeLimit" | "seed" | "executor" | "signal" | "onProgress"> {
  /**
   * In days. A day this much older is allowed twice the error, and counts half as much towards the days that may be set
   * aside. `tau` is then the latest day's. Default: all days count alike.
   */
  readonly halfLife?: number | undefined;
}

export interface FittedDay extends Day {
  /** The largest gap in any food, in servings, to the nearest diet that the preferences like best. */
  readonly distance: number;
  /** The gap allowed on this day. */
  readonly tau: number;
  /** A tau from the data leaves some ordinary days just beyond it. These are "near"; "odd" is beyond twice that tau. */
  readonly verdict: "fits" | "near" | "odd";
}

export interface Preferences {
  /** "optimal" where it is proved that no preferences explain the diary better. */
  readonly status: "optimal" | "feasible";
  /** For a serving of each food, from -1 to 1. One choice among the many that fit. */
  readonly liking: ByName;
  /** In servings. With a half-life, the latest day's. */
  readonly tau: number;
  /** The share of days that had to fit. With a half-life, fewer may be set aside than `theta` alone would let. */
  readonly theta: number;
  readonly halfLife?: number;
  /** The mean of the days that are not odd, with recent ones weighing more where there is a half-life. */
  readonly usual: { readonly servings: ByName; readonly nutrients: ByName };
  /** Without the days on which nothing was recorded. */
  readonly days: readonly FittedDay[];
  readonly table: DietTable;
  /** The same result for the other packages: its cone of costs, its stability, its report. */
  readonly fit: FoundFit;
}

/** No preferences bring enough days within tau. `fit.wouldWork` says what would. */
export interface NoPreferences {
  readonly status: NoFit["status"];
  readonly fit: NoFit;
}

/** In servings: a gap that is only rounding error. */
const ROUNDING = 1e-7;

/** Finds how much each food is liked, such that most days were nearly the best diet within the limits. */
export async function learnPreferences(
  table: DietTable,
  diary: readonly Day[],
  options: PreferenceOptions,
): Promise<Preferences | NoPreferences> {
  warnOfUnknownOptions("learnPreferences", options, [
    "solver",
    "theta",
    "tau",
    "timeLimit",
    "seed",
    "executor",
    "signal",
    "onProgress",
    "halfLife",
  ]);
  const model = dietModel(table);
  checkSolver(options?.solver);
  checkObservations(model, Array.isArray(diary) ? diary.map(toObservation) : []);
  const days = diary.filter(({ servings }) => Object.values(servings).some((value) => value !== null));
  const blank = table.foods.find(({ name }) => days.every(({ servings }) => entry(servings, name) == null));
  if (blank) {
    const reason = `no day records "${blank.name}"; write 0 where none was eaten, or drop it from the foods`;
    throw new InputError(reason, { input: "observations" });
  }
  const { halfLife, ...settings } = { ...options, costNorm: "inf", shape: "linear" } as const;
  const allowances = allowancesOf(days, halfLife);
  const corner = await someDiet(model, options.solver);
  const observations = days.map(toObservation);
  const found =
    halfLife === undefined
      ? await fit(model, observations, settings)
      : await fitRecent(model, observations, allowances, corner, settings);
  if (!isFound(found)) return { status: found.status, fit: found };

  const auto = typeof options.tau !== "number";
  const fitted = days.map((day, k): FittedDay => {
    const { distance, inlier, tau = found.tau } = found.observations[k]!;
    return {
      ...day,
      distance: distance!,
      tau,
      verdict: inlier ? "fits" : auto && distance! <= 2 * tau ? "near" : "odd",
    };
  });
  const servings = meanServings(table, fitted, allowances);
  return {
    // With a half-life, the least tau is searched for but not proved.
    status: auto && halfLife !== undefined ? "feasible" : found.status,
    liking: found.cost,
    tau: fitted[0]!.tau / allowances[0]!,
    theta: found.theta,
    ...(halfLife !== undefined && { halfLife }),
    usual: { servings, nutrients: nutrientTotals(table, servings) },
    days: fitted,
    table,
    fit: found,
  };
}

/** A fit in which each day's tau is the latest day's times its allowance. */
async function fitRecent(
  model: Model,
  observations: readonly Observation[],
  allowances: readonly number[],
  corner: ByName,
  { tau, theta: share = 0.75, ...settings }: FitOptions,
): Promise<FoundFit | NoFit> {
  if (!(share > 0 && share <= 1)) throw new InputError(`\`theta\` is ${share}; give a share above 0 and at most 1`);
  if (typeof tau === "number" && !(tau >= 0)) throw new InputError(`\`tau\` is ${tau}; give a number, 0 or more`);
  // The latest days are the hardest to fit, so a plain share of outliers would set aside just those.
  const weight = allowances.reduce((sum, allowance) => sum + 1 / allowance, 0);
  const theta = 1 - Math.floor((1 - share) * weight + 1e-9) / observations.length;
  const withTaus = <T extends Observation>(rows: readonly T[], latest: number): (T & { tau: number })[] =>
    rows.map((row, k) => ({ ...row, tau: latest * allowances[k]! }));
  if (typeof tau === "number") return fit(model, withTaus(observations, tau), { ...settings, theta });

  // Where every day reaches some corner, the search returns the corner that needs the least share of these taus.
  const diets = new Polyhedron(model);
  const from = diets.pointOf(corner);
  const generous = observations.reduce(
    (most, { values }) => Math.max(most, 2 * distanceBetween(from, diets.pointOf(values), "inf")),
    1,
  );
  const loose = await fit(model, withTaus(observations, generous), { ...settings, theta });
  if (!isFound(loose)) return loose;
  const needs = Float64Array.from(loose.observations, ({ distance }, k) => distance! / allowances[k]!);
  const rows = withTaus(loose.observations, select(needs, quorumOf(theta, needs.length) - 1)).map(
    (row): FittedObservation => ({ ...row, inlier: row.distance! <= row.tau + ROUNDING }),
  );
  return { ...loose, tau: rows.reduce((most, row) => Math.max(most, row.tau!), 0), observations: rows };
}

function meanServings({ foods }: DietTable, days: readonly FittedDay[], allowances: readonly number[]): ByName {
  const mean = (name: string, counts: (day: FittedDay) => boolean): number => {
    let [sum, weight] = [0, 0];
    days.forEach((day, k) => {
      const value = entry(day.servings, name);
      if (value == null || !counts(day)) return;
      sum += value / allowances[k]!;
      weight += 1 / allowances[k]!;
    });
    return sum / weight;
  };
  return Object.fromEntries(
    foods.map(({ name }) => {
      const ordinary = mean(name, ({ verdict }) => verdict !== "odd");
      return [name, Number.isNaN(ordinary) ? mean(name, () => true) : ordinary];
    }),
  );
}
