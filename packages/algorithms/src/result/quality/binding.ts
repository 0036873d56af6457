import {
  applyLimits,
  type Constraint,
  entry,
  type FittedObservation,
  type FoundFit,
  type Model,
  type Side,
} from "@quantile-io/core";
import { checkFoundFit, median, reachOf } from "@quantile-io/core/internal";
import { thresholds } from "./constants.js";
import { affordable } from "./forecasts.js";
import { levelOf } from "./levels.js";
import { scatterOf } from "./noise.js";

/** A limit that the fit's best decisions press against. Shares are of the rows that fit. */
export interface BindingLimit extends Side {
  /** The share whose best decision lies on it. */
  readonly fitted: number;
  /** The share that, besides, lie on it themselves, within their noise. `null` where its variables were not observed. */
  readonly observed: number | null;
  /** Whether the data bears the fit out: at least half of the rows that should lie on it do. */
  readonly confirmed: boolean;
}

const ROWS = { least: 30, most: 2000, terms: 4e6 };
/** In standard deviations. */
const WITHIN_NOISE = 3;
/** Recorded amounts are rounded by about this share, even where they do not vary. */
const ROUNDING = 0.01;
/** Rows that scatter over more of a limit's reach than this do not lie on it, whatever one calls their noise. */
const WIDEST = 0.1;

/** The limits that a fit calls tight, the most often first, and whether the rows themselves lie on them. */
export function bindingLimits(fit: FoundFit): BindingLimit[] {
  checkFoundFit(fit, "bindingLimits");
  const { model } = fit;
  const fitting = fit.observations.filter(({ explained, inlier }) => explained ?? inlier);
  const stride = Math.ceil(fitting.length / affordable(model, ROWS));
  const rows = fitting.filter((_, k) => k % stride === 0);
  const constraintOf = locator(model);

  const tallies = new Map<string, { side: Side; slacks: number[]; sizes: number[]; noises: number[] }>();
  for (const row of rows) {
    const changed = applyLimits(model, row.limits);
    for (const side of row.tight ?? fit.clusters?.[row.cluster ?? 0]?.tight ?? fit.tight) {
      const key = `${side.kind} ${side.side} ${side.name}`;
      const tally = tallies.get(key) ?? tallies.set(key, { side, slacks: [], sizes: [], noises: [] }).get(key)!;
      const constraint = constraintOf(changed, side);
      const { level, size } = levelOf(constraint, row);
      tally.slacks.push(level - (constraint[side.side] ?? Number.NaN));
      tally.sizes.push(size);
      tally.noises.push(noiseOf(fit, constraint, row));
    }
  }

  const reach = reachOf(model, rows);
  const reachBy = new Map(model.variables.map(({ name }, j) => [name, reach[j]!]));
  const limits = [...tallies.values()].map(({ side, slacks, sizes, noises }): BindingLimit => {
    const fitted = slacks.length / rows.length;
    const known = slacks.filter((slack) => !Number.isNaN(slack));
    if (known.length === 0) return { ...side, fitted, observed: null, confirmed: false };

    const terms = Object.entries(constraintOf(model, side).coefficients);
    const span = terms.reduce((most, [name, weight]) => Math.max(most, Math.abs(weight) * reachBy.get(name)!), 0);
    const scatter = scatterOf(known);
    // Rows that lie on both sides of a limit in equal numbers are on it, however wide their noise.
    const few = known.length < thresholds.rows;
    const widest = !few && Math.abs(median(known)) <= scatter / 2 ? Infinity : WIDEST * span;
    const lying = slacks.filter((slack, k) => {
      // So few rows say nothing of their noise.
      const noise = few ? Infinity : Number.isNaN(noises[k]) ? scatter : noises[k]!;
      return Math.abs(slack) <= 1e-9 * span + Math.min(widest, Math.max(WITHIN_NOISE * noise, ROUNDING * sizes[k]!));
    });
    const share = lying.length / known.length;
    return { ...side, fitted, observed: fitted * share, confirmed: share >= 0.5 };
  });
  return limits.sort((a, b) => b.fitted - a.fitted);
}

/** Finds a side's constraint in the model under any limits. A bound is a constraint with one term. */
function locator(model: Model): (changed: Model, side: Side) => Constraint {
  const rows = new Map(model.constraints.map(({ name }, at) => [name, at]));
  const bounds = new Map(model.variables.map(({ name }, at) => [name, at]));
  return ({ constraints, variables }, { kind, name }) =>
    kind === "row" ? constraints[rows.get(name)!]! : { ...variables[bounds.get(name)!]!, coefficients: { [name]: 1 } };
}

/** The standard deviation of a constraint's level in one row. NaN where the fit has no estimate. */
function noiseOf({ learner, noise }: FoundFit, { coefficients }: Constraint, { values }: FittedObservation): number {
  let squares = 0;
  for (const [name, weight] of Object.entries(coefficients)) {
    const growing = (entry(learner?.proportionalNoise, name) ?? 0) * Math.abs(entry(values, name) ?? 0);
    if (weight !== 0)
      squares += (weight * ((entry(learner?.constantNoise ?? noise, name) ?? Number.NaN) + growing)) ** 2;
  }
  return Math.sqrt(squares);
}
