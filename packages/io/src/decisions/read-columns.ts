import type { Model } from "@quantile-io/core";
import { checkArgument, refuseUnknownOptions } from "@quantile-io/core/internal";
import type { Source } from "../file/origin.js";
import { HeaderMeanings } from "../headers/columns.js";
import { headerOf } from "../headers/meaning.js";
import { OBSERVATION_OPTIONS } from "../option-names.js";
import { firstRows } from "../table/grid.js";
import type { ObservationOptions } from "./read.js";
import { asFitWasRead } from "./saved-reading.js";
import { openWideTable } from "./wide-table.js";

/** How one column of a decisions table is understood. */
export interface Column {
  /** As in the file. A long table has a column for each of its names. */
  readonly header: string;
  readonly role: "decision" | "limit" | "attribute" | "feature" | "tau" | "label";
  /** The header as qio spells it, such as "oven.rhs". */
  readonly readAs: string;
  /** The attribute that it gives, or that a label such as "car.minutes" would give if that were asked for. */
  readonly attribute?: string;
  /** Why `readObservations` refuses this header. */
  readonly problem?: string;
  /** Its first few. */
  readonly cells: readonly string[];
}

const cellsShown = 3;

/** How `readObservations` would understand each column. A header at fault is a label here, with its `problem`. */
export async function readColumns(source: Source, model: Model, options: ObservationOptions = {}): Promise<Column[]> {
  checkArgument("readColumns", "model", model, "a model");
  refuseUnknownOptions("readColumns", options, OBSERVATION_OPTIONS);
  return (await surveyTable(source, model, options)).columns;
}

/** What someone who corrects a table's reading needs to see. */
export interface TableSurvey {
  readonly columns: Column[];
  /** The names in a long table whose rows are skipped. */
  readonly skipped: readonly string[];
  /** The headers that `rename` and `labels` name, and that the table lacks. */
  readonly absent: readonly string[];
}

export async function surveyTable(source: Source, model: Model, options: ObservationOptions): Promise<TableSurvey> {
  let skipped: string[] = [];
  const onSkipped = (names: string[]): void => {
    skipped = names;
  };
  const reading = asFitWasRead(options);
  const headers = new HeaderMeanings(model, reading);
  const table = await openWideTable(source, model, headers, { ...reading, wantsValues: true, onSkipped });
  const problems = new Map<number, string>();
  const meanings = headers.of(table, (column, reason) => problems.set(column, reason));
  const rows = firstRows(table.rows(), cellsShown);
  const columns = meanings.map((meaning, column): Column => {
    const header = table.headers[column]!;
    const offered = meaning.kind === "label" ? headers.attributeIn(meaning.name) : undefined;
    return {
      header,
      role: meaning.kind === "value" ? "decision" : meaning.kind,
      readAs: meaning.kind === "tau" ? header : headerOf(meaning),
      attribute: meaning.kind === "attribute" ? meaning.name : offered,
      problem: problems.get(column),
      cells: rows.map((row) => table.text(row, column)),
    };
  });
  return { columns, skipped, absent: headers.unmatched(table) };
}
