import { type FittedObservation, type FoundFit, isExact } from "@quantile-io/core";
import { countsOf, vectorOf } from "@quantile-io/core/internal";
import { areToldByLine } from "../words/lines.js";
import { hasOwnTaus } from "../words/tolerance.js";

/**
 * "near" is beyond a tau that came from the data, but within twice it: clean rows land there too. It is also a row
 * that goes against a logit model, which expects some, or against a cost that was not learned. "unreachable" has no
 * distance: its own limits rule out the fit, or there was no time to measure it.
 */
export type RowKind = "fits" | "near" | "outlier" | "unreachable";

export interface Row {
  readonly observation: FittedObservation;
  /** Its line in the file, or its position counted from 1. */
  readonly number: number;
  readonly kind: RowKind;
  /** Its distance in taus, or for the learner in standard deviations. Absent where that unit is 0, or it has no distance. */
  readonly multiple: number | undefined;
  /** What orders the rows from ordinary to odd. It is below 0 where the row has no distance. */
  readonly outlyingness: number;
}

export interface Rows {
  /** Without those that are too old to count. */
  readonly all: readonly Row[];
  readonly count: Readonly<Record<RowKind, number>>;
  readonly numbering: "Line" | "Row";
  /** Whether the rows that fit have no error beyond rounding. */
  readonly exact: boolean;
  /** Whether the fit is one that calls any row an outlier. */
  readonly judged: boolean;
  /** Whether the tolerance or the noise grew to cover the fit's own misses, so that to lie within it says little. */
  readonly widened: boolean;
  readonly ownTaus: boolean;
  /** Whether the best decision differs from row to row. */
  readonly ownLimits: boolean;
}

/** In taus. A tau from the data leaves a share of even clean rows just beyond it. */
const ORDINARY = 2;
/** Causes of a verdict which say that the rows are far from the fit. */
const MISSES = ["scattered", "missing-limit", "not-linear", "broken-limits"];

/** Whether the cost was only taken from the limits near the rows. */
export const isUnlearned = (fit: FoundFit): boolean => fit.unlearned === true;

export function rowsOf(fit: FoundFit): Rows {
  const { observations, tau, autoTau, learner, noise, terms, quality } = fit;
  const exact = learner ? noise !== undefined && !Object.values(noise).some((size) => size > 0) : isExact(fit);
  const judged = learner ? learner.loss !== "logit" && noise !== undefined : !isUnlearned(fit);
  const byLine = areToldByLine(fit);
  const count = { fits: 0, near: 0, outlier: 0, unreachable: 0 };
  const counts = countsOf(fit);
  // A curved fit lists the rows that it set aside, the farthest first.
  const aside = new Map(fit.curved?.outliers.map((k, rank, { length }) => [k, length - rank]));
  const all = observations.flatMap((observation, k): Row | [] => {
    if (counts?.[k] === 0) return [];
    if (fit.curved) {
      const kind = aside.has(k) ? "outlier" : "fits";
      count[kind]++;
      return {
        observation,
        number: byLine ? observation.line! : k + 1,
        kind,
        multiple: undefined,
        outlyingness: aside.get(k) ?? 0,
      };
    }
    const { distance, inlier, line, tau: allowed = tau, explained = inlier, deviation } = observation;
    const inTaus = distance === null || allowed === 0 ? undefined : distance / allowed;
    const multiple = exact ? undefined : learner ? (deviation ?? undefined) : inTaus;
    const ordinary = !judged || (!learner && autoTau && multiple !== undefined && multiple <= ORDINARY);
    const kind: RowKind = explained ? "fits" : distance === null ? "unreachable" : ordinary ? "near" : "outlier";
    count[kind]++;
    return { observation, number: byLine ? line! : k + 1, kind, multiple, outlyingness: multiple ?? distance ?? -1 };
  });
  const misses = quality?.verdict === "poor" || (quality?.causes ?? []).some((cause) => MISSES.includes(cause));
  return {
    all,
    count,
    numbering: byLine ? "Line" : "Row",
    exact,
    judged,
    widened: misses && !exact && (autoTau || learner !== undefined),
    ownTaus: hasOwnTaus(fit),
    ownLimits: terms !== undefined || observations.some(({ limits }) => Object.keys(limits ?? {}).length > 0),
  };
}

/** Whether all rows are measured from the fit's own `decision`. */
export const hasOneDecision = (fit: FoundFit, { ownLimits }: Rows): boolean =>
  !fit.learner && fit.dimension === 0 && !ownLimits;

export interface Gap {
  readonly name: string;
  readonly value: number;
  readonly best: number;
}

/** The variable in which a row lies farthest from the fit's decision. */
export function widestGap({ model, decision, spreads }: FoundFit, { observation }: Row): Gap | undefined {
  const [values, bests] = [vectorOf(model, observation.values), vectorOf(model, decision)];
  const units = spreads && vectorOf(model, spreads);
  let [widest, width] = [-1, 0];
  for (let j = 0; j < values.length; j++) {
    const size = Math.abs(values[j]! - bests[j]!) / (units?.[j] || 1);
    if (size > width) [widest, width] = [j, size];
  }
  return widest < 0 ? undefined : { name: model.variables[widest]!.name, value: values[widest]!, best: bests[widest]! };
}
