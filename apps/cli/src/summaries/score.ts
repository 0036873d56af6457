import type { Figures, Score } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
import { baselineLabel } from "@quantile-io/learner/internal";
import { countOf } from "@quantile-io/view/internal";
import { type Cell, table } from "../terminal/table.js";
import { wrap } from "../terminal/text.js";

const MOST_VARIABLES = 12;

/** A score on one screen: the fit beside each baseline, and then the variables that it misses most. */
export function summariseScore(score: Score): string {
  return [wrap(score.explanation), overall(score), byVariable(score)].filter(Boolean).join("\n\n");
}

function overall({ fit, baselines }: Score): string {
  const entries = [
    ["the fit", fit] as const,
    ...Object.entries(baselines).map(([name, figures]) => [baselineLabel(name), figures] as const),
  ];
  const share = (value: number | undefined): Cell => (value === undefined ? null : percent(value));
  const columns: (readonly [header: string, cell: (figures: Figures) => Cell])[] = [
    ["mean error", ({ error }) => error],
    ["right", ({ hits }) => share(hits)],
    // A choice of one part is right or wrong as a whole.
    ["parts right", ({ overlap }) => (entries.some(([, one]) => one.overlap !== one.hits) ? share(overlap) : null)],
    ["log of chance", ({ logChance }) => (fit.logChance === undefined ? null : (logChance ?? null))],
    ["no decision", ({ unanswered }) => unanswered ?? null],
  ];
  const shown = columns.filter(([, cell]) => entries.some(([, figures]) => cell(figures) !== null));
  return table(
    ["", ...shown.map(([header]) => header)],
    entries.map(([label, figures]) => [label, ...shown.map(([, cell]) => cell(figures))]),
  );
}

function byVariable({ variables = {}, baselines }: Score): string {
  const [best] = Object.keys(baselines);
  const all = Object.entries(variables).sort(([, a], [, b]) => b.error - a.error);
  if (all.length === 0 || best === undefined) return "";
  const rows = all.slice(0, MOST_VARIABLES).map(([name, one]) => [name, one.error, one.bias, one.baselines[best]!]);
  const rest = all.length - rows.length;
  return [
    "Mean error by variable, largest first. A positive bias is a prediction that is too high.",
    table(["", "the fit", "its bias", baselineLabel(best)], rows),
    ...(rest > 0 ? [`--json has ${countOf(rest, "more variable")}.`] : []),
  ].join("\n");
}
