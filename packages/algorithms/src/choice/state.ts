// A selected model as the fields of a fit.
import type { ByName, FoundFit, LearnedCost, Tastes } from "@quantile-io/core";
import { inner, significant } from "@quantile-io/core/internal";
import { distanceBetween } from "@quantile-io/geometry/internal";
import {
  covarianceOf,
  describePeople,
  type PeopleDescribed,
  rowsByPerson,
  transformed,
} from "@quantile-io/learner/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";
import type { Run } from "../problem/run.js";
import { Column } from "../rows/column.js";
import type { WeightLayout } from "./choice-sets.js";
import { curvesOf, statingMap } from "./curves.js";
import type { Selected } from "./select.js";

export interface Stated {
  readonly fields: LearnedCost & Pick<FoundFit, "cost" | "tastes" | "curves">;
  /** By alternative, as `predict` would give them. */
  readonly chances: Float64Array;
}

/** Up to this many weights, the whole covariance is saved, and otherwise that of the attributes' weights. */
const MOST_COVARYING = 40;
const rounded = (value: number): number => Number(value.toPrecision(6));

export function stateModel(run: Run, layout: WeightLayout, selected: Selected): Stated {
  const { model, observations, settings, design } = run;
  const { counts, estimate, shape, mixed } = selected;
  const { sets } = shape.problem;
  const map = new CostMap(model, layout.terms);
  const stating = statingMap(layout, selected);
  const fitted = mixed?.population.weights ?? shape.fit.weights;
  const stated = (values: Float64Array): Float64Array =>
    Float64Array.from(map.names, (_, j) =>
      inner(stating.subarray(j * sets.size, j * sets.size + values.length), values),
    );
  const unscaled = stated(fitted);
  const average = map.termsOf(map.average(observations));
  const averageCost = map.cost(average, unscaled);
  // It is the average row's cost that has length 1.
  const logitScale = distanceBetween(averageCost, new Float64Array(averageCost.length), settings.costNorm) || 1;
  const factor = (model.sense === "maximize" ? -1 : 1) / logitScale;
  const scaled = (values: Float64Array): Float64Array => values.map((value) => significant(factor * value) + 0);

  const people = mixed && describePeople(mixed.panel, counts, mixed.population);
  const persons = design.people && rowsByPerson(design.people, counts).filter(({ length }) => length > 0);
  const covariance = people ? people.errors?.covariance : covarianceOf(sets, counts, shape.fit, persons);
  const confounded = estimate.confounded.map((set) => set.map((j) => map.names[j]!));
  const varying = mixed?.population.varying.map((at) => estimate.kept[at]!) ?? [];
  const weights = scaled(unscaled);
  const fields = {
    cost: byName(
      model.variables.map(({ name }) => name),
      scaled(averageCost),
    ),
    ...map.named(weights),
    ...(confounded.length > 0 && { confounded }),
    logitScale: significant(logitScale),
    ...(covariance &&
      errorFields(
        map.names,
        layout.attributes.length,
        transformed(covariance, stating).map((value) => value * factor ** 2),
      )),
    ...(estimate.runaway && { runaway: byName(map.names, scaled(stated(estimate.runaway))) }),
    ...(shape.bends.length > 0 && {
      curves: curvesOf(
        model,
        layout,
        selected,
        stating,
        fitted.map((value) => factor * value),
      ),
    }),
    ...(people && {
      tastes: tastesOf(
        run,
        people,
        varying.map((j) => map.names[j]!),
        varying.map((j) => weights[j]!),
        factor,
      ),
    }),
  };
  return { fields, chances: people?.chances ?? shape.fit.chances };
}

const byName = (names: readonly string[], values: ArrayLike<number>): ByName =>
  Object.fromEntries(names.map((name, at) => [name, values[at]!]));

function errorFields(
  names: readonly string[],
  attributes: number,
  covariance: Float64Array,
): Pick<LearnedCost, "standardErrors" | "covariance"> {
  const { length } = names;
  const listed = names.slice(0, length <= MOST_COVARYING ? length : attributes);
  return {
    standardErrors: byName(
      names,
      names.map((_, j) => rounded(Math.sqrt(Math.max(0, covariance[j * length + j]!)))),
    ),
    covariance: Object.fromEntries(
      listed.map((name, i) => [name, byName(listed, covariance.subarray(i * length, (i + 1) * length).map(rounded))]),
    ),
  };
}

function tastesOf(
  { observations, settings, design }: Run,
  { tastes, stranger, spreads, errors }: PeopleDescribed,
  names: readonly string[],
  means: readonly number[],
  factor: number,
): Tastes {
  const sizes = (values: Float64Array): ByName =>
    byName(
      names,
      values.map((value) => rounded(Math.abs(factor) * value)),
    );
  const matrix = (covariance: Float64Array): number[][] =>
    names.map((_, i) => names.map((_, j) => Number((factor ** 2 * covariance[i * names.length + j]!).toPrecision(10))));
  const { cells } = new Column(observations, "personColumn", settings.personColumn!);
  const spellings = new Map<number, string>();
  for (const [k, person] of design.people!.entries()) if (!spellings.has(person)) spellings.set(person, cells[k]!);
  const people = tastes.flatMap((taste, person) => {
    if (!taste) return [];
    const weights = byName(
      names,
      means.map((mean, i) => rounded(mean + factor * taste.offset[i]!)),
    );
    return [[spellings.get(person)!, { weights, covariance: matrix(taste.covariance) }] as const];
  });
  return {
    names,
    spreads: sizes(spreads),
    ...(errors && { spreadErrors: sizes(errors.ofSpreads) }),
    covariance: matrix(stranger.covariance),
    people: Object.fromEntries(people),
  };
}
