// A feature in words, such as an area, reaches the fit as one feature of 0 or 1 for each of its categories.
import { type Conditions, entry } from "@quantile-io/core";
import { categoryFeature } from "@quantile-io/core/internal";

const marks = (label: string, feature: string): boolean => feature.startsWith(categoryFeature(label, ""));

/** Whether a row's feature only marks a category of one of its labels. */
export const isCategory = ({ labels = {} }: Conditions, feature: string): boolean =>
  Object.keys(labels).some((label) => marks(label, feature));

export interface Categories {
  readonly label: string;
  readonly names: readonly string[];
}

export function categoriesIn(rows: readonly Conditions[]): Categories[] {
  const { labels = {}, features = {} } = rows[0]!;
  return Object.keys(labels)
    .filter((label) => Object.keys(features).some((feature) => marks(label, feature)))
    .map((label) => ({ label, names: [...new Set(rows.map((row) => entry(row.labels, label)!))].sort() }));
}

/** The conditions in another category, marked as one of the `rows` of that category is. */
export function inCategory(
  conditions: Conditions,
  label: string,
  name: string,
  rows: readonly Conditions[],
): Conditions {
  const like = rows.find(({ labels }) => entry(labels, label) === name);
  const marked = Object.entries(like?.features ?? {}).filter(([feature]) => marks(label, feature));
  return {
    ...conditions,
    labels: { ...conditions.labels, [label]: name },
    features: { ...conditions.features, ...Object.fromEntries(marked) },
  };
}
