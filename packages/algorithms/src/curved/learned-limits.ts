// Learned limits as a fit states them, and as a model holds them.
import type { LearnedLimit, Model, Observation, Range } from "@quantile-io/core";
import { dot } from "@quantile-io/core/internal";
import { firstLimits, StandardForm, sideOf, sizesOf } from "@quantile-io/smooth/internal";
import { rangeOf, rounded } from "../document/ranges.js";
import { withSides } from "../predict/learned-limits.js";
import { tableOf } from "../problem/smooth-table.js";
import type { SmoothFit } from "./trial.js";
import { sideAt, type UnknownLimit } from "./unknown-limits.js";

export function learnedLimitsOf(
  model: Model,
  unknowns: readonly UnknownLimit[],
  fit: SmoothFit,
): Record<string, LearnedLimit> {
  const entries = [...model.variables, ...model.constraints];
  const stated = unknowns.map(({ name, places }, u): [string, LearnedLimit] => {
    const sides = places.map((place) => ({ ...sideAt(model, place), stated: entries[place.entry]![place.side] }));
    const value = fit.learned.estimate.limits[u]!;
    const drawn = fit.uncertainty?.draws.map(({ limits }) => limits[u]!);
    const { lower, upper } = Number.isNaN(value)
      ? beyondUse(places, fit)
      : drawn
        ? rangeOf(value, drawn, rounded)
        : { lower: null, upper: null };
    return [name, { value: Number.isNaN(value) ? null : rounded(value), lowest: lower, highest: upper, sides }];
  });
  return Object.fromEntries(stated);
}

/** A limit that never binds lies beyond the fitted decisions of all the rows that belong. */
function beyondUse(places: UnknownLimit["places"], { learned, contestants }: SmoothFit): Range {
  const { descent, rows, estimate } = learned;
  const sign = sideOf(places) === "upper" ? 1 : -1;
  let farthest = -Infinity;
  for (const [at, k] of rows.entries()) {
    if (descent.noise.belonging(at, descent.fitted(at)) < 0.5 && farthest > -Infinity) continue;
    const [x, { region }] = [contestants.decide(estimate, k), contestants.table.rows[k]!];
    for (const { entry, side } of places)
      if (Number.isNaN(region[side][entry]))
        farthest = Math.max(farthest, sign * (x[entry] ?? dot(region.matrix[entry - x.length]!, x)));
  }
  const end = Number.isFinite(farthest) ? rounded(sign * farthest) : null;
  return sign > 0 ? { lower: end, upper: null } : { lower: null, upper: end };
}

/** The model with each unknown limit at least as wide as the rows' use of it, so that what it states rules out no row. */
export function widened(model: Model, observations: readonly Observation[], unknowns: readonly UnknownLimit[]): Model {
  const table = tableOf(model, observations, { costLimits: [] }, unknowns);
  const counts = new Float64Array(observations.length).fill(1);
  const { centres, units } = sizesOf(table.rows, counts);
  const starts = firstLimits(table, counts, { centres, units: new StandardForm([table.rows[0]!.region], units).units });
  const changes = unknowns.flatMap(({ places }, u) =>
    places.map((place) => ({ ...sideAt(model, place), value: starts[u]!, onlyWider: sideOf(places) !== "both" })),
  );
  return withSides(model, changes);
}
