// How odd each of a fit's rows is. Distance says that for amounts, but every miss of a 0-or-1 decision is 1 away.
import { type ByName, type Conditions, entry, type FittedObservation, type FoundFit } from "@quantile-io/core";
import { numeral, percent } from "@quantile-io/report";
import type { Cell } from "./grid.js";
import type { Context } from "./messages.js";
import { type Optimum, predictRows } from "./predictor.js";
import { foundFitIn, numberedRows, type Saved } from "./saved.js";

/** A row's cell in the measure's column, and what ranks it. `null` is unmeasured. */
export interface Oddness extends Cell {
  readonly tag: string;
  readonly tone: "fits" | "near" | "outlier";
  readonly rank: number | null;
}

export interface Measure {
  readonly name: string;
  readonly meaning: string;
  /** Whether it is the distance that the report draws. */
  readonly isDistance: boolean;
  readonly isLargerOdder: boolean;
  /** From ordinary to odd. */
  readonly tags: readonly string[];
  readonly rows: readonly Oddness[];
}

type Grade = Pick<Oddness, "tag" | "tone">;
const FITS: Grade = { tag: "Fits", tone: "fits" };
const NEAR: Grade = { tag: "Nearly fits", tone: "near" };
const OUTLIER: Grade = { tag: "Outlier", tone: "outlier" };
const IMPOSSIBLE: Grade = { tag: "Breaks a limit", tone: "outlier" };
const tagsOf = (grades: Iterable<Grade>): string[] => [...grades].map(({ tag }) => tag);

export async function measureOf(saved: Saved, context: Context): Promise<Measure> {
  const fit = await foundFitIn(saved.file);
  if (fit.curved) return byInterval(fit, saved, context);
  if (fit.learner?.loss === "logit") return byChance(fit, saved, context);
  const isYesOrNo = fit.observations.every(({ values }) =>
    Object.values(values).every((value) => !value || value === 1),
  );
  return isYesOrNo && !fit.clusters ? byRegret(fit, saved, context) : byDistance(saved);
}

const DISTANCES = new Map<string, Grade>([
  ["fits", FITS],
  ["near", NEAR],
  ["outlier", OUTLIER],
  ["unreachable", { tag: "No distance", tone: "outlier" }],
]);

async function byDistance(saved: Saved): Promise<Measure> {
  const { rows } = await numberedRows(saved);
  const most = rows.reduce((largest, { outlyingness }) => Math.max(largest, outlyingness), 0) || 1;
  return {
    name: "Oddness",
    meaning: "Oddness is how far a row lies from a best decision, in multiples of the usual error.",
    isDistance: true,
    isLargerOdder: true,
    tags: tagsOf(DISTANCES.values()),
    rows: rows.map(({ kind, outlyingness: rank }) => ({
      ...(DISTANCES.get(kind) ?? OUTLIER),
      ...(rank < 0 ? { rank: null, text: "–", share: 0 } : { rank, text: numeral(rank, 3), share: rank / most }),
    })),
  };
}

/** What the fit expected in a row: the decision of its own cluster, where it has one. */
export const expectedIn = (row: FittedObservation, best: Optimum): ByName =>
  best.clusters?.[row.cluster ?? -1]?.decision ?? best.decision;

/** Under a curved cost: half the width of the interval that holds 90% of a variable's recorded values. */
export function intervalReach({ curved, clusters }: FoundFit, row: FittedObservation, name: string): number {
  const { errors, sizes } = clusters?.[row.cluster ?? -1]?.curved ?? curved!;
  const width = Math.abs(entry(errors.below, name) ?? 0) + Math.abs(entry(errors.above, name) ?? 0);
  return Math.max(width / 2, LEAST_REACH * (entry(sizes, name) ?? 0), ROUNDING);
}

/** As a share of a variable's usual changes, so that one which the fit never misses does not decide alone. */
const LEAST_REACH = 0.01;
/** With several variables, a sound row often has one just outside its interval. */
const NEAR_REACHES = 2;

/** The distances that such a fit holds are those of the linear cost, so its rows are predicted again. */
async function byInterval(fit: FoundFit, saved: Saved, context: Context): Promise<Measure> {
  const predictions = await predictRows(saved, fit.observations, 0, context);
  const ranks = fit.observations.map((row, k) => {
    const best = predictions[k]!;
    if (best.status !== "optimal") return null;
    const expected = expectedIn(row, best);
    const reachesOf = (name: string, value: number | null): number =>
      value === null ? 0 : Math.abs(value - entry(expected, name)!) / intervalReach(fit, row, name);
    return Object.entries(row.values).reduce((most, [name, value]) => Math.max(most, reachesOf(name, value)), 0);
  });
  const most = ranks.reduce<number>((largest, rank) => Math.max(largest, rank ?? 0), 0) || 1;
  const setAside = new Set(fit.curved!.outliers);
  const oddnessOf = (rank: number | null, k: number): Oddness => {
    if (rank === null) return { ...IMPOSSIBLE, rank: Infinity, text: "–", share: 1 };
    const grade = setAside.has(k) ? OUTLIER : rank > NEAR_REACHES ? NEAR : FITS;
    return { ...grade, rank, text: numeral(rank, 3), share: rank / most };
  };
  return {
    name: "Oddness",
    meaning:
      "Oddness is a row's largest miss. A miss of 1 reaches the edge of the range that holds 90% of recorded values. The fit left the outliers aside.",
    isDistance: false,
    isLargerOdder: true,
    tags: tagsOf([FITS, NEAR, OUTLIER, IMPOSSIBLE]),
    rows: ranks.map(oddnessOf),
  };
}

