import { type FittedObservation, type FoundFit, isExact } from "@quantile-io/core";
import { select, unexpectedAmong } from "@quantile-io/core/internal";
import { type Design, type Diagnosis, driftInWords, driftOf } from "@quantile-io/learner/internal";

/** A tau from the data grows to cover a change. So a row is missed at this multiple of the distances' lower quartile. */
const FAR = 4;

/** Misses that gather at one end of the rows. A half-life expects the old rows to miss, and clusters have each their own. */
export function drift(fit: FoundFit, design: Design): Diagnosis | undefined {
  if ((fit.clusters?.length ?? 0) > 1) return undefined;
  const counts = design.counts.map((count, k) => (fit.observations[k]!.distance === null ? 0 : count));
  const found = driftOf(fit.observations.map(missTest(fit, counts)), { ...design, counts });
  if (!found || (found.end === "first" && fit.recency?.halfLife !== undefined)) return undefined;
  return { causes: ["drift"], reason: driftInWords(found, design.times !== undefined) };
}

function missTest(fit: FoundFit, counts: Float64Array): (row: FittedObservation) => boolean {
  if (fit.entropy) return unexpectedAmong(fit.observations, counts);
  if (fit.learner || !fit.autoTau || isExact(fit)) return ({ inlier, explained = inlier }) => !explained;
  const distances = Float64Array.from(fit.observations.flatMap(({ distance }, k) => (counts[k] ? distance! : [])));
  const far = FAR * select(distances, distances.length >> 2);
  return ({ distance }) => distance! > far;
}
