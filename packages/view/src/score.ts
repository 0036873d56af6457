import type { Figures, Score } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
import { baselineLabel } from "@quantile-io/learner/internal";
import type { Cell, Part, Table } from "./parts/part.js";

/** A score in tables: the fit beside each baseline, and then the variables, those that it misses most first. */
export function scoreParts(score: Score): { readonly overall: Part; readonly byVariable: Part | undefined } {
  return {
    overall: {
      id: "score",
      heading: "The fit beside plain baselines",
      sentences: [score.explanation],
      table: overall(score),
    },
    byVariable: byVariable(score),
  };
}

function overall({ fit, baselines }: Score): Table {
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
  return {
    header: ["", ...shown.map(([header]) => header)],
    rows: entries.map(([label, figures]) => [label, ...shown.map(([, cell]) => cell(figures))]),
  };
}

function byVariable({ variables = {}, baselines }: Score): Part | undefined {
  const [best] = Object.keys(baselines);
  const all = Object.entries(variables).sort(([, a], [, b]) => b.error - a.error);
  if (all.length === 0 || best === undefined) return undefined;
  return {
    id: "variables",
    heading: "Each variable",
    sentences: ["Mean error by variable, largest first. A positive bias is a prediction that is too high."],
    table: {
      header: ["", "the fit", "its bias", baselineLabel(best)],
      rows: all.map(([name, one]) => [name, one.error, one.bias, one.baselines[best]!]),
    },
  };
}
