// How odd each of a fit's rows is. Distance says that for amounts, but every miss of a 0-or-1 decision is 1 away.
import type { FoundFit } from "@quantile-io/core";
import { numeral, type ReportParts } from "@quantile-io/report";
import type { Context } from "../messages.js";
import { foundFitIn, numberedRows, type Saved } from "../saved.js";
import { byCurvedMisses, byPlanChances } from "./by-prediction.js";
import { byChance, byRegret } from "./by-regret.js";
import { FITS, type Grade, type Measure, NEAR, OUTLIER, TOO_OLD } from "./measure.js";

export async function measureOf(saved: Saved, context: Context): Promise<Measure> {
  const [fit, { rows }] = [await foundFitIn(saved.file), await numberedRows(saved)];
  const counts = (k: number): boolean => rows[k]!.kind !== "old";
  const measure = (await byPredictions(fit, saved, context, counts)) ?? byDistance(rows);
  return {
    ...measure,
    grades: [...measure.grades, TOO_OLD],
    rows: measure.rows.map((oddness, k) => (counts(k) ? oddness : TOO_OLD)),
  };
}

/** Nothing where the distances that the fit holds will do. */
function byPredictions(
  fit: FoundFit,
  saved: Saved,
  context: Context,
  counts: (k: number) => boolean,
): Promise<Measure> | undefined {
  if (fit.curved) return byCurvedMisses(fit, saved, context, counts);
  if (fit.entropy) return byPlanChances(fit, saved, context, counts);
  if (fit.learner?.loss === "logit") return byChance(fit, saved, context);
  const isYesOrNo = fit.observations.every(({ values }) =>
    Object.values(values).every((value) => !value || value === 1),
  );
  return isYesOrNo && !fit.clusters ? byRegret(fit, saved, context) : undefined;
}

const DISTANCES = new Map<string, Grade>([
  ["fits", FITS],
  ["near", NEAR],
  ["outlier", OUTLIER],
  ["unreachable", { tag: "No distance", tone: "outlier" }],
]);

function byDistance(rows: ReportParts["rows"]): Measure {
  const most = rows.reduce((largest, { outlyingness }) => Math.max(largest, outlyingness), 0) || 1;
  return {
    name: "Oddness",
    meaning: "Oddness is how far a row lies from a best decision, in multiples of the usual error.",
    isDistance: true,
    isLargerOdder: true,
    grades: [...DISTANCES.values()],
    rows: rows.map(({ kind, outlyingness: rank }) => ({
      ...(DISTANCES.get(kind) ?? OUTLIER),
      ...(rank < 0 ? { rank: null, text: "–", share: 0 } : { rank, text: numeral(rank, 3), share: rank / most }),
    })),
  };
}
