// The predictions for a table of cases, as a grid.

import type { Prediction } from "@quantile-io/algorithms";
import { entry } from "@quantile-io/core";
import { readConditionsFor } from "@quantile-io/problems";
import { numeral, percent } from "@quantile-io/report";
import { givenColumns, labelColumns, lineColumn } from "./condition-columns.js";
import { type Cell, Grid, type GridColumn, type GridPage, type GridQuery } from "./grid.js";
import { type Applying, laterRowsIn } from "./later-tables.js";
import type { Context } from "./messages.js";
import type { Cases, CasesFacts } from "./pages.js";
import { columnFlagsOf, predictAll } from "./predictions.js";
import type { Optimum } from "./predictor.js";
import { blaming } from "./problems.js";
import { rememberFinished } from "./remember.js";
import { journeyCases } from "./routes/journeys.js";
import { fitIn, foundFitIn } from "./saved.js";

/** What a prediction may say beside its decision. */
const FIGURES: readonly {
  name: string;
  meaning: string;
  of(optimum: Optimum): number | undefined;
  text(value: number): string;
}[] = [
  {
    name: "Cluster",
    meaning: "the one that the person belongs to, where the fit knows that",
    of: ({ cluster }) => cluster,
    text: (position) => String(position + 1),
  },
  {
    name: "Chance",
    meaning: "how likely this decision is, beside the others that they may make",
    of: ({ chance }) => chance,
    text: percent,
  },
  {
    name: "Agreement",
    meaning: "the share of other objectives that fit the data and give this decision",
    of: ({ spread }) => spread?.agreement,
    text: percent,
  },
];

const [FAR, NO_DECISION] = ["Far from the data", "No decision"];
const optimumOf = (prediction: Prediction): Optimum | undefined =>
  prediction.status === "optimal" ? prediction : undefined;

/** Under a predicted amount: its interval, or the chance that it is 1. */
function noteOn({ interval, chances }: Optimum, name: string): string | undefined {
  if (interval) return `${numeral(entry(interval.low, name)!, 3)} to ${numeral(entry(interval.high, name)!, 3)}`;
  const chance = entry(chances, name);
  return chance === undefined ? undefined : percent(chance);
}

async function modelCases(input: Applying & { samples: number }, context: Context): Promise<Cases> {
  const fit = await foundFitIn(input.saved.file);
  const { rows, warnings } = await laterRowsIn(input.table, (bytes, options) => readConditionsFor(fit, bytes, options));
  const { predictions, cautions, csv } = await blaming(
    () => input.table.upload,
    () => predictAll(input.saved, rows, input.samples, context),
  );
  const optima = predictions.map(optimumOf);
  const tagOf = (k: number): string | undefined => cautions[k] && (optima[k] ? FAR : NO_DECISION);
  const figures = FIGURES.filter(({ of }) => optima.some((optimum) => optimum && of(optimum) !== undefined));
  const numbers = (
    name: string,
    role: GridColumn["role"],
    of: (optimum: Optimum) => number | undefined,
    text: (value: number) => string,
  ): GridColumn => {
    const value = (k: number): number | null => (optima[k] && of(optima[k])) ?? null;
    return { name, role, numeric: true, value, cell: (k) => ({ text: value(k) === null ? "–" : text(value(k)!) }) };
  };
  const amounts = (name: string): GridColumn => {
    const column = numbers(name, "amount", ({ decision }) => entry(decision, name), numeral);
    return { ...column, cell: (k): Cell => ({ ...column.cell!(k), note: optima[k] && noteOn(optima[k], name) }) };
  };
  const meanings = [
    ...figures.map(({ name, meaning }) => `${name} is ${meaning}.`),
    ...(fit.curved ? ["Under each amount is the range that holds 90% of recorded values."] : []),
    ...(optima.some((optimum) => optimum?.chances) ? ["Under each 0 or 1 is the chance that it is 1."] : []),
  ];
  const warning: GridColumn = {
    name: "Warning",
    role: "own",
    numeric: false,
    cell: (k) => ({ text: "", tag: tagOf(k), tone: "warning", note: cautions[k] }),
  };
  const columns: GridColumn[] = [
    lineColumn(rows),
    ...(cautions.some(Boolean) ? [warning] : []),
    ...figures.map(({ name, of, text }) => numbers(name, "own", of, text)),
    ...labelColumns(rows),
    ...fit.model.variables.map(({ name }) => amounts(name)),
    ...givenColumns(fit.model, rows),
  ];
  return {
    grid: new Grid(rows.length, columns, [{ name: "Warning", tags: [FAR, NO_DECISION], tagOf }]),
    facts: { warnings, csv, flags: columnFlagsOf(fit), meaning: meanings.join(" ") },
  };
}

const casesOf = rememberFinished(async (input: Applying & { samples: number }, context) => {
  const fit = await fitIn(input.saved.file);
  return "roads" in fit ? journeyCases(fit, input.table, context) : modelCases(input, context);
});

export async function casesPage(
  { query, ...input }: Applying & { samples: number; query: GridQuery },
  context: Context,
): Promise<GridPage & CasesFacts> {
  const { grid, facts } = await casesOf(input, context);
  return { ...grid.page(query), ...facts };
}
