import { allWeights, clusterFit, entry, type FittedObservation, type FoundFit } from "@quantile-io/core";
import {
  checkFoundFit,
  checkTimeLimit,
  evenSample,
  reachOf,
  refuseUnknownOptions,
  sumOf,
} from "@quantile-io/core/internal";
import { type CostRangeOptions, type CostRanges, costRanges } from "@quantile-io/geometry";

/** A value of a label column that most of a cluster's rows have, and clearly fewer of the others. */
export interface TypicalLabel {
  readonly column: string;
  readonly value: string;
  /** Of this cluster's rows, and of the other clusters'. */
  readonly share: number;
  readonly elsewhere: number;
}

/** How a fit's clusters differ. Lists by cluster are in the order of the fit's `clusters`. */
export interface ClusterComparison {
  /** By cluster, how many rows it has. */
  readonly rows: readonly number[];
  /** The names of the costs or weights, with those that part the clusters most first. */
  readonly parting: readonly string[];
  /** By cluster, those of up to 12 names, in that order. They share one `per` unless a cluster has it at 0. */
  readonly ranges: readonly CostRanges[];
  /** By cluster, the most telling first. */
  readonly labels: readonly (readonly TypicalLabel[])[];
}

/** How much commoner a label must be in a cluster than elsewhere, as a share and in standard errors. */
const COMMONER = 0.25;
const STANDARD_ERRORS = 3;
const MOST_RANGED = 12;
const MOST_ROWS = 200;

const mean = (values: readonly number[]): number => sumOf(values) / values.length;

/** What parts a fit's clusters, and which labels go with each. A fit without clusters counts as one. */
export async function compareClusters(
  fit: FoundFit,
  options: Omit<CostRangeOptions, "names">,
): Promise<ClusterComparison> {
  refuseUnknownOptions("compareClusters", options, ["solver", "per", "timeLimit", "signal"]);
  checkFoundFit(fit, "compareClusters");
  checkTimeLimit(options?.timeLimit);
  const parts = fit.clusters?.map((_, at) => clusterFit(fit, at)) ?? [fit];
  const members = parts.map(({ observations }) => observations);
  const names = Object.keys(allWeights(parts[0]!));
  const directions = directionsOf(fit, parts, names);
  const across = (j: number): number[] => directions.map((direction) => direction[j]!);
  const sortedBy = (measure: (values: number[]) => number): string[] => {
    const sizes = names.map((_, j) => measure(across(j)));
    return [...names.keys()].sort((a, b) => sizes[b]! - sizes[a]!).map((j) => names[j]!);
  };
  const order = sortedBy((values) => Math.max(...values) - Math.min(...values));
  // A unit that one cluster hardly cares for would inflate all of that cluster's costs.
  const [sizeable] = sortedBy((values) => Math.min(...values.map(Math.abs)));
  // Attributes come first, since the readers' unit is among them.
  const listed = new Set([...Object.keys(fit.weights ?? {}).slice(0, MOST_RANGED / 2), ...order]);
  const ranged = new Set([...listed].slice(0, MOST_RANGED));
  const shared = {
    ...options,
    names: order.filter((name) => ranged.has(name)),
    timeLimit: (options?.timeLimit ?? 10) / parts.length,
  };
  const ranges: CostRanges[] = [];
  for (const part of parts) {
    const per = shared.per ?? (fit.terms ? ranges[0]?.per : sizeable);
    const usable = shared.per !== undefined || (per !== undefined && entry(allWeights(part), per) !== 0);
    ranges.push(await costRanges(part, { ...shared, per: usable ? per : undefined }));
  }
  return {
    rows: members.map((rows) => rows.length),
    parting: order,
    ranges,
    labels: members.map((rows, at) =>
      typicalLabels(rows, members.filter((_, other) => other !== at).flat(), fit.clusterBy),
    ),
  };
}

/** Each cluster's weights in natural units and at length 1, so that neither units nor scale decide how they compare. */
function directionsOf(fit: FoundFit, clusters: readonly FoundFit[], names: readonly string[]): number[][] {
  const units = naturalUnits(fit);
  return clusters.map((cluster) => {
    const weights = allWeights(cluster);
    const sizes = names.map((name) => (entry(weights, name) ?? 0) * (units.get(name) ?? 0));
    const length = Math.sqrt(sizes.reduce((sum, size) => sum + size ** 2, 0)) || 1;
    return sizes.map((size) => size / length);
  });
}

/** By weight, how far the amount that it multiplies usually differs between decisions. */
function naturalUnits({ model, observations, terms }: FoundFit): Map<string, number> {
  const reach = reachOf(model, observations);
  const rows = evenSample(observations, MOST_ROWS);
  const spread = (values: readonly number[]): number => {
    const centre = mean(values);
    return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
  };
  const units = new Map(model.variables.map(({ name }, j) => [name, reach[j]! / 2]));
  for (const feature of terms?.features ?? []) {
    const size = spread(rows.map(({ features }) => entry(features, feature) ?? 0));
    for (const [j, { name }] of model.variables.entries()) units.set(`${name}.${feature}`, (size * reach[j]!) / 2);
  }
  for (const attribute of [...(terms?.attributes ?? []), ...Object.keys(terms?.attributeTable ?? {})]) {
    const fixed = entry(terms?.attributeTable, attribute);
    const tables = fixed ? [fixed] : rows.map(({ attributes }) => entry(attributes, attribute));
    const sizes = tables.map((table) =>
      spread(model.variables.map(({ name }, j) => (entry(table, name) ?? 0) * reach[j]!)),
    );
    units.set(attribute, mean(sizes));
  }
  return units;
}

function typicalLabels(
  rows: readonly FittedObservation[],
  others: readonly FittedObservation[],
  person: string | undefined,
): TypicalLabel[] {
  const [own, rest] = [labelCounts(rows), labelCounts(others)];
  // One person's rows are one piece of evidence, however many they are.
  const independent = (of: readonly FittedObservation[]): number =>
    person === undefined ? of.length : new Set(of.map(({ labels }) => entry(labels, person))).size;
  const spread = Math.sqrt(1 / independent(rows) + 1 / independent(others));
  const found = [...own].flatMap(([column, counts]) =>
    [...counts].flatMap(([value, count]) => {
      const otherCount = rest.get(column)?.get(value) ?? 0;
      const [share, elsewhere] = [count / rows.length, otherCount / others.length];
      const pooled = (count + otherCount) / (rows.length + others.length);
      const clear =
        share - elsewhere >= Math.max(COMMONER, STANDARD_ERRORS * spread * Math.sqrt(pooled * (1 - pooled)));
      return share > 0.5 && clear && value !== "" ? { column, value, share, elsewhere } : [];
    }),
  );
  return found.sort((a, b) => b.share - b.elsewhere - (a.share - a.elsewhere));
}

function labelCounts(rows: readonly FittedObservation[]): Map<string, Map<string, number>> {
  const columns = new Map<string, Map<string, number>>();
  for (const [column, value] of rows.flatMap(({ labels }) => Object.entries(labels ?? {}))) {
    const counts = columns.get(column) ?? columns.set(column, new Map()).get(column)!;
    counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  return columns;
}
