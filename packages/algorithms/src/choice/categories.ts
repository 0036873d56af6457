import { entry, InputError, type Observation } from "@quantile-io/core";
import { categoryFeature, foldName } from "@quantile-io/core/internal";

/** Each category adds a slope for every variable. A column of more names is an id, or free text. */
const MOST_CATEGORIES = 30;

/**
 * Where a feature is one of the rows' labels, each of its categories becomes a feature of 0 or 1. The commonest is left
 * out, so the others' slopes are differences from it.
 */
export function withCategories<Options extends { readonly features?: readonly string[] }>(
  observations: readonly Observation[],
  options: Options,
): [readonly Observation[], Options] {
  const first: Observation | undefined = observations?.[0];
  const isLabel = (name: string): boolean =>
    entry(first?.features ?? {}, name) === undefined && entry(first?.labels ?? {}, name) !== undefined;
  if (!Array.isArray(options?.features) || !options.features.some(isLabel)) return [observations, options];
  const columns = new Map(options.features.filter(isLabel).map((name) => [name, categoriesOf(name, observations)]));
  const features = options.features.flatMap(
    (name: string) => columns.get(name)?.map((category) => categoryFeature(name, category)) ?? name,
  );
  const rows = observations.map((row) => {
    const marks = [...columns].flatMap(([name, categories]) => {
      const own = foldName(row.labels![name]!);
      return categories.map((category) => [categoryFeature(name, category), Number(foldName(category) === own)]);
    });
    return { ...row, features: { ...row.features, ...Object.fromEntries(marks) } };
  });
  return [rows, { ...options, features }];
}

/** All but the commonest, as each was first spelled. */
function categoriesOf(name: string, observations: readonly Observation[]): string[] {
  const counts = new Map<string, { readonly category: string; count: number }>();
  for (const row of observations) {
    const category = entry(row?.labels, name);
    if (typeof category !== "string" || category.trim() === "") {
      throw new InputError(`a row has no "${name}", which \`features\` needs`, {
        input: "observations",
        line: row?.line,
      });
    }
    if (!counts.has(foldName(category))) counts.set(foldName(category), { category, count: 0 });
    counts.get(foldName(category))!.count++;
  }
  if (counts.size < 2 || counts.size > MOST_CATEGORIES) {
    const reason =
      counts.size < 2
        ? "is the same in every row, so nothing shows how costs change with it; drop it from `features`"
        : `has ${counts.size} categories; merge them into at most ${MOST_CATEGORIES}, or drop it from \`features\``;
    throw new InputError(`the feature "${name}" ${reason}`, { input: "observations" });
  }
  const all = [...counts.values()];
  const commonest = all.reduce((most, one) => (one.count > most.count ? one : most));
  return all.filter((one) => one !== commonest).map(({ category }) => category);
}
