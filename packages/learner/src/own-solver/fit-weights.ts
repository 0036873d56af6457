// The learner for a caller who has a solver and no model (docs/own-solver.md).
import { type ByName, InputError, SolverError } from "@quantile-io/core";
import { Clock, seededRandom, shuffle, significant } from "@quantile-io/core/internal";
import { optionTable } from "@quantile-io/core/internal/options";
import type { Forward } from "../forward.js";
import { learn } from "../learn.js";
import type { Task } from "../task.js";
import { Costs } from "../terms/costs.js";
import { tuning } from "../tuning.js";
import { signLimits } from "../weights/limits.js";
import { GuardedSolver } from "./guarded.js";
import { type OwnProblem, problemOf } from "./problem.js";
import { rangesOf } from "./ranges.js";
import { withRounding } from "./rounding.js";
import type { CaseObservation, FitWeightsOptions, Solve, WeightsFit } from "./types.js";
import { judgeWeights } from "./verdict.js";

/** In seconds. */
const TIME_LIMIT = 300;
/** Of the time that is left: for the learner, and then for the verdict. The ranges have the rest. */
const SHARES = { learning: 0.75, verdict: 0.6 };

/** The weights under which `solve` makes the observed decisions, as nearly as any do, with a verdict and their ranges. */
export async function fitWeights<Case>(
  observations: readonly CaseObservation<Case>[],
  solve: Solve<Case>,
  options: FitWeightsOptions = {},
): Promise<WeightsFit> {
  const problem = problemOf(observations, options);
  if (typeof solve !== "function")
    throw new InputError("fitWeights needs a solver: a function from a cost and a case to the best decision");
  const { timeLimit = TIME_LIMIT, signal, seed = 0, loss, nonnegative = false } = options;
  const { variables, map, records, design } = problem;
  const clock = new Clock(timeLimit, signal);
  const sign = options.sense === "maximize" ? -1 : 1;
  const cases = observations.map((observation) => observation.case);
  const solver = new GuardedSolver(solve, { variables, cases, records, sign, nonnegative, clock });

  const learning = clock.share(SHARES.learning);
  const task = taskOf(problem, solver, { sign, nonnegative, seed });
  const learned = await learn(task, {
    design,
    clock: learning,
    theta: optionTable.theta.default,
    floor: tuning.outlierLikelihood,
    seed,
    loss,
  });
  if (!learned || solver.calls === 0) {
    signal?.throwIfAborted();
    throw new SolverError("the time ran out before the solver had answered; allow more with `timeLimit`");
  }
  const cutShort = learning.stopped ?? (learning.ranOut ? "time-limit" : undefined);
  const judging = { nonnegative, stopped: cutShort, random: seededRandom(seed, 1), clock: clock.share(SHARES.verdict) };
  const quality = await judgeWeights(learned, problem, judging);
  const { per, ranges } = await rangesOf(
    learned,
    options.per === undefined ? undefined : map.names.indexOf(options.per),
    clock,
  );
  const weights = Float64Array.from(ranges, ({ fitted }) => fitted);
  if (weights[per] === 0 || !weights.every(Number.isFinite))
    throw new InputError(`the weight of "${map.names[per]}" is 0, so it is no unit; name another with \`per\``);
  const stopped = cutShort ?? clock.stopped;
  return {
    quality,
    per: map.names[per]!,
    weights: byName(map.names, weights),
    ranges: Object.fromEntries(map.names.map((name, j) => [name, ranges[j]!])),
    ...(!map.varies && { cost: byName(variables, map.cost(problem.terms[0]!, weights)) }),
    loss: learned.loss.record.loss,
    ...(stopped && { stopped }),
    warnings: solver.warnings,
  };
}

const byName = (names: readonly string[], values: Float64Array): ByName =>
  Object.fromEntries(names.map((name, j) => [name, significant(values[j]!)]));

function taskOf(
  problem: OwnProblem,
  solver: Forward<number>,
  { sign, nonnegative, seed }: { sign: number; nonnegative: boolean; seed: number },
): Task<number> {
  const { variables, map, records, terms, firsts, design } = problem;
  const random = seededRandom(seed);
  const rows = shuffle(
    [...records.keys()].filter((row) => design.counts[row]! > 0),
    random,
  ).slice(0, tuning.mostCases);
  return {
    forward: withRounding(solver, records, random),
    costs: new Costs(map, new Float64Array(variables.length).fill(sign)),
    groups: rows.map((row) => [{ row, at: firsts[row]!, terms: terms[row]!, record: records[row]! }]),
    limits: signLimits(map.names.length, nonnegative ? [...map.names.keys()] : []),
  };
}
