// For decisions of 0s and 1s: how much worse than the best one each record is, and the chance that this gives it.
import { type ByName, type Conditions, entry, type FittedObservation, type FoundFit } from "@quantile-io/core";
import { numeral, percent } from "@quantile-io/report";
import type { Context } from "../messages.js";
import { type Optimum, predictRows } from "../predictor.js";
import type { Saved } from "../saved.js";
import { FITS, type Grade, IMPOSSIBLE, type Measure, type Oddness, OUTLIER, ROUNDING, UNLIKELY } from "./measure.js";

const LIKELIEST: Grade = { tag: "Likeliest", tone: "fits" };
const POSSIBLE: Grade = { tag: "Possible", tone: "near" };
/** A decision is unlikely where the likeliest has this many times its chance. */
const LONG_ODDS = 20;
const LEAST_SHOWN = 0.001;
/** Beyond this many rows, those that got their likeliest decision are not measured. */
const MOST_MEASURED = 2000;

export async function byChance(fit: FoundFit, saved: Saved, context: Context): Promise<Measure> {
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
    grades: [LIKELIEST, POSSIBLE, UNLIKELY, IMPOSSIBLE],
    rows: fit.observations.map((row) => oddnessOf(misses.get(row))),
  };
}

export async function byRegret(fit: FoundFit, saved: Saved, context: Context): Promise<Measure> {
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
    grades: [FITS, OUTLIER, IMPOSSIBLE],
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
