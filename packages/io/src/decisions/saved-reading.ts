import type { Fit, FoundFit, TableReading } from "@quantile-io/core";
import { checkArgument } from "@quantile-io/core/internal";
import type { NamedColumns } from "../headers/columns.js";
import type { LongOptions } from "../long/plan.js";
import { textOf } from "../table/grid.js";
import { NameIndex } from "../table/names.js";
import type { Sheet } from "../table/table.js";

/**
 * The options that give a table's names their meaning, or nothing where none is set. A sheet, a delimiter and the like
 * describe one file, and are found afresh for the next.
 */
export function readingOf({
  rename,
  labels,
  nameColumn,
  valueColumn,
  missingRows,
  choiceColumn,
  choiceOptions,
}: TableReading): TableReading | undefined {
  const given = Object.entries({
    rename,
    labels,
    nameColumn,
    valueColumn,
    missingRows,
    choiceColumn,
    choiceOptions,
  }).filter(([, value]) => value !== undefined && Object.keys(value).length > 0);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}

/** The fit with a record of the options that its table was read with, so that later tables are read the same way. */
export function withReading<F extends Fit>(fit: F, options: TableReading): F {
  checkArgument("withReading", "fit", fit, "a fit");
  checkArgument("withReading", "options", options, "an object");
  const reading = readingOf(options);
  return reading ? { ...fit, reading } : fit;
}

/** The caller's options, and the `fit`'s for each header that the caller says nothing of. */
export function asFitWasRead<Options extends TableReading & NamedColumns & { readonly fit?: FoundFit }>(
  options: Options,
): Options {
  const { fit, rename = {}, labels = [] } = options;
  if (!fit) return options;
  const { reading: saved = {}, terms } = fit;
  const settled = new NameIndex([...Object.keys(rename), ...labels]);
  const renamed = Object.entries(saved.rename ?? {}).filter(([header]) => !settled.has(header));
  return {
    ...options,
    rename: { ...Object.fromEntries(renamed), ...rename },
    labels: [...(saved.labels ?? []).filter((header) => !settled.has(header)), ...labels],
    missingRows: options.missingRows ?? saved.missingRows,
    choiceOptions: options.choiceOptions ?? saved.choiceOptions,
    attributes: options.attributes ?? terms?.attributes,
    features: options.features ?? terms?.features,
    clusterBy: options.clusterBy ?? fit.clusterBy,
    allowsAnonymous: options.clusterBy === undefined,
  };
}

/** A later table need not be long because the fit's was, so the fit's columns hold only where the sheet has them. */
export function withSavedColumns<Options extends LongOptions>(
  options: Options,
  saved: TableReading | undefined,
  { sample }: Sheet,
): Options {
  if (!saved || options.nameColumn !== undefined || options.valueColumn !== undefined) return options;
  const { nameColumn, valueColumn } = saved;
  const wanted = [nameColumn, valueColumn].filter((header) => header !== undefined);
  const hasAll = sample.some(({ cells }) => wanted.every((header) => cells.some((cell) => textOf(cell) === header)));
  return hasAll ? { ...options, nameColumn, valueColumn } : options;
}
