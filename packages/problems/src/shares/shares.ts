// A table whose columns split a total. Its model has a variable for each amount, and one limit: their sum.
import { type Conditions, defineModel, InputError, type Model, type Observation } from "@quantile-io/core";
import { figure } from "@quantile-io/core/internal";
import { type ObservationOptions, readConditions, readObservations, type Source } from "@quantile-io/io";
import { NameIndex, quote, readTable, type Table } from "@quantile-io/io/internal";
import { quotedList } from "../kind/columns.js";
import { withTableNames } from "../kind/lp-names.js";
import type { KindOptions, TableKind, TableProblem } from "../kind/table-kind.js";
import { layoutOf, longLayoutOf, type SharesLayout } from "./layout.js";
import { openShares } from "./open.js";
import { middleOf, statedTotal, sumOf, totalRow, withTotal, withTotals } from "./totals.js";

const TOTAL = "total";

export const shares: TableKind = {
  read: (source, options) =>
    options.model ? readWithModel(source, options.model, options) : readAlone(source, options),

  async readConditions(source, fit, { model = fit.model, ...options }) {
    const headers = await headersOf(source, model, options);
    const limit = totalRow(model);
    const reading = withTotalColumn(options, headers, model);
    const hasAmounts = model.variables.every(({ name }) => headers.has(name));
    // Amounts give the total here too, so the remark that no column sets a limit would mislead.
    const onWarning = (message: string): void => {
      if (!(hasAmounts && message.includes('"NAME.rhs"'))) options.onWarning?.(message);
    };
    const rows = await readConditions(source, model, { ...reading, fit, onWarning });
    if (!limit || !hasAmounts) return rows;
    const sums = await sumsByLine(source, model, { ...reading, fit });
    return rows.map((row): Conditions => {
      const total = statedTotal(row, limit.name) ?? sums.get(row.line);
      return total === undefined ? row : withTotal(row, limit, total);
    });
  },

  async readRecords(source, fit, { model = fit.model, ...options }) {
    return readRows(source, model, { ...options, fit });
  },

  describe({ variables }) {
    const [first, second] = variables.map(({ name }) => name);
    return [
      "Each variable is a column of the table. The objective is ignored, since that is what qio learns.",
      "The one limit says that the amounts add up to the total. Each row of the table has its own total in place of the number here.",
      `To add a limit, write a line under "Subject To", such as: both: ${first} + ${second} <= 10`,
      `To cap one amount, write a line under "Bounds", such as: ${first} <= 5`,
    ];
  },
};

async function readAlone(source: Source, options: KindOptions): Promise<TableProblem> {
  const { labels = [] } = options;
  const table = await openShares(source, options);
  const layout =
    options.nameColumn === undefined ? layoutOf(table, options) : longLayoutOf(table, options.nameColumn, options);
  const name = layout.total?.replace(/\.rhs$/i, "") ?? unusedName(table);
  const reading = { ...readingOf(options), labels: [...labels, ...layout.spare] };
  const unsized = sharesModel(layout.amounts, name, Number.MAX_VALUE);
  const rows = await readRows(source, unsized, reading);
  const totals = rows.map((row) => statedTotal(row, name)!);
  const model = sharesModel(layout.amounts, name, middleOf(totals));
  const observations = rows.map((row, k) => withTotal(row, model.constraints[0]!, totals[k]!));
  return { model, observations, settings: {}, understanding: understandingOf(layout, totals) };
}

async function readWithModel(source: Source, edited: Model, options: KindOptions): Promise<TableProblem> {
  const model = withTableNames(edited, [...(await headersOf(source, edited, options)).names]);
  const observations = await readRows(source, model, readingOf(options));
  const limit = totalRow(model);
  const understanding = limit
    ? `The amounts are the model's variables, and each row's total is its limit ${quote(limit.name)}.`
    : "The amounts are the model's variables. No limit of the model is on their sum, so the rows' totals are not used.";
  return { model, observations, settings: {}, understanding };
}

