// A selected model as the fields of a fit.

import type { ByName, FoundFit, LearnedCost, Tastes } from "@quantile-io/core";
import { byName, inner, significant, signOf } from "@quantile-io/core/internal";
import { distanceBetween } from "@quantile-io/geometry/internal";
import {
  covarianceOf,
  describePeople,
  forecastsOf,
  type PeopleDescribed,
  rowsByPerson,
  transformed,
  withNearEnd,
} from "@quantile-io/learner/internal";
import { CostMap, type RowTerms } from "@quantile-io/learner/internal/terms";
import type { Run } from "../problem/run.js";
import { Column } from "../rows/column.js";
import type { WeightLayout } from "./choice-sets.js";
import { curvesOf, statingMap } from "./curves.js";
import type { Selected } from "./select.js";

export type StatedCost = LearnedCost & Pick<FoundFit, "cost">;

export interface Stated {
  readonly fields: StatedCost & Pick<FoundFit, "tastes" | "curves" | "clusters" | "clusterBy">;
  /** By row, the option that `predict` would give; -1 where there is none. */
  readonly best: readonly number[];
  /** With clusters: each row's. */
  readonly clusterOf?: Int32Array;
}

/** Up to this many weights, the whole covariance is saved, and otherwise that of the attributes' weights. */
const MOST_COVARYING = 40;
const rounded = (value: number): number => Number(value.toPrecision(6));

/** Turns fitted weights, which are in units of the log of the odds, into those that a fit states. */
export class CostStater {
  readonly map: CostMap;
  readonly stating: Float64Array;
  private readonly average: RowTerms;

  constructor(
    private readonly run: Run,
    private readonly layout: WeightLayout,
    private readonly selected: Selected,
  ) {
    this.map = new CostMap(run.model, layout.terms);
    this.stating = statingMap(layout, selected);
    this.average = this.map.termsOf(this.map.average(run.observations));
  }

  /** `factor` times a fitted weight is on the scale of the stated ones. */
  state(fitted: Float64Array, covariance: Float64Array | undefined): { fields: StatedCost; factor: number } {
    const { map, stating, run, layout } = this;
    const { confounded, runaway } = this.selected.estimate;
    const stated = (values: Float64Array): Float64Array =>
      Float64Array.from(map.names, (_, j) => inner(values, stating.subarray(j * fitted.length)));
    const unscaled = stated(fitted);
    const averageCost = map.cost(this.average, unscaled);
    // It is the average row's cost that has length 1.
    const logitScale = distanceBetween(averageCost, new Float64Array(averageCost.length), run.settings.costNorm) || 1;
    const factor = signOf(run.model) / logitScale;
    const scaled = (values: Float64Array): Float64Array => values.map((value) => significant(factor * value) + 0);
    const statedCovariance = covariance && transformed(covariance, stating).map((value) => value * factor ** 2);
    const options = run.model.variables.map(({ name }) => name);
    const fields = {
      cost: byName(options, scaled(averageCost)),
      ...map.named(scaled(unscaled)),
      ...(confounded.length > 0 && { confounded: confounded.map((set) => set.map((j) => map.names[j]!)) }),
      logitScale: significant(logitScale),
      ...(statedCovariance && errorFields(map.names, layout.attributes.length, statedCovariance)),
      ...(runaway && { runaway: byName(map.names, scaled(stated(runaway))) }),
    };
    return { fields, factor };
  }
}

export function stateModel(run: Run, layout: WeightLayout, selected: Selected): Stated {
  const { counts, estimate, shape, mixed } = selected;
  const { sets } = shape.problem;
  const fitted = mixed?.population.weights ?? shape.fit.weights;
  const people = mixed && describePeople(mixed.panel, counts, mixed.population);
  const persons = run.design.people && rowsByPerson(run.design.people, counts).filter(({ length }) => length > 0);
  const alike = (): Float64Array => {
    const plain = covarianceOf(sets, counts, shape.fit, persons);
    const { runaway } = estimate;
    return runaway?.length === sets.size ? withNearEnd(plain, sets, counts, shape.fit, runaway) : plain;
  };
  const covariance = people ? people.errors?.covariance : alike();
  const stater = new CostStater(run, layout, selected);
  const { fields, factor } = stater.state(fitted, covariance);

  const scaled = fitted.map((value) => factor * value);
  const curves = shape.bends.length > 0 && curvesOf(run.model, layout, selected, stater.stating, scaled);
  const varying = mixed?.population.varying.map((at) => estimate.kept[at]!) ?? [];
  const weights = stater.map.listed(fields);
  const [names, means] = [varying.map((j) => stater.map.names[j]!), varying.map((j) => weights[j]!)];
  const tastes = people && tastesOf(run, people, names, means, factor);
  return {
    fields: { ...fields, ...(curves && { curves }), ...(tastes && { tastes }) },
    best: forecastsOf(sets, [...counts.keys()], people?.chances ?? shape.fit.chances).map(({ option }) => option),
  };
}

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
