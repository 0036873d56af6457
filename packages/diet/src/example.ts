import { normal, seededRandom } from "@quantile-io/core/internal";
import type { Day } from "./diary.js";
import type { DietTable } from "./table.js";

type Nutrient = readonly [name: string, min: number, max: number | null, perServing: readonly number[]];

const NUTRIENTS: readonly Nutrient[] = [
  ["Energy (kcal)", 1800, 2500, [91.53, 68.94, 23.51, 65.49, 110.88, 83.28, 80.5, 63.2, 52.16]],
  ["Total fat (g)", 44, 78, [4.95, 0.71, 1.8, 3.48, 6.84, 4.41, 5.8, 0.94, 0.18]],
  ["Carbohydrate (g)", 220, 330, [6.89, 12.16, 0.25, 0, 5.44, 4.68, 0.56, 11.42, 13.59]],
  ["Protein (g)", 56, null, [4.9, 3.68, 1.59, 7.99, 6.8, 5.93, 6.27, 2.4, 0.41]],
  ["Fiber (g)", 20, 30, [0, 0.06, 0, 0, 0.28, 0.29, 0, 1.19, 1.81]],
  ["Vitamin C (mg)", 90, 2000, [0.01, 1.76, 0, 0, 0.17, 0.16, 0, 0.02, 11.19]],
  ["Vitamin B6 (mg)", 1.3, 100, [0.06, 0.03, 0.01, 0.09, 0.11, 0.06, 0.06, 0.03, 0.1]],
  ["Vitamin B12 (mcg)", 2.4, null, [0.67, 0.39, 0.09, 0.65, 0.11, 0.63, 0.56, 0, 0]],
  ["Calcium (mg)", 1000, 2500, [172.09, 125.72, 46.24, 2.21, 5.9, 15.03, 29, 27.21, 6.14]],
  ["Iron (mg)", 8, 45, [0.05, 0.08, 0.04, 0.75, 0.35, 0.35, 0.73, 0.79, 0.13]],
  ["Copper (mg)", 0.9, 10, [0.02, 0.04, 0.01, 0.03, 0.03, 0.03, 0.04, 0.05, 0.06]],
  ["Sodium (mg)", 1500, 2300, [61.02, 48.24, 65.08, 72.32, 211.05, 128.27, 223.5, 125.62, 1.42]],
  // The paper's minimum is 900, but its other limits allow no more than 814.
  ["Vitamin A (mcg)", 700, 3000, [42.89, 22.24, 12.78, 0, 1.33, 9.53, 81, 0.01, 13.04]],
];
const MAX_SERVINGS = [4, 8, 4, 5, 5, 5, 4, 4, 8];

/**
 * The nine food types and thirteen nutrients of Shahmoradi and Lee's "Quantile Inverse Optimization", who took them from
 * NHANES. One figure differs: the minimum of vitamin A is 700, since no diet reaches their 900.
 */
export const exampleTable: DietTable = {
  foods: MAX_SERVINGS.map((max, j) => ({
    name: `Type ${j + 1}`,
    min: null,
    max,
    nutrients: Object.fromEntries(NUTRIENTS.map(([name, , , perServing]) => [name, perServing[j]!])),
  })),
  nutrients: NUTRIENTS.map(([name, min, max]) => ({ name, min, max })),
};

/** One corner of the table's diets, rounded. */
const HABIT = [4, 8, 0, 3.7, 1, 0, 3, 4, 8];
/** By day of the month: the food that was eaten in a very different amount, and that amount. */
const ODD_DAYS = new Map<number, readonly [food: number, servings: number]>([
  [8, [4, 6]],
  [15, [8, 2]],
  [22, [1, 2.5]],
]);
const NOISE = 0.3;

/** A simulated diary for `exampleTable`: four weeks around one diet, in tenths of a serving, with three odd days. */
export function exampleDiary(): Day[] {
  const random = seededRandom(0);
  return Array.from({ length: 28 }, (_, k) => {
    const amounts = HABIT.map((usual) => Math.max(0, Math.round(10 * (usual + NOISE * normal(random))) / 10));
    const odd = ODD_DAYS.get(k + 1);
    if (odd) amounts[odd[0]] = odd[1];
    return {
      date: `2025-03-${String(k + 1).padStart(2, "0")}`,
      servings: Object.fromEntries(exampleTable.foods.map(({ name }, j) => [name, amounts[j]!])),
    };
  });
}
