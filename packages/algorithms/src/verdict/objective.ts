import { type ByName, entry, type FoundFit, SolverError } from "@quantile-io/core";
import {
  Clock,
  checkFoundFit,
  checkSeed,
  checkTimeLimit,
  dot,
  figure,
  listed,
  percent,
  reachOf,
  refuseUnknownOptions,
  seededRandom,
  shuffle,
} from "@quantile-io/core/internal";
import { nearestCost } from "@quantile-io/geometry/internal";
import { costBaseline, type Decision, type Guess, Scorecard } from "@quantile-io/learner/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import { designOfFit } from "../rows/design.js";
import { Arbitrary } from "./arbitrary.js";
import { affordable, effort } from "./effort.js";
import { conditionsVary, fittedForecasts, type Solving } from "./forecasts.js";
import { OtherCosts } from "./other-costs.js";
import { ModelRecords } from "./records.js";
import { objectiveOf, type StatedCost } from "./stated-costs.js";

export interface ObjectiveOptions {
  readonly solver: Solver;
  /** Default 0. */
  readonly seed?: number | undefined;
  /** In seconds. Default 10. */
  readonly timeLimit?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** How the model's own objective fares against the decisions. */
export interface ObjectiveCheck {
  /** Whether it explains the rows as well as the fit does. Where the fit is poor, neither does. */
  readonly agrees: boolean;
  /** The share of rows in which the fit's decision is best for it too. */
  readonly sameDecisions: number;
  /** Mean errors, measured as in the fit's `quality`, on the rows that the fit explains. */
  readonly errors: { readonly objective: number; readonly fit: number };
  /** Where it does not agree, and the fit is not poor: the cost that fits with the least change, on the objective's own scale. */
  readonly nearest?: ByName;
  /** All of this in sentences. */
  readonly explanation: string;
}

/** An error up to this many times the fit's is as good, since the fit was chosen on these very rows. */
const AS_GOOD = 1.15;
/** A smaller change to a cost, as a share of the whole, only keeps the nearest cost off the cone's boundary. */
const CHANGED = 0.02;
const INTEGER_ROWS = { least: 12, most: 120, terms: 2e3 };
const SOLVED_ROWS = { least: 12, most: 120, terms: 3e5 };

/**
 * Whether the decisions agree with the objective of the model. `null` where it has none, where it is quadratic, or where
 * the time ran out first.
 */
export async function checkObjective(fit: FoundFit, options: ObjectiveOptions): Promise<ObjectiveCheck | null> {
  refuseUnknownOptions("checkObjective", options, ["solver", "seed", "timeLimit", "signal"]);
  checkFoundFit(fit, "checkObjective");
  checkSolver(options?.solver);
  const { solver, seed = 0, timeLimit = 10, signal } = options;
  checkSeed(seed);
  checkTimeLimit(timeLimit);
  const { objective } = fit.model;
  const stated = objectiveOf(fit);
  // A linear objective is no rival to a curved cost, whose first units alone it could match.
  if (!stated || fit.curved) return null;

  const clock = new Clock(timeLimit, signal);
  const card = await scorecardOf(fit, stated, seed, { solver, clock });
  // Figures from only the rows that there was time for would differ from one machine to the next.
  if (!card || clock.stopped) return null;

  const own = card.baseline(stated.name);
  const errors = { objective: own?.meanError ?? 1, fit: card.fit.meanError };
  const fitted = new Map(card.fit.list.map(({ row, decision }) => [row, decision]));
  const sameDecisions =
    own?.mean(({ row, decision }) => Number(decision !== null && decision === fitted.get(row))) ?? 0;
  const agrees = errors.objective <= AS_GOOD * errors.fit + 1e-9;
  const measured = { agrees, sameDecisions, errors };
  if (agrees) {
    const explanation =
      (fit.quality?.verdict ?? "good") === "good"
        ? "The decisions agree with the model file's objective."
        : "The model file's objective explains the decisions as well as the fit does, so the verdict holds for both.";
    return { ...measured, explanation };
  }

  if (fit.quality?.verdict === "poor") {
    return {
      ...measured,
      explanation: "The model file's objective explains the decisions even less than the fit does.",
    };
  }

  const nearest = await nearestCost(fit, objective, solver, clock).catch((error) => {
    if (error instanceof SolverError) return undefined;
    throw error;
  });
  if (clock.stopped) return null;
  const worse = !own
    ? "it has no best decision"
    : card.fit.medianError < 1e-9 || errors.objective > 1000 * errors.fit
      ? `it gives another decision in ${percent(1 - sameDecisions)} of the rows that fit`
      : `its error is ${figure(errors.objective / errors.fit, 2)} times the fit's`;
  const change = nearest ? ` ${changesInWords(fit, nearest, reachOf(fit.model, fit.observations))}` : "";
  const explanation = `The decisions do not agree with the model file's objective: ${worse}.${change}`;
  return { ...measured, ...(nearest && { nearest }), explanation };
}

/** The fit beside the objective, on a sample of the rows that the fit explains. */
async function scorecardOf(
  fit: FoundFit,
  stated: StatedCost,
  seed: number,
  solving: Solving,
): Promise<Scorecard | undefined> {
  const { model, observations } = fit;
  const random = seededRandom(seed, 15);
  const possible = [...observations.keys()].filter((row) => observations[row]!.distance !== null);
  const explained = possible.filter((row) => observations[row]!.explained ?? observations[row]!.inlier);
  const most = affordable(model, conditionsVary(fit) ? (fit.integer ? INTEGER_ROWS : SOLVED_ROWS) : effort.rows);
  const asked = shuffle(explained.length > 0 && fit.learner?.loss !== "logit" ? explained : possible, random)
    .slice(0, most)
    .map((row) => ({ row, fold: 0 }));
  const records = new ModelRecords(model, observations, designOfFit(fit));
  const forecasts = await fittedForecasts(fit, records, asked, solving);
  if (forecasts.length === 0) return undefined;

  const others = new OtherCosts(model, observations, fit.integer, solving.solver);
  try {
    const cost = stated.costIn({});
    const rows = forecasts.map(({ row }) => row);
    const questionOf = (row: number) => ({ at: others.under(observations[row]!.limits), cost });
    const own = await costBaseline(stated.name, others, rows, questionOf, solving.clock);
    const rivals = await new Arbitrary(fit, records, others, forecasts, false).anyCosts(random, solving.clock);
    if (own.guesses.length < rows.length) return undefined;
    const guesses = own.guesses.map((guess, k) => (isAsGood(forecasts[k]!, guess, cost) ? forecasts[k]! : guess));
    return new Scorecard(records, forecasts, [{ ...own, guesses }], rivals);
  } finally {
    others.dispose();
  }
}

/** Whether the fit's decision is best for the objective too. It then stands in, whichever of a tie the solver picks. */
function isAsGood({ decision: fitted }: Guess, { decision: best }: Guess, cost: Float64Array): boolean {
  if (!fitted || !best) return false;
  const sizeOf = ({ columns, values }: Decision): number =>
    values.reduce((sum, value, t) => sum + Math.abs(value * cost[columns[t]!]!), 0);
  return dot(fitted, cost) - dot(best, cost) <= 1e-7 * (sizeOf(fitted) + sizeOf(best));
}

function changesInWords({ model }: FoundFit, nearest: ByName, reach: Float64Array): string {
  const changes = model.variables.map(({ name }, j) => {
    const [from, to] = [entry(model.objective, name) ?? 0, entry(nearest, name)!];
    return {
      text: `"${name}" at ${figure(to)} in place of ${figure(from, 6)}`,
      size: Math.abs(to - from) * reach[j]!,
      whole: Math.abs(from) * reach[j]!,
    };
  });
  const least = CHANGED * changes.reduce((most, { whole }) => Math.max(most, whole), 0);
  const largest = changes
    .sort((a, b) => b.size - a.size)
    .filter(({ size }, at) => at === 0 || size > least)
    .map(({ text }) => text);
  return `The nearest that fits has ${listed(largest, 2)}${largest.length > 3 ? " changes" : ""}.`;
}
