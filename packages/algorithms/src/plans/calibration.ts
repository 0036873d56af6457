import type { EntropyRecord } from "@quantile-io/core";
import type { PlanTrial } from "./trial.js";

/** The ends of the bands of chance. */
const BANDS = [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1];

/** On held-out rows, how often the variables that were given about some chance were 1. Those that the limits force are left out. */
export function calibrationOf({ plans, scored }: PlanTrial, counts: Float64Array): EntropyRecord["calibration"] {
  const bands = BANDS.slice(1).map((to, at) => ({ from: BANDS[at]!, to, count: 0, chance: 0, share: 0 }));
  for (const { row, forecast } of scored) {
    const { values } = plans.table.rows[row]!;
    for (const [j, chance] of forecast.entries()) {
      if (chance === 0 || chance === 1 || Number.isNaN(values[j])) continue;
      const band = bands.find(({ to }) => chance < to)!;
      band.count += counts[row]!;
      band.chance += counts[row]! * chance;
      band.share += counts[row]! * values[j]!;
    }
  }
  const mean = (sum: number, count: number): number => Number((sum / count).toFixed(4));
  return bands
    .filter(({ count }) => count > 0)
    .map((band) => ({ ...band, chance: mean(band.chance, band.count), share: mean(band.share, band.count) }));
}
