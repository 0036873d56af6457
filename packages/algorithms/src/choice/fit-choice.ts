// A choice among options by the logit model. Every row's decisions can be listed, so no program is solved.

import type { ByName, FittedObservation, FoundFit, LearnerRecord } from "@quantile-io/core";
import { listed, seededRandom, vectorOf } from "@quantile-io/core/internal";
import { distanceBetween } from "@quantile-io/geometry/internal";
import {
  areNearMisses,
  type ChoiceSets,
  costsAt,
  type Fold,
  foldsOf,
  negativeLogChance,
  robustWeights,
  SEPARATION_RIDGE,
} from "@quantile-io/learner/internal";
import { foundFit } from "../document/document.js";
import { fewerClusters } from "../document/fewer-clusters.js";
import { followTime } from "../problem/follow-time.js";
import { taking, usualDecision } from "../problem/offers.js";
import { pointOf, quorumRadius } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { withVerdict } from "../verdict/with-verdict.js";
import type { ChoiceTask } from "./applies.js";
import { choiceSetsOf, WeightLayout } from "./choice-sets.js";
import { type Clustered, ownCosts, selectClusters, stateClusters } from "./clusters.js";
import { byQuestion } from "./questions.js";
import { type Selected, selectModel } from "./select.js";
import { type Stated, stateModel } from "./state.js";

/** The `deviation` of a row that took another option. Choices have no noise in which to measure it. */
const MISSED = 10_000;

/** With fewer rows for each weight, a ridge that held-out rows choose may predict better than the plain estimate. */
const LEAST_ROWS_PER_WEIGHT = 20;

/**
 * Nothing where the task is tentative and the rows do not clearly follow a logit model, or where too few rows have a
 * decision for a quorum.
 */
export async function fitChoice(run: Run, task: ChoiceTask): Promise<FoundFit | undefined> {
  const { model, settings } = run;
  run.report({ phase: "search" });
  const reachable = task.choices.map(({ offers }) => (offers.length > 0 ? 0 : Infinity));
  if (reachable.includes(Infinity) && quorumRadius(run.problem, reachable) === Infinity) return undefined;
  const layout = new WeightLayout(model, settings.terms!);
  const sets = choiceSetsOf(layout, run.observations, task.choices);
  const design = byQuestion(run.design, sets);
  const select = (folds: readonly Fold[]): Promise<Selected> =>
    selectModel(run, layout, sets, task.bending, { folds, blocks: design.blocks });

  let selected = await select(foldsOf(design, seededRandom(settings.seed)));
  const clustered = settings.clusters === undefined ? undefined : await selectClusters(run, selected);
  if (settings.personColumn !== undefined && !selected.mixed && !run.stopped) run.warnings.push(whyAlike(selected));
  if (task.isTentative && !selected.mixed && !(await suitsLogit(run, layout, selected, clustered))) return undefined;
  const timed = await followTime(run, selected.shape, { errorOf: negativeLogChance, folds: selected.folds });
  if (timed.rule.kind !== "none") selected = await select(timed.folds);

  run.report({ phase: "verify" });
  const stated = clustered ? stateClusters(run, layout, selected, clustered) : stateModel(run, layout, selected);
  run.warnings.push(...warningsOf(run, task, selected, stated));
  const fit = await documentOf(run, sets, stated, recordOf(run, task, selected));
  const decisions = model.variables.map((_, option) => taking(model, option));
  const forecasts = (clustered ?? selected).scored
    .filter(({ forecast }) => forecast.option >= 0)
    .map(({ row, fold, forecast: { option, logChance } }) => ({ row, fold, decision: decisions[option]!, logChance }));
  return withVerdict(run, fit, forecasts.length > 0 ? { folds: selected.folds, forecasts } : undefined);
}

/** Whether no other loss need be tried. Where the cost may change with time, old rows can pass for near misses. */
async function suitsLogit(run: Run, layout: WeightLayout, selected: Selected, clustered?: Clustered): Promise<boolean> {
  const { counts, estimate } = selected;
  const { problem, fit, kept } = estimate;
  const { sets } = problem;
  const weights = sets.size * (clustered?.classes.list.length ?? 1);
  if (run.design.times || counts.length < LEAST_ROWS_PER_WEIGHT * weights) return false;
  if (weights > sets.size) return areNearMisses(sets, counts, ownCosts(selected, clustered!));
  const attributes = [...kept.keys()].filter((at) => kept[at]! < layout.attributes.length);
  const robust = await robustWeights(problem, counts, fit, attributes, run.clock);
  return areNearMisses(sets, counts, costsAt(sets, fit.weights), costsAt(sets, robust));
}

