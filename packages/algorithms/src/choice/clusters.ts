// Clusters of people who choose among options, by the latent class logit model.
import type { Cluster } from "@quantile-io/core";
import { significant } from "@quantile-io/core/internal";
import {
  type ChoiceForecast,
  type Classes,
  ClassPanel,
  chooseClasses,
  classCovariances,
  costsAt,
  evenChances,
  forecastsOf,
  informationOf,
  membersOf,
  type Scored,
  SEPARATION_RIDGE,
  standardPenalties,
} from "@quantile-io/learner/internal";
import { groupsOf } from "../problem/clusters.js";
import { usualDecision } from "../problem/offers.js";
import type { Run } from "../problem/run.js";
import type { WeightLayout } from "./choice-sets.js";
import type { Selected } from "./select.js";
import { CostStater, type Stated } from "./state.js";

export interface Clustered {
  readonly panel: ClassPanel;
  readonly classes: Classes;
  /** By row, its person's likeliest class. */
  readonly clusterOf: Int32Array;
  readonly scored: readonly Scored<ChoiceForecast>[];
}

/** The share of the time left that the classes may take. */
const SHARE = 0.9;

export async function selectClusters(run: Run, { estimate, counts, folds }: Selected): Promise<Clustered> {
  const { sets } = estimate.problem;
  const people = new Int32Array(counts.length);
  for (const [person, rows] of groupsOf(run.observations, run.settings.clusterBy).entries()) {
    for (const k of rows) people[k] = person;
  }
  // A small class may never take some option.
  const even = informationOf(sets, counts, evenChances(sets));
  const panel = new ClassPanel({
    sets,
    people,
    penalties: standardPenalties(even, sets.size, counts, SEPARATION_RIDGE),
  });
  const { classes, scored } = await run.withShare(SHARE, () =>
    chooseClasses(panel, {
      start: estimate.fit.weights,
      count: run.settings.clusters!,
      counts,
      folds,
      clock: run.clock,
    }),
  );
  const members = membersOf(classes);
  return { panel, classes, scored, clusterOf: people.map((person) => members[person]!) };
}

/** By alternative, under the weights of its row's cluster. */
export function ownCosts({ estimate: { problem } }: Selected, { classes, clusterOf }: Clustered): Float64Array {
  const { rowStarts } = problem.sets;
  const costs = classes.list.map(({ weights }) => costsAt(problem.sets, weights));
  const own = new Float64Array(costs[0]!.length);
  for (let k = 0; k < clusterOf.length; k++) {
    for (let a = rowStarts[k]!; a < rowStarts[k + 1]!; a++) own[a] = costs[clusterOf[k]!]![a]!;
  }
  return own;
}

/** A class that is nobody's likeliest is left out. Such classes come last. */
export function stateClusters(run: Run, layout: WeightLayout, selected: Selected, clustered: Clustered): Stated {
  const { panel, classes, clusterOf } = clustered;
  const members = membersOf(classes);
  const stater = new CostStater(run, layout, selected);
  const covariances = classCovariances(panel, classes, selected.counts);
  const kept = classes.list.filter((_, c) => members.includes(c));
  const costs = kept.map(({ weights }, c) => stater.state(weights, covariances?.[c]).fields);
  const clusters = costs.map(
    (fields, c): Cluster => ({
      share: significant(members.filter((member) => member === c).length / members.length),
      ...fields,
      decision: usualDecision(run.model, fields.cost),
      tight: [],
    }),
  );
  const { sets } = panel.problem;
  const forecasts = kept.map(({ chances }) => forecastsOf(sets, [...sets.taken.keys()], chances));
  return {
    fields: { ...costs[0]!, clusters, clusterBy: run.settings.clusterBy! },
    best: Array.from(clusterOf, (c, k) => forecasts[c]![panel.answers[k]!]!.option),
    clusterOf,
  };
}
