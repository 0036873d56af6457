// A choice among options by the logit model. Every row's decisions can be listed, so no program is solved.
import type { ByName, FittedObservation, FoundFit, LearnerRecord } from "@quantile-io/core";
import { listed, seededRandom, vectorOf } from "@quantile-io/core/internal";
import { distanceBetween } from "@quantile-io/geometry/internal";
import { type ChoiceSets, foldsOf, forecastsOf, negativeLogChance } from "@quantile-io/learner/internal";
import { foundFit } from "../document/document.js";
import { pointOf, quorumRadius } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { followTime } from "../rows/follow-time.js";
import { withVerdict } from "../verdict/with-verdict.js";
import type { ChoiceTask } from "./applies.js";
import { choiceSetsOf, WeightLayout } from "./choice-sets.js";
import { cheapestOf, offersIn, taking } from "./offers.js";
import { byQuestion } from "./questions.js";
import { type Selected, selectModel } from "./select.js";
import { stateModel } from "./state.js";

/** The `deviation` of a row that took another option. Choices have no noise in which to measure it. */
const MISSED = 10_000;

/** Nothing where the task is tentative and people do not differ, or too few rows have a decision for a quorum. */
export async function fitChoice(run: Run, task: ChoiceTask): Promise<FoundFit | undefined> {
  const { model, settings } = run;
  run.report({ phase: "search" });
  const layout = new WeightLayout(model, settings.terms!);
  const sets = choiceSetsOf(layout, run.observations, task.choices);
  if (
    quorumRadius(
      run.problem,
      task.choices.map(({ offers }) => (offers.length > 0 ? 0 : Infinity)),
    ) === Infinity
  )
    return undefined;
  let selected = await selectModel(
    run,
    layout,
    sets,
    task.bending,
    foldsOf(byQuestion(run.design, sets), seededRandom(settings.seed)),
  );
  if (task.isTentative && !selected.mixed) return undefined;
  const timed = await followTime(run, selected.shape, { errorOf: negativeLogChance, folds: selected.folds });
  if (timed.rule.kind !== "none") selected = await selectModel(run, layout, sets, task.bending, timed.folds);

  run.report({ phase: "verify" });
  run.warnings.push(...warningsOf(run, task, selected));
  const fit = await documentOf(run, layout, sets, selected, recordOf(run, task, selected));
  const decisions = model.variables.map((_, option) => taking(model, option));
  const forecasts = selected.scored.flatMap(({ row, fold, forecast: { option, logChance } }) =>
    option < 0 ? [] : { row, fold, decision: decisions[option]!, logChance },
  );
  return withVerdict(run, fit, forecasts.length > 0 ? { folds: selected.folds, forecasts } : undefined);
}

async function documentOf(
  run: Run,
  layout: WeightLayout,
  sets: ChoiceSets,
  selected: Selected,
  learner: LearnerRecord,
): Promise<FoundFit> {
  const { model, problem } = run;
  const { fields, chances } = stateModel(run, layout, selected);
  const { origin, scale } = problem.frame;
  const corners = model.variables.map((_, option) =>
    origin.map((start, j) => (Number(j === option) - start) / scale[j]!),
  );
  const best = forecastsOf(sets, [...run.observations.keys()], chances).map(({ option }) => option);
  const distances = Float64Array.from(best, (option, k) =>
    option < 0 ? Infinity : distanceBetween(pointOf(problem, k), corners[option]!, problem.norm),
  );
  const cost = vectorOf(model, fields.cost);
  const cheapest = cheapestOf(model, offersIn(model, {}) ?? [], cost);
  const base = await foundFit(
    run,
    { upperBound: problem.dimension, proved: false, unprovable: true },
    { tight: [], size: problem.dimension, distances, radius: quorumRadius(problem, distances), cost },
    run.stopped,
    { cost: fields.cost, decision: cheapest === undefined ? null : taking(model, cheapest) },
  );
  const observations = base.observations.map((row, k): FittedObservation => {
    const explained = sets.taken[k]! >= 0 && sets.options[sets.taken[k]!] === best[k];
    return Object.assign(row, { explained, deviation: best[k]! < 0 ? null : explained ? 0 : MISSED });
  });
  const { model: _model, observations: _rows, ...rest } = base;
  const isInteger = !run.settings.relax && model.variables.some(({ integer }) => integer);
  return {
    ...rest,
    ...fields,
    noise: learner.constantNoise,
    learner,
    terms: layout.terms,
    ...(isInteger && { integer: true }),
    model,
    observations,
  };
}

function recordOf({ model, settings }: Run, { isTentative }: ChoiceTask, { estimate }: Selected): LearnerRecord {
  const none: ByName = taking(model, -1);
  const reason = isTentative
    ? "The loss is logit, since giving each person their own tastes predicts held-out rows clearly better."
    : settings.loss === "logit"
      ? undefined
      : "The loss is logit, which curves need.";
  return {
    loss: "logit",
    ridge: estimate.ridge,
    floor: 0,
    ...(reason && { reason }),
    constantNoise: none,
    proportionalNoise: none,
  };
}

function warningsOf(
  { settings, stopped }: Run,
  { choices, bending }: ChoiceTask,
  { estimate, shape, mixed, triedTastes }: Selected,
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
      `Held-out rows give no clear sign that the effect of ${listed(straight, 5)} bends, so it is a straight line.`,
    settings.personColumn !== undefined &&
      !mixed &&
      !stopped &&
      (triedTastes
        ? "Held-out rows give no clear sign that people differ, so all get the same weights."
        : "Too few people have two rows or more to show how their tastes differ, so all get the same weights."),
    mixed &&
      !mixed.settled &&
      !stopped &&
      "The spread of tastes was still growing when the fit ended. Some people may always choose by one rule, so read the spreads as lower limits.",
  ];
  return warnings.filter((warning) => typeof warning === "string");
}
