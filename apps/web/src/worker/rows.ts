// A fit's rows as a grid, with what the fit expected wherever a row is odd.

import { entry, type FittedObservation, type FoundFit } from "@quantile-io/core";
import { listed } from "@quantile-io/core/internal";
import { numeral } from "@quantile-io/report";
import { clusterColumns, clusterFacet, givenColumns, labelColumns } from "./condition-columns.js";
import { type Cell, type Facet, Grid, type GridColumn, type GridQuery, textOf } from "./grid.js";
import type { Context } from "./messages.js";
import { DEVIATIONS, expectedIn, type Measure, ROUNDING } from "./oddness/measure.js";
import { measureOf } from "./oddness/oddness.js";
import type { RowsPage } from "./pages.js";
import { type Optimum, predictRows } from "./predictor.js";
import { rememberFinished } from "./remember.js";
import { tripsPage } from "./routes/trips.js";
import { fitIn, foundFitIn, numberedRows, type Saved } from "./saved.js";

/** By variable, the expected value of each of a row's odd cells, oddest first. */
type OddCells = ReadonlyMap<string, number>;

const MOST_NAMED = 3;

function allowedGap(fit: FoundFit, row: FittedObservation, name: string): number {
  if (fit.learner) return DEVIATIONS * (entry(fit.noise, name) ?? 0);
  return (row.tau ?? fit.tau) * (entry(fit.spreads, name) ?? 1);
}

function oddCellsOf(fit: FoundFit, measure: Measure, row: FittedObservation, best: Optimum): OddCells {
  const expected = expectedIn(row, best);
  const gaps = Object.entries(row.values).flatMap(([name, recorded]) => {
    const value = entry(expected, name)!;
    const allowed = measure.allowedGap?.(name, best) ?? allowedGap(fit, row, name);
    const gap = Math.abs((recorded ?? value) - value);
    return gap > ROUNDING ? { name, value, gap, multiple: gap / Math.max(allowed, ROUNDING) } : [];
  });
  gaps.sort((a, b) => b.multiple - a.multiple);
  // A row can be odd by many small gaps, and then its largest stands for them.
  return new Map(gaps.filter(({ multiple }, at) => at === 0 || multiple > 1).map(({ name, value }) => [name, value]));
}

function inWords({ values }: FittedObservation, odd: OddCells): string {
  const [more, less] = [1, -1].map((sign) =>
    [...odd].flatMap(([name, value]) => (sign * (entry(values, name)! - value) > 0 ? name : [])),
  );
  const isYesOrNo = [...odd].every(
    ([name, value]) => value + entry(values, name)! === 1 && value * entry(values, name)! === 0,
  );
  const [up, down] = isYesOrNo ? ["Took", "Left out"] : ["More", "Less"];
  const sentence = (start: string, names: string[]): string =>
    names.length > 0 ? `${start} ${listed(names, MOST_NAMED)}. ` : "";
  return (sentence(up, more!) + sentence(down, less!)).trim();
}

const rowsOf = rememberFinished(async (saved: Saved, context) => {
  const fit = await foundFitIn(saved.file);
  const { observations, model } = fit;
  const [{ rows, numbering }, measure] = [await numberedRows(saved), await measureOf(saved, context)];
  const oddCells = new Map<number, OddCells>();
  const amountColumn = (name: string): GridColumn => {
    const value = (k: number): number | null => entry(observations[k]!.values, name) ?? null;
    const cell = (k: number): Cell => {
      const expected = oddCells.get(k)?.get(name);
      return {
        text: textOf(value(k)),
        ...(expected !== undefined && { tone: "odd", note: `expected ${numeral(expected)}` }),
      };
    };
    return { name, role: "amount", numeric: true, value, cell };
  };
  const own = { role: "own", numeric: false } as const;
  const columns: GridColumn[] = [
    { ...own, name: numbering, value: (k) => rows[k]!.number, cell: (k) => ({ text: String(rows[k]!.number) }) },
    { ...own, name: measure.name, value: (k) => measure.rows[k]!.rank, cell: (k) => measure.rows[k]! },
    { ...own, name: "What is odd", cell: (k) => ({ text: inWords(observations[k]!, oddCells.get(k) ?? new Map()) }) },
    ...clusterColumns(fit),
    ...labelColumns(observations),
    ...model.variables.map(({ name }) => amountColumn(name)),
    ...givenColumns(model, observations),
  ];
  const facets: Facet[] = [
    { name: "Kind of row", tags: measure.grades.map(({ tag }) => tag), tagOf: (k) => measure.rows[k]!.tag },
    clusterFacet(fit),
  ];
  return {
    fit,
    measure,
    oddCells,
    grid: new Grid(rows.length, columns, facets, { column: 1, descending: measure.isLargerOdder }),
  };
});

/** The expected values take a solve for each odd row on the page, so the page first asks without them. */
export async function rowsPage(
  input: { saved: Saved; query: GridQuery; withExpected: boolean },
  context: Context,
): Promise<RowsPage> {
  const { saved, query, withExpected } = input;
  const opened = await fitIn(saved.file);
  if ("roads" in opened) return tripsPage(opened, query, context);
  const { fit, measure, oddCells, grid } = await rowsOf(saved, context);
  if (withExpected) {
    const odd = grid.positionsOnPage(query).filter((k) => measure.rows[k]!.tone !== "fits" && !oddCells.has(k));
    const rows = odd.map((k) => fit.observations[k]!);
    (await predictRows(saved, rows, 0, context)).forEach((best, at) => {
      if (best.status === "optimal") oddCells.set(odd[at]!, oddCellsOf(fit, measure, rows[at]!, best));
    });
  }
  return { ...grid.page(query), meaning: measure.meaning, isDistance: measure.isDistance };
}
