import type { Score } from "@quantile-io/core";
import { countOf, type Part, scoreParts } from "@quantile-io/view/internal";
import { table } from "../terminal/table.js";
import { wrap } from "../terminal/text.js";

const MOST_VARIABLES = 12;

/** A score on one screen: the fit beside each baseline, and then the variables that it misses most. */
export function summariseScore(score: Score): string {
  const { overall, byVariable } = scoreParts(score);
  const { header, rows } = overall.table!;
  return [wrap(score.explanation), table(header, rows), byVariable && worstVariables(byVariable)]
    .filter(Boolean)
    .join("\n\n");
}

function worstVariables({ sentences, table: all }: Part): string {
  const rest = all!.rows.length - MOST_VARIABLES;
  return [
    ...sentences!,
    table(all!.header, all!.rows.slice(0, MOST_VARIABLES)),
    ...(rest > 0 ? [`--json has ${countOf(rest, "more variable")}.`] : []),
  ].join("\n");
}