async function documentOf(
  run: Run,
  { taken, options }: ChoiceSets,
  { fields, best, clusterOf }: Stated,
  learner: LearnerRecord,
): Promise<FoundFit> {
  const { model, problem, settings } = run;
  const { origin, scale } = problem.frame;
  const corners = model.variables.map((_, option) =>
    origin.map((start, j) => (Number(j === option) - start) / scale[j]!),
  );
  const distances = new Float64Array(
    best.map((option, k) =>
      option < 0 ? Infinity : distanceBetween(pointOf(problem, k), corners[option]!, problem.norm),
    ),
  );
  const cost = vectorOf(model, fields.cost);
  const base = await foundFit(
    run,
    { upperBound: problem.dimension, proved: false, unprovable: true },
    { tight: [], size: problem.dimension, distances, radius: quorumRadius(problem, distances), cost },
    run.stopped,
    { cost: fields.cost, decision: usualDecision(model, fields.cost) },
  );
  const observations = base.observations.map((row, k): FittedObservation => {
    const explained = taken[k]! >= 0 && options[taken[k]!] === best[k];
    const deviation = best[k]! < 0 ? null : explained ? 0 : MISSED;
    return Object.assign(row, { explained, deviation }, clusterOf && { cluster: clusterOf[k]! });
  });
  const { model: _model, observations: _rows, ...rest } = base;
  const isInteger = !settings.relax && model.variables.some(({ integer }) => integer);
  return {
    ...rest,
    ...fields,
    noise: learner.constantNoise,
    learner,
    terms: settings.terms!,
    ...(isInteger && { integer: true }),
    model,
    observations,
  };
}

function recordOf({ model, settings }: Run, { isTentative }: ChoiceTask, { estimate, mixed }: Selected): LearnerRecord {
  const none: ByName = taking(model, -1);
  const chosen = mixed
    ? "The loss is logit, since giving each person their own tastes predicts held-out rows clearly better."
    : "The logit loss, which allows for tastes that vary, was chosen, since the rows that it misses are near misses.";
  const reason = isTentative ? chosen : settings.loss !== "logit" && "The loss is logit, which curves need.";
  return {
    loss: "logit",
    ridge: settings.clusters === undefined ? estimate.ridge : SEPARATION_RIDGE,
    floor: 0,
    ...(reason && { reason }),
    constantNoise: none,
    proportionalNoise: none,
  };
}

function warningsOf(
  { settings, stopped }: Run,
  { choices, bending }: ChoiceTask,
  { estimate, shape, mixed }: Selected,
  { fields: { clusters } }: Stated,
): string[] {
  const bent = new Set(shape.bends.map(({ attribute }) => estimate.kept[attribute]));
  const straight = bending.filter((j) => !bent.has(j)).map((j) => `"${settings.terms!.attributes[j]}"`);
  const unusable = choices.filter(({ taken }) => taken === undefined).length;
  const isAsked = bent.size === 0 || !settings.curves?.includes("auto");
  const warnings = [
    unusable > 0 &&
      `${unusable} of the rows take no option, several, or one that was not on offer. They have no part in the weights.`,
    estimate.ridge > 0 &&
      "Some weights can grow without end and only make the recorded choices likelier, so there is no maximum-likelihood estimate. A small ridge holds them, and their sizes and standard errors mean little.",
    straight.length > 0 &&
      isAsked &&
      !stopped &&
      `Held-out rows give no clear sign of a bend in the effect of ${listed(straight, 5)}, so no curve is fitted there.`,
    ...fewerClusters(settings.clusters, clusters?.length ?? 1),
    mixed &&
      !mixed.settled &&
      !stopped &&
      "The spread of tastes was still growing when the fit ended. Some people may always choose by one rule, so read the spreads as lower limits.",
  ];
  return warnings.filter((warning) => typeof warning === "string");
}

const whyAlike = ({ triedTastes }: Selected): string =>
  triedTastes
    ? "Held-out rows give no clear sign that people differ, so all get the same weights."
    : "Too few people have two rows or more to show how their tastes differ, so all get the same weights.";
