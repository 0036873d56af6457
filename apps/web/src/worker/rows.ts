import { entry, type FoundFit } from "@quantile-io/core";
import { foundFitIn, numberedRows, type Saved } from "./fits.js";
import { varyingQuantities } from "./quantities.js";
import { rememberLast } from "./remember.js";

export type Cell = string | number | null;

/** The first two columns are the row's number and its outlyingness. */
export interface RowOrder {
  readonly column: number;
  readonly descending: boolean;
  /** Keeps only the rows of this kind. */
  readonly kind?: string | undefined;
}

export interface RowsPage {
  readonly headers: readonly { readonly name: string; readonly numeric: boolean }[];
  readonly rows: readonly { readonly position: number; readonly kind: string; readonly cells: readonly Cell[] }[];
  /** How many rows the order keeps. */
  readonly total: number;
  readonly countByKind: Readonly<Record<string, number>>;
  readonly oddest: number;
  readonly hiddenVariables: number;
}

interface RowColumn {
  readonly name: string;
  readonly numeric: boolean;
  cell(position: number): Cell;
}

const MOST_VARIABLES = 60;
const collator = new Intl.Collator(undefined, { numeric: true });

const tableOf = rememberLast(async (saved: Saved) => {
  const fit = await foundFitIn(saved.file);
  const { rows, numbering } = await numberedRows(saved);
  const columns: RowColumn[] = [
    { name: numbering, numeric: true, cell: (k) => rows[k]!.number },
    { name: "Oddness", numeric: true, cell: (k) => (rows[k]!.outlyingness < 0 ? null : rows[k]!.outlyingness) },
    ...columnsOf(fit),
  ];
  const countByKind: Record<string, number> = {};
  for (const { kind } of rows) countByKind[kind] = (countByKind[kind] ?? 0) + 1;
  const oddest = rows.reduce((most, { outlyingness }) => Math.max(most, outlyingness), 0);
  const hiddenVariables = Math.max(0, fit.model.variables.length - MOST_VARIABLES);
  return { rows, columns, facts: { countByKind, oddest, hiddenVariables } };
});

function columnsOf(fit: FoundFit): RowColumn[] {
  const { observations, model, clusters } = fit;
  const cluster = (k: number): Cell => {
    const position = observations[k]!.cluster;
    return typeof position === "number" ? position + 1 : null;
  };
  const labels = new Set(observations.flatMap((row) => Object.keys(row.labels ?? {})));
  return [
    ...(clusters && clusters.length > 1 ? [{ name: "Cluster", numeric: true, cell: cluster }] : []),
    ...[...labels].map((name) => ({
      name,
      numeric: false,
      cell: (k: number) => entry(observations[k]!.labels, name) || null,
    })),
    ...model.variables.slice(0, MOST_VARIABLES).map(({ name }) => ({
      name,
      numeric: true,
      cell: (k: number) => entry(observations[k]!.values, name) ?? null,
    })),
    ...varyingQuantities(model, observations).map(({ quantity, read }) => ({
      name: quantity.label,
      numeric: true,
      cell: (k: number) => read(observations[k]!) ?? null,
    })),
  ];
}

const positionsOf = rememberLast(async (saved: Saved, { column, descending, kind }: RowOrder) => {
  const { rows, columns } = await tableOf(saved);
  const cells = rows.map((_, k) => columns[column]!.cell(k));
  const compare = (a: Cell, b: Cell): number => {
    // Empty cells come last in either direction.
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    const order = typeof a === "string" ? collator.compare(a, b as string) : a - (b as number);
    return descending ? -order : order;
  };
  return [...rows.keys()]
    .filter((k) => kind === undefined || rows[k]!.kind === kind)
    .sort((j, k) => compare(cells[j]!, cells[k]!));
});

export async function rowsPage(input: { saved: Saved; order: RowOrder; from: number; to: number }): Promise<RowsPage> {
  const { rows, columns, facts } = await tableOf(input.saved);
  const positions = await positionsOf(input.saved, input.order);
  return {
    ...facts,
    headers: columns.map(({ name, numeric }) => ({ name, numeric })),
    rows: positions.slice(input.from, input.to).map((position) => ({
      position,
      kind: rows[position]!.kind,
      cells: columns.map(({ cell }) => cell(position)),
    })),
    total: positions.length,
  };
}
