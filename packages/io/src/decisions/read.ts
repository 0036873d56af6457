import type { Conditions, FoundFit, Model, Observation } from "@quantile-io/core";
import { checkArgument, checkSize, entry, isChoice, suggest, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { withoutNonChoices } from "../choices/non-choices.js";
import { withWordedFeatures } from "../choices/worded-features.js";
import { andOthers, Origin, quote, quoteSome, type Source } from "../file/origin.js";
import { HeaderMeanings } from "../headers/columns.js";
import { headerOf, placed } from "../headers/meaning.js";
import { namesOf } from "../headers/model-names.js";
import { MODEL_TABLE_OPTIONS, OBSERVATION_OPTIONS } from "../option-names.js";
import { lineOf, type Row } from "../table/grid.js";
import { looksNumeric } from "../table/layout.js";
import type { Table } from "../table/table.js";
import { conditionsReader, type ModelTable, warningOfGaps } from "./conditions.js";
import { hintAtLabels } from "./label-hints.js";
import { labelWarnings } from "./labels.js";
import { recordMaker } from "./records.js";
import { weightColumnOf, weightIn } from "./row-weights.js";
import { asFitWasRead } from "./saved-reading.js";
import { type ModelTableOptions, openWideTable } from "./wide-table.js";

export interface ObservationOptions extends ModelTableOptions {
  /** The column that gives each row its own tau. */
  readonly tauColumn?: string;
  /** A label that also gives each row its `weight`. Default: the `fit`'s. */
  readonly weightColumn?: string;
  /** Each is read from the columns `VARIABLE.attribute`. */
  readonly attributes?: readonly string[];
  /** Columns to read as features. Yes and no are 1 and 0. Other words stay labels, which `fit` takes as categories. */
  readonly features?: readonly string[];
  /** A label that every row must have. It is kept under this spelling. */
  readonly clusterBy?: string;
  /** A fit to score on these rows. They are read as its own were, unless another option says otherwise. */
  readonly fit?: FoundFit;
}

export interface ConditionOptions extends ModelTableOptions {
  /**
   * The fit to predict from. Its attribute and feature columns must be there, and its `clusterBy` column may be. Headers
   * mean what they meant in its own table.
   */
  readonly fit?: FoundFit;
}

/**
 * Reads the decisions table: a row for each decision, with columns for variables, limits and labels. A variable with
 * no column is absent from `values`, and an empty cell is `null`.
 */
export async function readObservations(
  source: Source,
  model: Model,
  options: ObservationOptions = {},
): Promise<Observation[]> {
  checkArgument("readObservations", "model", model, "a model");
  warnOfUnknownOptions("readObservations", options, OBSERVATION_OPTIONS);
  const opened = await openModelTable(source, model, { ...options, wantsValues: true });
  const { table, meanings, origin } = opened;
  const variables = placed(meanings, "value");
  if (variables.length === 0) throw table.headerError(0, noVariables(table, model));
  const tauAt = placed(meanings, "tau")[0]?.column;
  const weightAt = weightColumnOf(opened, options.weightColumn ?? options.fit?.weightColumn);
  const number = table.numbers(
    meanings.flatMap(({ kind }, column) => (kind === "label" && column !== weightAt ? [] : column)),
  );
  const conditionsOf = conditionsReader(opened, warningOfGaps(number, opened));
  const blank = recordMaker<number | null>(variables.map(({ name }) => name));

  const observations: Observation[] = [];
  const unobserved: Row[] = [];
  for (const row of table.rowsBeforeTotals(labelColumns(opened), "a decision")) {
    const values = blank();
    let seen = false;
    for (const { name, column } of variables) {
      const value = number(row, column);
      values[name] = value;
      seen ||= value !== null;
    }
    if (!seen) {
      unobserved.push(row);
      continue;
    }
    const tau = tauAt === undefined ? null : number(row, tauAt);
    if (tau !== null && tau < 0) throw origin.error(`this row's tau is ${tau}; give 0 or more`, lineOf(row, tauAt));
    const weighed = weightAt === undefined ? undefined : { weight: weightIn(opened, number, row, weightAt) };
    observations.push({ values, ...conditionsOf(row), ...weighed, ...(tau === null ? undefined : { tau }) });
    checkSize("cells", observations.length * model.variables.length, table.headerPlace);
  }

  if (observations.length === 0) {
    throw table.headerError(0, "the table has a header but no decisions; give a row of numbers for each");
  }
  const { clusterBy } = options;
  if (clusterBy !== undefined) {
    const people = new Set(observations.map(({ labels }) => labels![clusterBy]!));
    for (const warning of labelWarnings(clusterBy, people)) origin.warn(warning);
  }
  const [skipped] = unobserved;
  if (skipped) origin.warn(`a row with nothing observed is skipped${andOthers(unobserved.length - 1)}`, skipped.line);
  return isChoice(model) ? withoutNonChoices(observations, model, origin) : observations;
}

/** Reads the conditions to predict under: a decisions table whose variables' columns are ignored. */
export async function readConditions(
  source: Source,
  model: Model,
  options: ConditionOptions = {},
): Promise<Conditions[]> {
  checkArgument("readConditions", "model", model, "a model");
  warnOfUnknownOptions("readConditions", options, [...MODEL_TABLE_OPTIONS, "fit"]);
  const clusterBy = options.fit?.clusterBy;
  const opened = await openModelTable(source, model, { ...options, wantsValues: false });
  const { table, meanings, origin } = opened;
  const numberColumns = meanings.flatMap(({ kind }, column) => (kind === "label" || kind === "value" ? [] : column));
  const conditionsOf = conditionsReader(opened, warningOfGaps(table.numbers(numberColumns), opened, "marked"));
  const conditions = Array.from(table.rowsBeforeTotals(labelColumns(opened), "one to predict"), conditionsOf);
  if (conditions.length === 0) throw table.headerError(0, "the table has a header but no rows; give a row of limits");
  const labels = placed(meanings, "label").map(({ name }) => name);
  const namesPeople = clusterBy !== undefined && labels.includes(clusterBy);
  if (clusterBy !== undefined && !namesPeople) {
    const reason = `there is no column ${quote(clusterBy)}, so a row may be of any cluster`;
    origin.warn(reason + suggest(clusterBy, labels), table.headerPlace.line);
  }
  if (numberColumns.length === 0 && !namesPeople) {
    origin.warn(
      'no header has a form such as "NAME.rhs", so every row has the model\'s own limits',
      table.headerPlace.line,
    );
  }
  return conditions;
}

async function openModelTable(
  source: Source,
  model: Model,
  given: ObservationOptions & { readonly wantsValues: boolean },
): Promise<ModelTable> {
  const { fit } = given;
  const options = asFitWasRead(given);
  const origin = new Origin(options);
  const headers = new HeaderMeanings(model, options);
  const wide = await openWideTable(source, model, headers, options);
  const { table, features } = withWordedFeatures(wide, options.features ?? [], fit?.observations);
  const meanings = new HeaderMeanings(model, { ...options, features }).of(table);
  const absent = headers.unmatched(table);
  const unmatched = absent.filter((name) => given.labels?.includes(name) || entry(given.rename, name) !== undefined);
  if (unmatched.length > 0) {
    const reason = `there is no column ${quoteSome(unmatched)} to rename or to keep as a label`;
    origin.warn(reason + suggest(unmatched[0]!, table.headers), table.headerPlace.line);
  }
  const opened = { table, meanings, model, origin };
  hintAtLabels(opened, headers, options.labels);
  if (fit) {
    checkAttributeColumns(opened, fit);
    warnOfLostLimits(
      opened,
      headers,
      absent.filter((name) => !unmatched.includes(name)),
    );
  }
  return opened;
}

/** Nothing marks a header such as "Oven minutes" as a limit's, so a slip in it would pass for a label. */
function warnOfLostLimits(
  { table, meanings, model, origin }: ModelTable,
  headers: HeaderMeanings,
  absent: readonly string[],
): void {
  const given = new Set(meanings.flatMap((meaning) => (meaning.kind === "tau" ? [] : headerOf(meaning))));
  for (const header of absent) {
    const meant = headers.resolve(header);
    if (meant === undefined || given.has(meant) || namesOf(model).variables.has(meant)) continue;
    const reason = `there is no column ${quote(header)}, which gave the fit ${quote(meant)}, so the model's own is used`;
    origin.warn(reason + suggest(header, table.headers), table.headerPlace.line);
  }
}

function labelColumns({ meanings }: ModelTable): number[] {
  return placed(meanings, "label").map(({ column }) => column);
}

/** A variable with no column has none of an attribute, which would be a silent change from the fit. */
function checkAttributeColumns({ table, meanings, model }: ModelTable, fit: FoundFit): void {
  const given = new Set(placed(meanings, "attribute").map(({ name, variable }) => `${variable}.${name}`));
  const missing = (fit.terms?.attributes ?? []).flatMap((attribute) => {
    const amounts = entry(fit.observations[0]?.attributes, attribute);
    const used = model.variables.filter(({ name }) => entry(amounts, name) !== undefined);
    return used.map(({ name }) => `${name}.${attribute}`).filter((header) => !given.has(header));
  });
  if (missing.length === 0) return;
  throw table.headerError(0, `there is no column ${quoteSome(missing)}, which the fit used; add it, with 0 for none`);
}

function noVariables(table: Table, model: Model): string {
  const names = model.variables.map(({ name }) => name);
  const headers = table.headers.filter((header) => header !== "");
  if (headers.every(looksNumeric))
    return `the table has no header; add a first row that names the variables: ${quoteSome(names)}`;
  const near = headers.slice(0, 20).find((header) => suggest(header, names));
  const remedy =
    near === undefined
      ? "; name the columns after them, or set `delimiter`"
      : `; for ${quote(near)},${suggest(near, names).slice(1)}`;
  return `none of the headers ${quoteSome(headers)} is one of the variables ${quoteSome(names)}${remedy}`;
}
