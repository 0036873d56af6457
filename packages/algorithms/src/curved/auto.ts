// `shape: auto`: the linear fit, with a curved cost beside it where that is clearly better on held-out rows.
import type { Fit, Observation } from "@quantile-io/core";
import { evenSample, vectorOf } from "@quantile-io/core/internal";
import { gainOf, isClearGain } from "@quantile-io/learner/internal";
import { type Inside, insideOf } from "@quantile-io/smooth/internal";
import { withCategories } from "../choice/categories.js";
import { roughly } from "../document/ranges.js";
import type { FitOptions } from "../problem/options.js";
import type { Run } from "../problem/run.js";
import { tableOf } from "../problem/smooth-table.js";
import { Contestants } from "./estimator.js";
import { withCurved } from "./fit.js";
import { rivalForecasts } from "./rival.js";
import { LINEAR_SHARE } from "./shape.js";
import { type Declined, type Study, type StudyJob, studyCurved, unlessTooLarge } from "./study.js";

/** A curved cost must have at most this share of the linear fit's error, besides being clearly better. */
const WORTHWHILE = 0.95;
/** It is tried where at least this share of a sample of the rows lie at no vertex, which outliers alone seldom reach. */
const INSIDE = { share: 0.35, rows: 100 };

/** A study that another thread makes while this one makes the linear fit. */
export interface Elsewhere {
  readonly study: Promise<Study | Declined>;
  cancel(): void;
}

/** `rows` are the caller's, and `given` has an executor. */
export function studyElsewhere(run: Run, rows: readonly Observation[], given: FitOptions): Elsewhere {
  const [observations, { solver: _solver, executor, signal, onProgress: _onProgress, ...options }] = withCategories(
    rows,
    given,
  );
  const deadline = Date.now() + 1000 * LINEAR_SHARE * run.clock.remaining;
  const input: StudyJob = { model: run.model, observations, options, deadline };
  const ending = new AbortController();
  const cancel = (): void => {
    signal?.removeEventListener("abort", cancel);
    ending.abort();
  };
  signal?.addEventListener("abort", cancel);
  const study = executor!.run({ kind: "curved", input }, { signal: ending.signal }) as Elsewhere["study"];
  // Nobody waits for a study that turns out not to be needed.
  study.catch(() => {});
  return { study, cancel };
}

/** `run` is a fork of the linear fit's, whose `heldOut` is given. */
export async function withCurvedIfBetter(
  run: Run,
  linear: Fit,
  heldOut: Run["heldOut"],
  elsewhere?: Elsewhere,
): Promise<Fit> {
  const noted = (warning: string): Fit => ({ ...linear, warnings: [...linear.warnings, warning] });
  const study = await (elsewhere?.study ?? unlessTooLarge(() => studyCurved(run)));
  if ("reason" in study) return noted(`No curved cost was tried, since ${study.reason}.`);

  const { model, observations, settings } = run;
  const { design, scored } = study;
  const { errorOf } = new Contestants(tableOf(model, observations, settings, []), run.design.counts);
  const asked = scored.map(({ row }) => row);
  const rival = (await rivalForecasts(run, linear, asked, heldOut)).map(({ row, decision }) => ({
    row,
    error: errorOf(row, decision && vectorOf(model, decision)),
  }));
  const shared = new Set(rival.map(({ row }) => row));
  const own = scored.filter(({ row }) => shared.has(row));
  const mean =
    own.reduce((sum, { row, error }) => sum + design.counts[row]! * error, 0) /
    own.reduce((sum, { row }) => sum + design.counts[row]!, 0);
  const errorShare = mean / (mean + gainOf(own, rival, design).mean);
  if (errorShare <= WORTHWHILE && isClearGain(own, rival, design))
    return withCurved(run, study, linear, roughly(errorShare));
  return study.cutShort
    ? noted("There was too little time to try a curved cost in full. Allow more with `timeLimit`.")
    : linear;
}

/** A model that is too large to tell is left to the linear fit. */
export async function liesInside({ model, observations, settings, clock }: Run): Promise<Inside> {
  const sample = tableOf(model, evenSample(observations, INSIDE.rows), settings, []);
  const rows = await unlessTooLarge(() => insideOf(sample, clock));
  if (!Array.isArray(rows)) return "no";
  const areEnough = (some: readonly Inside[]): boolean => some.length >= INSIDE.share * rows.length;
  if (areEnough(rows.filter((row) => row === "yes"))) return "yes";
  return areEnough(rows.filter((row) => row !== "no")) ? "perhaps" : "no";
}
