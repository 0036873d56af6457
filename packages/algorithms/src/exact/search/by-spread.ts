// One tau serves all variables, so where their noise is uneven the noisiest may decide the face alone.
import type { FoundFit } from "@quantile-io/core";
import { evenSample, median, vectorOf } from "@quantile-io/core/internal";
import { rowsOf } from "@quantile-io/geometry/internal";
import { prepare } from "../../problem/prepare.js";
import type { Outcome, Run } from "../../problem/run.js";
import { noiseExtremes } from "../../rows/noise.js";
import { weighRows } from "./recent-rows.js";
import { search } from "./search.js";

/** From this ratio of noises on, a quiet variable's limits may have gone unseen. */
const SUSPECT = 4;
/** Rows gather at a decision where each variable's median is within so many of its standard deviations of it, */
const WITHIN_NOISE = 3;
/** or within this share of its size, which rounding explains. */
const ROUNDING = 0.01;
const MOST_ROWS = 1000;

/** Whether the smallest tau's vertex lies off the rows in a way that uneven noise would explain. */
export function mayBeDrowned(fit: FoundFit): boolean {
  return fit.autoTau && fit.method === "search" && (noiseExtremes(fit)?.ratio ?? 0) >= SUSPECT && !gathersAt(fit);
}

/** Whether the rows gather at the fit's decision, to within each variable's own noise. */
export function gathersAt({ model, observations, decision, noise }: FoundFit): boolean {
  if (!decision || !noise) return false;
  const rows = evenSample(observations, MOST_ROWS).map(({ values }) => vectorOf(model, values));
  const [decided, scatter] = [vectorOf(model, decision), vectorOf(model, noise)];
  return decided.every((value, j) => {
    const offset = Math.abs(median(rows.map((row) => row[j]!)) - value);
    return !(offset > Math.max(WITHIN_NOISE * scatter[j]!, ROUNDING * Math.abs(value)));
  });
}

/** The face that suits each variable's own spread, as an outcome of the first run. */
export async function searchBySpread(
  run: Run,
  { upperBound, tauLowerBound = 0 }: FoundFit,
): Promise<Outcome | undefined> {
  const { model, observations, settings, problem, clock } = run;
  run.report({ phase: "search", step: undefined });
  const timeLimit = 0.8 * clock.remaining || Number.MIN_VALUE;
  const scaled = await prepare(model, observations, { ...settings, scale: "spread", timeLimit, onProgress: undefined });
  await weighRows(scaled);
  const { face } = await search(scaled, undefined);
  if (!face) return undefined;
  const sides = face.map((row) => scaled.problem.sides[row]!);
  return {
    face: rowsOf(problem.sides, sides),
    // The first fit's bound on the count holds only within its own, smaller tau.
    upperBound: settings.criterion === "rank" ? upperBound : run.trivialBound,
    proved: false,
    radiusLowerBound: tauLowerBound / problem.frame.unit,
  };
}
