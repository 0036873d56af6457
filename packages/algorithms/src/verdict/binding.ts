import { applyLimits, type ByName, type FoundFit, type Model, type Range, type Side } from "@quantile-io/core";
import { checkFoundFit, countsOf, evenSample, median, reachOf, vectorOf } from "@quantile-io/core/internal";
import { thresholds } from "@quantile-io/learner/internal";
import { scatterOf } from "../rows/noise.js";
import { affordable } from "./effort.js";

/** A limit that the fit's best decisions press against. Shares are of the rows that fit. */
export interface BindingLimit extends Side {
  /** The share whose best decision lies on it. */
  readonly fitted: number;
  /** The share that, besides, lie on it themselves, within their noise. `null` where its variables were not observed. */
  readonly observed: number | null;
  /** Whether the data bears the fit out: at least half of the rows that should lie on it do. */
  readonly confirmed: boolean;
}

interface Term {
  readonly column: number;
  readonly weight: number;
}

/** One limit, in each row whose best decision lies on it. */
interface Tally {
  readonly side: Side;
  readonly under: (changed: Model) => { readonly range: Range; readonly terms: readonly Term[] };
  /** NaN where one of its variables was not observed. */
  readonly slacks: number[];
  /** The sum of its terms' sizes. */
  readonly sizes: number[];
  /** The standard deviation of its level. NaN where the fit has no estimate. */
  readonly noises: number[];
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
  const counts = countsOf(fit);
  const fitting = fit.observations.filter(({ explained, inlier }, k) => (explained ?? inlier) && counts?.[k] !== 0);
  const rows = evenSample(fitting, affordable(model, ROWS));
  const locate = locator(model);
  const constantNoise = vectorOf(model, fit.learner?.constantNoise ?? fit.noise ?? null);
  const proportionalNoise = vectorOf(model, fit.learner?.proportionalNoise ?? null).map((share) => share || 0);

  const tallies = new Map<string, Tally>();
  const tallyOf = (side: Side): Tally => {
    const key = `${side.kind} ${side.side} ${side.name}`;
    return (
      tallies.get(key) ?? tallies.set(key, { side, under: locate(side), slacks: [], sizes: [], noises: [] }).get(key)!
    );
  };
  // Rows of one face share its list, which may hold as many limits as the model has variables.
  const talliesByFace = new Map<readonly Side[], Tally[]>();
  for (const row of rows) {
    const [changed, values] = [applyLimits(model, row.limits), vectorOf(model, row.values)];
    const face = row.tight ?? fit.clusters?.[row.cluster ?? 0]?.tight ?? fit.tight;
    if (!talliesByFace.has(face)) talliesByFace.set(face, face.map(tallyOf));
    for (const { side, under, slacks, sizes, noises } of talliesByFace.get(face)!) {
      const { range, terms } = under(changed);
      let [level, size, variance] = [0, 0, 0];
      for (const { column, weight } of terms) {
        const value = values[column]!;
        level += weight * value;
        size += Math.abs(weight * value);
        variance += (weight * (constantNoise[column]! + proportionalNoise[column]! * Math.abs(value))) ** 2;
      }
      slacks.push(level - (range[side.side] ?? Number.NaN));
      sizes.push(size);
      noises.push(Math.sqrt(variance));
    }
  }

  const reach = reachOf(model, rows);
  const limits = [...tallies.values()].map(({ side, under, slacks, sizes, noises }): BindingLimit => {
    const fitted = slacks.length / rows.length;
    const known = slacks.filter((slack) => !Number.isNaN(slack));
    if (known.length === 0) return { ...side, fitted, observed: null, confirmed: false };

    const span = under(model).terms.reduce(
      (most, { column, weight }) => Math.max(most, Math.abs(weight) * reach[column]!),
      0,
    );
    const scatter = scatterOf(known);
    const few = known.length < thresholds.rows;
    // Rows on both sides of a limit in equal numbers are on it, however wide their noise. But random rows straddle
    // limits too, so only a good fit shows that the scatter is noise.
    const widest =
      !few && fit.quality?.verdict === "good" && Math.abs(median(known)) <= scatter / 2 ? Infinity : WIDEST * span;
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

/** Finds a side's limits and nonzero terms in the model under any limits. A bound has one term. */
function locator(model: Model): (side: Side) => Tally["under"] {
  const rows = new Map(model.constraints.map(({ name }, at) => [name, at]));
  const columns = new Map(model.variables.map(({ name }, at) => [name, at]));
  const termsOf = (coefficients: ByName): Term[] =>
    Object.entries(coefficients).flatMap(([name, weight]) =>
      weight === 0 ? [] : { column: columns.get(name)!, weight },
    );
  return ({ kind, name }) => {
    if (kind === "bound") {
      const column = columns.get(name)!;
      const terms = [{ column, weight: 1 }];
      return ({ variables }) => ({ range: variables[column]!, terms });
    }
    const at = rows.get(name)!;
    const { coefficients } = model.constraints[at]!;
    const terms = termsOf(coefficients);
    return ({ constraints }) => {
      const range = constraints[at]!;
      return { range, terms: range.coefficients === coefficients ? terms : termsOf(range.coefficients) };
    };
  };
}
