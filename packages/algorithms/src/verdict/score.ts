import { type ByName, type FoundFit, InputError, type Observation, type Score, SolverError } from "@quantile-io/core";
import {
  Clock,
  checkFoundFit,
  checkObservations,
  checkSeed,
  entry,
  listed,
  refuseUnknownOptions,
  seededRandom,
  shuffle,
} from "@quantile-io/core/internal";
import { baselineLabel, type Design, scoreOf } from "@quantile-io/learner/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import { predictEach } from "../predict/predict.js";
import type { Prediction } from "../predict/prediction.js";
import { designOf } from "../rows/design.js";
import { withRowFields } from "../rows/row-fields.js";
import { OtherCosts } from "./other-costs.js";
import { ModelRecords } from "./records.js";
import { scorecardOf } from "./scorecard.js";

export interface ScoreOptions {
  readonly solver: Solver;
  /** For the arbitrary weights. Default 0. */
  readonly seed?: number | undefined;
  /** Aborting rejects with the signal's reason, since a score of some rows would mislead. */
  readonly signal?: AbortSignal | undefined;
}

/** Judges a fit on other recorded rows, by what `predict` gives for them, beside baselines that know only the fit's rows. */
export async function score(
  fit: FoundFit,
  observations: readonly Observation[],
  options: ScoreOptions,
): Promise<Score> {
  refuseUnknownOptions("score", options, ["solver", "seed", "signal"]);
  checkFoundFit(fit, "score");
  checkSolver(options?.solver);
  const { solver, seed = 0, signal } = options;
  checkSeed(seed);
  if (!Array.isArray(observations) || observations.length === 0) {
    throw new InputError("there are no decisions to score; give at least one row", { input: "observations" });
  }
  checkObservations(fit.model, observations);

  const warnings: string[] = [];
  const rows = weighed(fit, observations, (warning) => warnings.push(warning));
  const predictions = await predictEach(fit, rows, { solver, signal });
  signal?.throwIfAborted();
  const known = fit.observations.length;
  const records = new ModelRecords(fit.model, [...fit.observations, ...rows], designWith(fit, rows));
  const forecasts = predictions.flatMap((prediction, k) => {
    const { values } = rows[k]!;
    if (prediction.status === "stopped") throw new SolverError(`${solver.name} gave no answer for row ${k + 1}`);
    if (prediction.status === "infeasible" || Object.values(values).every((value) => value === null)) return [];
    const decision = prediction.status === "optimal" ? records.decisionOf(prediction.decision) : null;
    return { row: known + k, fold: 0, decision, logChance: logChanceOf(prediction, values) };
  });
  const unusable = "have no recorded value, or limits that allow no decision";
  if (forecasts.length === 0) throw new InputError(`all the rows ${unusable}`, { input: "observations" });
  if (forecasts.length < rows.length)
    warnings.push(`${rows.length - forecasts.length} of the ${rows.length} rows ${unusable}. They are left out.`);
  if (areFittedRows(fit, rows))
    warnings.push("Most of these rows are among those that the fit saw, so the score flatters it and the baselines.");

  const others = new OtherCosts(fit.model, fit.observations, fit.integer, solver);
  try {
    const random = seededRandom(seed, 15);
    const { card, unfinished } = await scorecardOf(fit, {
      records,
      others,
      folds: [{ counts: records.design.counts.map((count, row) => (row < known ? count : 0)), heldOut: [] }],
      forecasts: shuffle(forecasts, random),
      random,
      clock: new Clock(Infinity, signal),
    });
    signal?.throwIfAborted();
    if (unfinished.length > 0)
      warnings.push(`The solver gave no answer for some rows with ${listed(unfinished.map(baselineLabel))}.`);
    const names = fit.model.variables.map(({ name }) => name);
    return { ...scoreOf(card, names), ...(warnings.length > 0 && { warnings }) };
  } finally {
    others.dispose();
  }
}

/** The rows that count, each with its weight where the table has the fit's column of weights. */
function weighed(fit: FoundFit, rows: readonly Observation[], warn: (warning: string) => void): Observation[] {
  const { weightColumn } = fit;
  const isThere = weightColumn !== undefined && rows.some(({ labels }) => entry(labels, weightColumn) !== undefined);
  if (weightColumn !== undefined && !isThere && rows[0]!.weight === undefined)
    warn(`The fit weighed its rows by "${weightColumn}", which these lack, so each counts once.`);
  return withRowFields(rows, isThere ? { weightColumn } : {}, warn).rows.filter(({ weight }) => weight !== 0);
}

/** The fit's rows and then the new ones. Only the fit's times matter, to say which of its rows is the latest. */
function designWith({ observations }: FoundFit, rows: readonly Observation[]): Design {
  const all = [...observations, ...rows];
  return {
    counts: Float64Array.from(all, ({ weight }) => weight ?? 1),
    blocks: Int32Array.from(all.keys()),
    times: observations[0]!.time === undefined ? undefined : Float64Array.from(all, ({ time }) => time ?? Infinity),
  };
}

/** Where few decisions are possible, new rows repeat old ones by chance. So most of the old ones must differ, too. */
function areFittedRows({ observations }: FoundFit, rows: readonly Observation[]): boolean {
  const { blocks } = designOf([...observations, ...rows], {});
  const fitted = new Set(blocks.subarray(0, observations.length));
  const repeated = blocks.subarray(observations.length).filter((block) => fitted.has(block));
  return 2 * fitted.size > observations.length && 2 * repeated.length > rows.length;
}

/** A recorded choice that is not among a prediction's alternatives is given this chance. */
const LEAST_CHANCE = 1e-6;

function logChanceOf(prediction: Prediction, values: Observation["values"]): number | undefined {
  if (prediction.status !== "optimal" || !prediction.alternatives || prediction.chance === undefined) return undefined;
  const isRecorded = (decision: ByName): boolean =>
    Object.entries(values).every(([name, value]) => value === null || Math.abs(value - entry(decision, name)!) < 0.5);
  const options = [{ decision: prediction.decision, chance: prediction.chance }, ...prediction.alternatives];
  const chance = options.reduce((sum, { decision, chance }) => sum + (isRecorded(decision) ? chance : 0), 0);
  return Math.log(Math.max(LEAST_CHANCE, chance));
}
