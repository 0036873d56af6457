import type { ByName } from "@quantile-io/core";
import { listed } from "@quantile-io/core/internal";
import { numeral } from "@quantile-io/report";

/** How many other objectives are drawn to see how sure a prediction is. */
export const SAMPLES = 50;

/** What a decision uses. An amount is left out where it is 1 and the decision is mostly of that kind: a choice. */
export function inBrief(decision: ByName): string {
  const used = Object.entries(decision).filter(([, value]) => value !== 0);
  const isChoice = 2 * used.filter(([, value]) => value === 1).length > used.length;
  const parts = used.map(([name, value]) => (isChoice && value === 1 ? name : `${numeral(value, 3)} ${name}`));
  return listed(parts, 7) || "nothing";
}
