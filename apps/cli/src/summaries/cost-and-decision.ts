import type { FoundFit } from "@quantile-io/core";
import { entry } from "@quantile-io/core";
import { medianDecision } from "@quantile-io/geometry";
import { countOf, formatNumber } from "../terminal/numbers.js";
import { table } from "../terminal/table.js";
import { listOf, wrap } from "../terminal/text.js";

const MOST_VARIABLES = 10;
const MOST_NAMES = 3;

interface Entry {
  readonly name: string;
  readonly cost: number;
  readonly decision: number | null;
  readonly median: number | null;
}

/** The cost, and the decision beside the data's median. A long model shows its largest amounts. */
export function costAndDecision(fit: FoundFit): string {
  const word = fit.model.sense === "maximize" ? "gain" : "cost";
  const middle = medianDecision(fit.observations);
  const entries = fit.model.variables.map(({ name }): Entry => {
    return {
      name,
      cost: entry(fit.cost, name)!,
      decision: entry(fit.decision ?? undefined, name) ?? null,
      median: entry(middle, name) ?? null,
    };
  });
  const amount = ({ decision, median }: Entry): number => Math.max(Math.abs(decision ?? 0), Math.abs(median ?? 0));
  const fits = entries.length <= MOST_VARIABLES + 2;
  // Unobserved variables, such as a writer's range variables, must not crowd out the user's own.
  const observed = entries.filter(({ median }) => median !== null);
  const ranked = fits ? entries : observed.toSorted((a, b) => amount(b) - amount(a));
  const shown = fits
    ? ranked
    : ranked.slice(0, MOST_VARIABLES).filter((item, at) => at < MOST_NAMES || amount(item) > 0);
  const hidden = ranked.slice(shown.length);

  const rows = shown.map((item) => [item.name, formatCost(item.cost), item.decision, item.median]);
  const lines = [table(["variable", word, "best decision", "data's median"], rows)];
  if (hidden.length > 0) {
    const largest = amount(hidden[0]!);
    const size = largest === 0 ? "0" : `at most ${formatNumber(largest)}`;
    lines.push(`  and ${countOf(hidden.length, "more variable")}, with decision and median ${size}; --json lists them`);
  }
  const unobserved = entries.length - ranked.length;
  if (unobserved > 0) lines.push(`  and ${countOf(unobserved, "unobserved variable")}; --json lists them`);
  lines.push("", wrap(meaning(fit, word, fits ? [] : observed)));
  return lines.join("\n");
}

/** Costs have length 1, so fixed decimals let the eye compare them. Only rounding error is shown as 0. */
function formatCost(cost: number): string {
  if (Math.abs(cost) < 1e-12) return "0";
  return Math.abs(cost) < 1e-4 ? cost.toExponential(1) : cost.toFixed(4);
}

function meaning(fit: FoundFit, word: "cost" | "gain", toRank: readonly Entry[]): string {
  const sentences = [`A ${word === "cost" ? "lower" : "higher"} ${word} means that one more unit is more welcome.`];
  const byAppeal = toRank.toSorted((a, b) => (word === "cost" ? a.cost - b.cost : b.cost - a.cost));
  const names = (items: readonly Entry[]): string => listOf(items.slice(0, MOST_NAMES).map(({ name }) => name));
  if (byAppeal.length >= 2 * MOST_NAMES)
    sentences.push(`Most welcome: ${names(byAppeal)}. Least: ${names(byAppeal.toReversed())}.`);
  sentences.push(
    `The data fixes a cone of ${word}s, not one: many others explain these rows as well as this central one, and may rank the variables differently.`,
  );
  if (fit.decision === null) sentences.push(`The model file's own limits give this ${word} no best decision.`);
  else if (fit.observations.some(({ limits }) => limits))
    sentences.push("The decision is for the model file's own limits.");
  return sentences.join(" ");
}