function sharesModel(amounts: readonly string[], name: string, total: number): Model {
  const each = <Value>(value: Value): Record<string, Value> =>
    Object.fromEntries(amounts.map((amount) => [amount, value]));
  const model = defineModel({
    sense: "maximize",
    variables: each({}),
    constraints: { [name]: { coefficients: each(1), equal: total } },
  });
  // An object puts names such as "2024" first, and the table's order should stand.
  return { ...model, variables: amounts.map((amount) => ({ name: amount, lower: 0, upper: null })) };
}

/** A name for the limit, where no column holds the total. */
function unusedName(table: Table): string {
  let name = TOTAL;
  while (table.find(name) !== undefined) name += "_of_amounts";
  return name;
}

function readingOf({
  amounts: _amounts,
  otherColumns: _others,
  model: _model,
  ...reading
}: KindOptions): ObservationOptions {
  return reading;
}

/** A long table has none to go by. Warnings and faults come when the table is read again. */
async function headersOf(
  source: Source,
  { variables, constraints }: Model,
  options: ObservationOptions,
): Promise<NameIndex> {
  const names = [...[...variables, ...constraints].map(({ name }) => name), ...(options.features ?? [])];
  const table = await readTable(source, { ...options, onWarning: undefined, names }).catch(orNothing);
  return new NameIndex(table?.headers ?? []);
}

function orNothing(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
}

/** The options under which a column with the bare name of the total gives that limit. */
function withTotalColumn<Options extends ObservationOptions>(
  options: Options,
  headers: NameIndex,
  model: Model,
): Options {
  const name = totalRow(model)?.name;
  if (name === undefined || !headers.has(name) || new NameIndex(options.labels ?? []).has(name)) return options;
  return { ...options, rename: { [name]: `${name}.rhs`, ...options.rename } };
}

async function readRows(source: Source, model: Model, options: ObservationOptions): Promise<Observation[]> {
  const headers = await headersOf(source, model, options);
  const missingRows = options.missingRows ?? "zero";
  const rows = await readObservations(source, model, { ...withTotalColumn(options, headers, model), missingRows });
  const limit = totalRow(model);
  if (!limit) return rows;
  const negative = rows.find((row) => sumOf(row) < 0);
  if (negative) {
    const reason = `this row's amounts add up to ${sumOf(negative)}; shares of a total must be 0 or more`;
    throw new InputError(reason, { file: options.file, line: negative.line });
  }
  const isWhole = model.variables.every(({ name }) => Object.hasOwn(rows[0]!.values, name));
  return isWhole ? withTotals(rows, limit, options) : rows;
}

/** The sum of each row whose amounts are all there. A table to predict may have none. */
async function sumsByLine(
  source: Source,
  model: Model,
  options: ObservationOptions,
): Promise<Map<number | undefined, number>> {
  const rows = await readObservations(source, model, { ...options, onWarning: undefined }).catch(orNothing);
  return new Map(rows?.filter(({ line }) => line !== undefined).map((row) => [row.line, sumOf(row)]));
}

function understandingOf({ amounts, total, spare }: SharesLayout, totals: readonly number[]): string {
  const [least, most] = [totals.reduce((a, b) => Math.min(a, b)), totals.reduce((a, b) => Math.max(a, b))];
  const size =
    least === most ? `is ${figure(most, 6)} in every row` : `runs from ${figure(least, 6)} to ${figure(most, 6)}`;
  return [
    `The amounts are ${quotedList(amounts)}.`,
    `Their total${total === undefined ? "" : `, in the column ${quote(total)},`} ${size}.`,
    spare.length > 0 &&
      `The numbers in ${quotedList(spare)} are only labels; \`features\` lets the gains depend on them.`,
    "If other columns are the amounts, name them with `amounts`.",
  ]
    .filter(Boolean)
    .join(" ");
}
