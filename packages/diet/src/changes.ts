import { InputError } from "@quantile-io/core";
import { foldName, suggest } from "@quantile-io/core/internal";
import type { DietTable, NutrientLimit } from "./table.js";

/**
 * How the limits of a recommendation differ from those under which the diary was kept. A name may be in any case, and
 * may leave out a unit in brackets. Where a food and a nutrient share a name, write `food:NAME` or `nutrient:NAME`.
 */
export interface DietChanges {
  /** Foods that are not available. */
  readonly without?: readonly string[] | undefined;
  /** New minimums for foods and nutrients. `null` lifts one. */
  readonly min?: Readonly<Record<string, number | null>> | undefined;
  /** New maximums for foods and nutrients. `null` lifts one. */
  readonly max?: Readonly<Record<string, number | null>> | undefined;
}

/** The table under the changes; the same object where there are none. */
export function changeTable(table: DietTable, { without = [], min = {}, max = {} }: DietChanges): DietTable {
  const edits = new Map<NutrientLimit, Omit<NutrientLimit, "name">>();
  for (const [side, limits] of Object.entries({ min, max })) {
    for (const [name, value] of Object.entries(limits)) {
      const item = findItem(table, name, side);
      edits.set(item, { ...edits.get(item), [side]: value });
    }
  }
  if (!Array.isArray(without)) throw new InputError("`without` must be a list of foods' names");
  for (const name of without) {
    const food = findItem({ foods: table.foods, nutrients: [] }, name, "without");
    if (edits.get(food)?.min) throw new InputError(`"${food.name}" is in both \`without\` and \`min\`; keep one`);
    edits.set(food, { min: 0, max: 0 });
  }
  if (edits.size === 0) return table;
  const edited = <T extends NutrientLimit>(items: readonly T[]): T[] =>
    items.map((item) => ({ ...item, ...edits.get(item) }));
  return { foods: edited(table.foods), nutrients: edited(table.nutrients) };
}

/** "Sodium (mg)" as "Sodium". */
const withoutUnit = (name: string): string => name.replace(/\s*[([][^()[\]]*[)\]]$/, "");

function findItem({ foods, nutrients }: DietTable, typed: string, option: string): NutrientLimit {
  const [, kind, name = typed] = /^(food|nutrient):(.*)$/s.exec(typed) ?? [];
  const items = [...(kind === "nutrient" ? [] : foods), ...(kind === "food" ? [] : nutrients)];
  const readings = [String, foldName, (text: string) => foldName(withoutUnit(text))];
  for (const read of readings) {
    const [found, other] = items.filter((item) => read(item.name) === (read === String ? name : foldName(name)));
    if (found && !other) return found;
    if (found && other) {
      const full = (item: NutrientLimit): string => `"${nutrients.includes(item) ? "nutrient" : "food"}:${item.name}"`;
      throw new InputError(
        `\`${option}\` names "${typed}", which is ambiguous; write ${full(found)} or ${full(other)}`,
      );
    }
  }
  const known = items.map((item) => withoutUnit(item.name));
  const what = option === "without" ? "food" : "food or nutrient";
  const remedy = suggest(withoutUnit(name), known) || "; use a name from the tables";
  throw new InputError(`\`${option}\` names "${typed}", which is no ${what}${remedy}`);
}
