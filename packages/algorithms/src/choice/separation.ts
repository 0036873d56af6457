import type { CostTerms, Model, Observation } from "@quantile-io/core";
import { figure } from "@quantile-io/core/internal";
import { recordedChoices } from "../problem/offers.js";

const MOST_WARNINGS = 3;

/**
 * The options that are never taken, or always, in all rows or at one end of a feature that has two values. The
 * likelihood then rises without end as one weight grows, so the rows limit that weight on one side only.
 */
export function separationWarnings(
  model: Model,
  observations: readonly Observation[],
  terms: CostTerms | undefined,
): string[] {
  const choices = terms && recordedChoices(model, observations);
  if (!choices) return [];
  const contested = [...choices.keys()].filter((k) => choices[k]!.offers.length > 1 && choices[k]!.taken !== undefined);
  const groups = terms.features.flatMap((feature) => {
    const valueIn = (k: number): number => observations[k]!.features![feature]!;
    const values = [...new Set(contested.map(valueIn))];
    return (values.length === 2 ? values : []).map((value) => ({
      when: ` when "${feature}" is ${figure(value)}`,
      rows: contested.filter((k) => valueIn(k) === value),
    }));
  });
  const warnings = model.variables.flatMap(({ name }, j) => {
    const lopsided = ({ when, rows }: (typeof groups)[number]): string[] => {
      const offered = rows.filter((k) => choices[k]!.offers.includes(j));
      const taken = offered.filter((k) => choices[k]!.taken === j).length;
      if (offered.length === 0 || (taken > 0 && (taken < offered.length || model.variables.length === 2))) return [];
      const [often, side] = taken === 0 ? ["never", "unattractive"] : ["always", "attractive"];
      const count = offered.length === 1 ? "the one row" : `the ${offered.length} rows`;
      return [
        `"${name}" is ${often} taken${when}, in ${count} that had it on offer. So the rows show that it is ${side}${when && " then"}, but not by how much.`,
      ];
    };
    const overall = terms.constants === "all" ? lopsided({ when: "", rows: contested }) : [];
    return overall.length > 0 ? overall : groups.flatMap(lopsided);
  });
  if (warnings.length <= MOST_WARNINGS + 1) return warnings;
  return [...warnings.slice(0, MOST_WARNINGS), `The like holds in ${warnings.length - MOST_WARNINGS} more cases.`];
}
