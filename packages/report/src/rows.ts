import { type FittedObservation, type FoundFit, isExact } from "@quantile-io/core";

/**
 * "near" is beyond a tau that came from the data, but within twice it: clean rows land there too. It is also a
 * choice that goes against a logit model, which expects some. "unreachable" has no distance: its own limits rule out
 * the fit, or there was no time to measure it.
 */
export type RowKind = "fits" | "near" | "outlier" | "unreachable";

/** One observation as the report speaks of it. */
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
  readonly all: readonly Row[];
  readonly count: Readonly<Record<RowKind, number>>;
  readonly numbering: "Line" | "Row";
  /** Whether the rows that fit have no error beyond rounding. */
  readonly exact: boolean;
  readonly ownTaus: boolean;
  /** Whether the best decision differs from row to row. */
  readonly ownLimits: boolean;
}

export function rowsOf(fit: FoundFit): Rows {
  const { observations, tau, autoTau, learner, noise, terms } = fit;
  const exact = learner ? !Object.values(noise ?? {}).some((deviation) => deviation > 0) : isExact(fit);
  const byLine = observations.every(({ line }, k) => line !== undefined && line > (observations[k - 1]?.line ?? 0));
  const count = { fits: 0, near: 0, outlier: 0, unreachable: 0 };
  const all = observations.map((observation, k): Row => {
    const { distance, inlier, line, tau: allowed = tau, explained = inlier, deviation } = observation;
    const inTaus = distance === null || allowed === 0 ? undefined : distance / allowed;
    const multiple = exact ? undefined : learner ? (deviation ?? undefined) : inTaus;
    const ordinary = learner ? learner.loss === "logit" : autoTau && multiple !== undefined && multiple <= 2;
    const kind: RowKind = explained ? "fits" : distance === null ? "unreachable" : ordinary ? "near" : "outlier";
    count[kind]++;
    return { observation, number: byLine ? line! : k + 1, kind, multiple, outlyingness: multiple ?? distance ?? -1 };
  });
  return {
    all,
    count,
    numbering: byLine ? "Line" : "Row",
    exact,
    ownTaus: observations.some((observation) => observation.tau !== undefined),
    ownLimits: terms !== undefined || observations.some(({ limits }) => Object.keys(limits ?? {}).length > 0),
  };
}
