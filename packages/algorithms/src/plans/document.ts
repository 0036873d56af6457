// The entropy candidate's weights as a fit.

import type { ByName, EntropyRecord, FittedObservation, FoundFit, LearnedCost } from "@quantile-io/core";
import { byName, Clock, significant, signOf } from "@quantile-io/core/internal";
import { distanceBetween } from "@quantile-io/geometry/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";
import { Chances, regionsOf, Sandwich } from "@quantile-io/smooth/internal";
import { foundFit } from "../document/document.js";
import type { Plan, Planner } from "../predict/plans/planner.js";
import type { PlanTable } from "../problem/plan-table.js";
import { distanceTo, quorumRadius } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { voteOf } from "../problem/votes.js";
import { calibrationOf } from "./calibration.js";
import type { PlanTrial } from "./trial.js";

/** In the log of the odds, a cost that is smaller is what the ridge has left of one that no row speaks of. */
const NEGLIGIBLE = 1e-9;
/** The least standard deviation of a variable, for one that the limits force. */
const LEAST_SPREAD = 1e-4;
/** With fewer independent rows or people, their scatter says too little for standard errors. */
const LEAST_BLOCKS = 10;
/** Of the time that is left, the share for standard errors. */
const ERRORS_SHARE = 0.2;
/** In seconds. So long after the time limit, rows are still solved until there is a quorum. */
const LAST_RESORT = 3;

const rounded = (value: number): number => Number(value.toPrecision(6));

/** The weights of the attributes that rows give, in the model's own sense and in units of the log of the odds. */
export function attributeWeightsOf({ model, settings }: Run, weights: Float64Array): ByName {
  return byName(
    settings.terms?.attributes ?? [],
    weights.map((weight) => rounded(signOf(model) * weight) + 0),
  );
}

/** Nothing where too few rows got a plan for a quorum. */
export async function documentOf(
  run: Run,
  trial: PlanTrial,
  weights: Float64Array,
  planner: Planner,
): Promise<FoundFit | undefined> {
  const { model, problem, settings } = run;
  const map = new CostMap(model, settings.terms);
  const names = model.variables.map(({ name }) => name);
  const { terms } = trial.plans.loss;
  const listed = terms.uncentred(
    weights.map((weight, at) => (Math.abs(weight) * terms.scales[at]! < NEGLIGIBLE ? 0 : weight)),
  );
  const average = map.cost(map.termsOf(map.average(run.observations)), listed);
  // It is the average row's cost that has length 1.
  const logitScale = distanceBetween(average, new Float64Array(names.length), settings.costNorm) || 1;
  const factor = signOf(model) / logitScale;
  const scaled = (values: Float64Array): Float64Array => values.map((value) => significant(factor * value) + 0);
  const errors = await errorsOf(run, trial, weights, map, factor);

  const { plans, deviations, chances, timedOut } = await fittedPlans(run, trial.plans, weights, planner);
  const distances = Float64Array.from(plans, (plan, k) =>
    typeof plan === "string" ? Infinity : distanceTo(problem, k, plan),
  );
  const radius = quorumRadius(problem, distances);
  if (radius === Infinity) return undefined;
  if (trial.unusable > 0)
    run.warnings.push(
      `${trial.unusable} of the rows break a limit, or hold values other than 0 and 1. They have no part in the fit.`,
    );

  const usual = Chances.within(regionsOf(model)(undefined));
  const decision = usual?.solve(average) ? await planner.planFor(usual.values, undefined) : "infeasible";
  const base = await foundFit(
    run,
    { upperBound: run.trivialBound, proved: false, unprovable: true },
    { tight: [], size: problem.dimension, distances, radius, cost: new Float64Array(0), unmeasured: timedOut },
    run.stopped,
    { cost: byName(names, scaled(average)), decision: typeof decision === "string" ? null : planner.named(decision) },
  );
  const observations = base.observations.map((row, k): FittedObservation => {
    const explained = distances[k]! * problem.frame.unit < 1e-6;
    return Object.assign(row, {
      explained,
      deviation: row.distance === null ? null : Number(deviations[k]!.toPrecision(4)),
    });
  });
  const none = byName(names, new Float64Array(names.length));
  const entropy: EntropyRecord = {
    chances: byName(names, chances.map(rounded)),
    calibration: calibrationOf(trial, run.design.counts),
  };
  const { model: _model, observations: _rows, ...rest } = base;
  return {
    ...rest,
    ...map.named(scaled(listed)),
    logitScale: significant(logitScale),
    ...errors,
    entropy,
    noise: none,
    learner: { loss: "logit", ridge: rounded(trial.ridge), floor: 0, constantNoise: none, proportionalNoise: none },
    ...(settings.terms && { terms: settings.terms }),
    ...(!settings.relax && model.variables.some(({ integer }) => integer) && { integer: true }),
    model,
    observations,
  };
}