const LIKELIEST: Grade = { tag: "Likeliest", tone: "fits" };
const POSSIBLE: Grade = { tag: "Possible", tone: "near" };
const UNLIKELY: Grade = { tag: "Unlikely", tone: "outlier" };
/** A decision is unlikely where the likeliest has this many times its chance. */
const LONG_ODDS = 20;
const LEAST_SHOWN = 0.001;
/** Beyond this many rows, those that got their likeliest decision are not measured. */
const MOST_MEASURED = 2000;

async function byChance(fit: FoundFit, saved: Saved, context: Context): Promise<Measure> {
  const isFew = fit.observations.length <= MOST_MEASURED;
  const misses = await missesOf(fit, saved, (row) => isFew || !row.explained, context);
  const oddnessOf = (miss: Miss | undefined): Oddness => {
    if (!miss) return { ...LIKELIEST, rank: null, text: "–", share: 0 };
    if (miss === "impossible") return { ...IMPOSSIBLE, rank: -1, text: "–", share: 0 };
    const { best, regret, chance = (best.chance ?? 1) * Math.exp(-(fit.logitScale ?? 1) * regret) } = miss;
    const odds = (best.chance ?? 1) / chance;
    const grade = odds <= 1 ? LIKELIEST : odds < LONG_ODDS ? POSSIBLE : UNLIKELY;
    return {
      ...grade,
      rank: chance,
      text: chance < LEAST_SHOWN ? `<${percent(LEAST_SHOWN)}` : percent(chance),
      share: chance,
    };
  };
  return {
    name: "Chance",
    meaning: `Chance is how likely the fit thinks the recorded decision. It is "unlikely" where another is at least ${LONG_ODDS} times as likely.`,
    isDistance: false,
    isLargerOdder: false,
    tags: tagsOf([LIKELIEST, POSSIBLE, UNLIKELY, IMPOSSIBLE]),
    rows: fit.observations.map((row) => oddnessOf(misses.get(row))),
  };
}

async function byRegret(fit: FoundFit, saved: Saved, context: Context): Promise<Measure> {
  const misses = await missesOf(fit, saved, ({ inlier, explained = inlier }) => !explained, context);
  const most = [...misses.values()].reduce(
    (largest, miss) => (miss === "impossible" ? largest : Math.max(largest, miss.regret)),
    0,
  );
  const oddnessOf = (miss: Miss | undefined): Oddness => {
    if (!miss) return { ...FITS, rank: 0, text: "0", share: 0 };
    if (miss === "impossible") return { ...IMPOSSIBLE, rank: Infinity, text: "–", share: 1 };
    const share = miss.regret / (most || 1);
    return { ...OUTLIER, rank: share + Number.EPSILON, text: numeral(100 * share, 2), share };
  };
  return {
    name: "Oddness",
    meaning:
      "Oddness is how much worse than the best decision the recorded one is, by the fitted costs. The worst row has 100.",
    isDistance: false,
    isLargerOdder: true,
    tags: tagsOf([FITS, OUTLIER, IMPOSSIBLE]),
    rows: fit.observations.map((row) => oddnessOf(misses.get(row))),
  };
}

/** How a record compares with the row's prediction. `regret` is the gap between their costs. */
type Miss = "impossible" | { readonly best: Optimum; readonly regret: number; readonly chance?: number };

async function missesOf(
  fit: FoundFit,
  saved: Saved,
  isWanted: (row: FittedObservation) => boolean,
  context: Context,
): Promise<Map<FittedObservation, Miss>> {
  const rows = fit.observations.filter(isWanted);
  const predictions = await predictRows(saved, rows, 0, context);
  const misses = new Map<FittedObservation, Miss>();
  const unlisted: { row: FittedObservation; best: Optimum }[] = [];
  for (const [k, row] of rows.entries()) {
    const best = predictions[k]!;
    if (best.status !== "optimal") {
      misses.set(row, "impossible");
      continue;
    }
    const { chance } = [best, ...(best.alternatives ?? [])].find(({ decision }) => isRecord(row, decision)) ?? {};
    if (chance) misses.set(row, { best, regret: 0, chance });
    else unlisted.push({ row, best });
  }
  // With the record as the only decision allowed, a prediction gives its cost.
  const held = await predictRows(
    saved,
    unlisted.map(({ row }) => heldToRecord(fit, row)),
    0,
    context,
  );
  unlisted.forEach(({ row, best }, k) => {
    const record = held[k]!;
    misses.set(
      row,
      record.status === "optimal" ? { best, regret: Math.abs(record.objective - best.objective) } : "impossible",
    );
  });
  return misses;
}

const ROUNDING = 1e-6;

const isRecord = ({ values }: FittedObservation, decision: ByName): boolean =>
  Object.entries(values).every(
    ([name, value]) => value === null || Math.abs(value - entry(decision, name)!) < ROUNDING,
  );

/** A value beyond one of the row's bounds makes the bounds cross, so that no decision is possible. */
function heldToRecord({ model }: FoundFit, row: FittedObservation): Conditions {
  const limits = new Map(Object.entries(row.limits ?? {}));
  const constraints = new Set(model.constraints.map(({ name }) => name));
  for (const variable of model.variables) {
    const value = entry(row.values, variable.name) ?? null;
    if (value === null) continue;
    const key = constraints.has(variable.name) ? `bound:${variable.name}` : variable.name;
    const { lower, upper } = { ...variable, ...limits.get(key) };
    limits.set(key, { lower: Math.max(value, lower ?? value), upper: Math.min(value, upper ?? value) });
  }
  return { ...row, limits: Object.fromEntries(limits) };
}
