import type { Fit, Model } from "@quantile-io/core";
import type { ChoiceTableOptions } from "../choices/context.js";
import { ChoiceReader } from "../choices/reader.js";
import { Origin, quote, type Source } from "../file/origin.js";
import type { HeaderMeanings } from "../headers/columns.js";
import { namesSideColumn } from "../long/header-words.js";
import { widenMatrix } from "../long/matrix.js";
import type { PivotContext } from "../long/pivot.js";
import type { LongOptions } from "../long/plan.js";
import { widenLongTable } from "../long/sheet.js";
import { solutionParser } from "../solution/formats.js";
import { solutionSheet } from "../solution/sheet.js";
import { textOf } from "../table/grid.js";
import { layoutOf, runsDown } from "../table/layout.js";
import { contentOf, orient, sheetOf, type TableOptions } from "../table/read.js";
import { Table } from "../table/table.js";
import { withSavedColumns } from "./saved-reading.js";
import { joinStackedHeader } from "./stacked-header.js";

export interface ModelTableOptions extends TableOptions, LongOptions, ChoiceTableOptions {
  /** Headers to read as others, such as `{ "Oven minutes": "oven.rhs" }`. */
  readonly rename?: Readonly<Record<string, string>>;
  /** Columns that are only labels, whatever their headers look like. */
  readonly labels?: readonly string[];
}

/** A table that speaks of a model, with a column for each name, whatever form the file has. */
export async function openWideTable(
  source: Source,
  model: Model,
  meanings: HeaderMeanings,
  options: ModelTableOptions & Pick<PivotContext, "wantsValues" | "onSkipped"> & { readonly fit?: Fit },
): Promise<Table> {
  const origin = new Origin(options);
  const { missingRows, wantsValues, transpose, onSkipped } = options;
  if (missingRows !== undefined && missingRows !== "zero" && missingRows !== "unobserved") {
    throw origin.error(`\`missingRows\` is ${quote(String(missingRows))}; give zero or unobserved`);
  }
  const context: PivotContext = { model, meanings, origin, missingRows, wantsValues, onSkipped };
  const content = await contentOf(source, options);
  const parser = typeof content === "string" ? solutionParser(content, options.file) : undefined;
  if (parser) return new Table(solutionSheet(parser(content as string, origin), context), 0);

  const choices = ChoiceReader.for(model, options);
  const recognizes = (header: string): boolean => meanings.recognizes(header) || !!choices?.recognizes(header);
  const sheet = await sheetOf(content, recognizes, options);
  const long = withSavedColumns(options, options.fit?.reading, sheet);
  const isAsked = long.nameColumn !== undefined || long.valueColumn !== undefined;
  const chosen = transpose ? undefined : choices?.tableIn(sheet, long, options.fit?.reading?.choiceColumn);
  if (chosen) return chosen;
  const wide = transpose === undefined || isAsked ? widenLongTable(sheet, long, context) : undefined;
  if (wide) return new Table(wide, 0);

  const layout = layoutOf(sheet.sample, recognizes);
  const isAcross = transpose === false || (transpose === undefined && runsDown(layout, sheet.sample) !== true);
  const joined = isAcross
    ? joinStackedHeader(sheet, layout.row, (typed) => meanings.resolve(typed), wantsValues)
    : undefined;
  const namesVariable = sheet.sample[layout.row]!.cells.some((cell) => meanings.namesVariable(textOf(cell)));
  const mayBeMatrix = wantsValues && transpose === undefined && layout.down <= 1 && !namesVariable;
  const reshaped = joined ?? (mayBeMatrix ? widenMatrix(sheet, context) : undefined);
  const table = reshaped ? new Table(reshaped, 0) : orient(sheet, recognizes, transpose, namesSideColumn);
  return choices?.respelled(table) ?? table;
}
