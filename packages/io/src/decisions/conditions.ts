import type { ByName, Conditions, LimitChange, Limits, Model } from "@quantile-io/core";
import { entry, foldName, INFINITE_LIMIT, limitTarget } from "@quantile-io/core/internal";
import { type Origin, quote } from "../file/origin.js";
import { type Meaning, type Placed, placed } from "../headers/meaning.js";
import { lineOf, type Row } from "../table/grid.js";
import type { NumberAt, Table } from "../table/table.js";
import { recordMaker } from "./records.js";

/** The number of columns whose gaps are pointed out. */
const mostGapWarnings = 3;

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** A table, with what each of its columns stands for in a model. */
export interface ModelTable {
  readonly table: Table;
  readonly meanings: readonly Meaning[];
  readonly model: Model;
  readonly origin: Origin;
}

/** Reads a row's limits, attributes, features, labels and line. */
export function conditionsReader(source: ModelTable, number: NumberAt): (row: Row) => Conditions {
  const limitColumns = placed(source.meanings, "limit");
  const attributesOf = attributesReader(source, number);
  const featuresOf = featuresReader(source, number);
  const labelsOf = labelsReader(source);
  return (row) => {
    const conditions: Mutable<Conditions> = {};
    const limits = limitColumns.length > 0 ? limitsOf(row, limitColumns, number, source) : undefined;
    if (limits) conditions.limits = limits;
    if (attributesOf) conditions.attributes = attributesOf(row, limits);
    if (featuresOf) conditions.features = featuresOf(row);
    const labels = labelsOf(row);
    if (labels) conditions.labels = labels;
    if (row.line !== undefined) conditions.line = row.line;
    return conditions;
  };
}

/** An empty cell keeps the model's own limit, and an infinite one lifts it. */
function limitsOf(
  row: Row,
  columns: readonly Placed<"limit">[],
  number: NumberAt,
  source: ModelTable,
): Limits | undefined {
  let changes: Record<string, Mutable<LimitChange>> | undefined;
  for (const limit of columns) {
    const { key, variable, column } = limit;
    let { part } = limit;
    let value = number(row, column, part !== "coefficients");
    if (value === null) continue;
    if (part !== "coefficients" && Math.abs(value) >= INFINITE_LIMIT) {
      [part, value] = [liftedSide(limit, value, row, source), null];
    }
    changes ??= {};
    const change = entry(changes, key) ?? setOwn(changes, key, {});
    if (part === "rhs") change.rhs = value!;
    else if (part !== "coefficients") change[part] = value;
    else {
      change.coefficients ??= {};
      setOwn(change.coefficients, variable!, value!);
    }
  }
  return changes;
}

/** Takes `__proto__` as any other key. */
function setOwn<T>(record: Record<string, T>, key: string, value: T): T {
  if (key !== "__proto__") record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
  return value;
}

/** The side that an infinite limit lifts. On any other it could never be met. */
function liftedSide(limit: Placed<"limit">, value: number, row: Row, { model, table }: ModelTable): "lower" | "upper" {
  const [side, other] = value > 0 ? (["upper", "lower"] as const) : (["lower", "upper"] as const);
  if (limit.part === side) return side;
  if (limit.part === "rhs" && model.constraints[limitTarget(model, limit.key, { rhs: 0 }).index]![other] === null) {
    return side;
  }
  const text = quote(table.text(row, limit.column));
  throw table.cellError(row, limit.column, `holds ${text}, which is infinite, so no decision meets it; check its sign`);
}

function attributesReader({ table, meanings, model }: ModelTable, number: NumberAt) {
  const columns = placed(meanings, "attribute");
  if (columns.length === 0) return undefined;
  const names = [...new Set(columns.map(({ name }) => name))];
  const blanks = names.map((name) =>
    recordMaker<number>(columns.flatMap((column) => (column.name === name ? column.variable : []))),
  );
  const blank = recordMaker<Record<string, number>>(names);
  const variables = new Map(model.variables.map((variable) => [variable.name, variable]));
  // Surveys leave the cells of a choice that was not on offer empty, and no amount there changes any decision.
  const isHeldAtZero = (name: string, limits: Limits | undefined): boolean => {
    const { lower, upper } = { ...variables.get(name), ...(entry(limits, `bound:${name}`) ?? entry(limits, name)) };
    return lower === 0 && upper === 0;
  };

  return (row: Row, limits: Limits | undefined): Conditions["attributes"] => {
    const attributes = blank();
    for (let at = 0; at < names.length; at++) attributes[names[at]!] = blanks[at]!();
    for (const { name, variable, column } of columns) {
      const amount = number(row, column);
      if (amount === null && !isHeldAtZero(variable, limits)) {
        throw table.cellError(row, column, "has no value here; give the amount, or 0 where there is none");
      }
      attributes[name]![variable] = amount ?? 0;
    }
    return attributes;
  };
}

function featuresReader({ table, meanings }: ModelTable, number: NumberAt) {
  const columns = placed(meanings, "feature");
  if (columns.length === 0) return undefined;
  const blank = recordMaker<number>(columns.map(({ name }) => name));
  return (row: Row): ByName => {
    const features = blank();
    for (const { name, column } of columns) {
      const value = number(row, column);
      if (value === null) throw table.cellError(row, column, "has no value here; fill it in, or remove the row");
      features[name] = value;
    }
    return features;
  };
}

function labelsReader({ table, meanings }: ModelTable) {
  const hasIndex = table.headers.some((header) => foldName(header) === "index");
  const columns = placed(meanings, "label").flatMap(({ name, column }) => {
    // Columns with no header are an index, or the empty ones that spreadsheets leave. Only the first has a use.
    if (name === "") return column === 0 && !hasIndex ? [{ name: "index", column, optional: true }] : [];
    return [{ name, column, optional: false }];
  });
  const blank = recordMaker<string>(columns.map(({ name }) => name));
  return (row: Row): Conditions["labels"] => {
    if (columns.every(({ optional, column }) => optional && table.text(row, column) === "")) return undefined;
    const labels = blank();
    for (const { name, column } of columns) labels[name] = table.text(row, column);
    return labels;
  };
}

/**
 * Points out the first gap in each limit. In a past decision it may be one that nobody recorded. In a case to predict
 * an empty cell asks for the model's own, but a mark such as "#N/A" tells of a figure that was lost.
 */
export function warningOfGaps(
  number: NumberAt,
  { table, meanings, origin }: ModelTable,
  gaps: "all" | "marked" = "all",
): NumberAt {
  const warned = new Set<number>();
  return (row, column, allowInfinite) => {
    const value = number(row, column, allowInfinite);
    if (value !== null || meanings[column]!.kind !== "limit" || warned.has(column)) return value;
    const text = table.text(row, column);
    if (warned.size === mostGapWarnings || (gaps === "marked" && text === "")) return value;
    warned.add(column);
    const found = text === "" ? "has no value here" : `has no value here, only ${quote(text)}`;
    origin.warn(
      `${quote(table.headers[column]!)} ${found}; the model's own is used for each such gap`,
      lineOf(row, column),
    );
    return value;
  };
}