/** Each row's likeliest plan and its largest error in standard deviations, and each variable's mean chance over the rows as they count. */
async function fittedPlans(
  run: Run,
  { table, loss, situations }: PlanTable,
  weights: Float64Array,
  planner: Planner,
): Promise<{ plans: Plan[]; deviations: Float64Array; chances: Float64Array; timedOut: Set<number> }> {
  const { observations, counts } = run;
  const [clock, lastResort] = [run.overtime(), new Clock(run.clock.remaining + LAST_RESORT)];
  let votes = 0;
  const [mean, cost] = [new Float64Array(run.model.variables.length), new Float64Array(run.model.variables.length)];
  const known = new Map<number, Plan>();
  const plans: Plan[] = observations.map(() => "stopped");
  const deviations = new Float64Array(observations.length);
  let total = 0;
  // Those that count most come first, so that a run that is short of time has its quorum.
  for (const k of [...observations.keys()].sort((a, b) => counts[b]! - counts[a]!)) {
    await clock.breathe();
    if ((votes < run.problem.quorum ? lastResort : clock).stopped) break;
    votes += voteOf(run.problem, k);
    const own = loss.has(k) ? undefined : Chances.within(table.rows[k]!.region);
    if (own) loss.terms.cost(table.rows[k]!, weights, cost);
    const chances = loss.has(k) ? loss.chancesIn(k, weights) : own?.solve(cost) && own.values;
    if (chances && !known.has(situations[k]!))
      known.set(situations[k]!, await planner.planFor(chances, observations[k]!.limits));
    plans[k] = known.get(situations[k]!) ?? "infeasible";
    if (!chances) continue;
    total += counts[k]!;
    for (const [j, chance] of chances.entries()) {
      const spread = Math.max(LEAST_SPREAD, Math.sqrt(chance * (1 - chance)));
      deviations[k] = Math.max(deviations[k]!, Math.abs(table.rows[k]!.values[j]! - chance) / spread || 0);
      mean[j]! += counts[k]! * chance;
    }
  }
  const timedOut = new Set([...plans.keys()].filter((k) => plans[k] === "stopped"));
  return { plans, deviations, chances: mean.map((sum) => Math.min(1, sum / total)), timedOut };
}

/** For the attributes' weights. One whose amounts never change cannot be told from the variables' own costs. */
async function errorsOf(
  run: Run,
  { plans, ridge }: PlanTrial,
  weights: Float64Array,
  { terms, names }: CostMap,
  factor: number,
): Promise<Pick<LearnedCost, "confounded" | "standardErrors" | "covariance">> {
  const fixed = terms.constants === "all" ? Object.keys(terms.attributeTable ?? {}) : [];
  const constants = run.model.variables.map(({ name }) => name);
  const open = fixed.length > 0 ? { confounded: [[...fixed, ...constants]] } : {};
  const known = names.slice(0, plans.loss.terms.attributes - fixed.length);
  const blocks = plans.blocksOf(run.design, run.counts);
  if (known.length === 0 || blocks.length < LEAST_BLOCKS) return open;
  const clock = run.clock.share(ERRORS_SHARE);
  const sandwich = await Sandwich.at(plans.loss, weights, { counts: run.counts, ridge, blocks }, clock);
  const covariance = await sandwich?.covariance([...known.keys()], clock);
  if (!covariance) return open;
  const lines = covariance.map((line) => line.map((value) => rounded(value * factor ** 2)));
  const standardErrors = lines.map((line, at) => rounded(Math.sqrt(line[at]!)));
  return {
    ...open,
    standardErrors: byName(known, standardErrors),
    covariance: Object.fromEntries(known.map((name, at) => [name, byName(known, lines[at]!)])),
  };
}
