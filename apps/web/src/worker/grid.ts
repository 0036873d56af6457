// A table that stays in the worker, and goes to the page a window at a time: sorted, filtered and cut in both directions.
import { numeral } from "@quantile-io/report";

export type Value = string | number | null;

/** What a cell shows. */
export interface Cell {
  readonly text: string;
  /** A second line in small print. */
  readonly note?: string | undefined;
  readonly tag?: string | undefined;
  /** The class that colours it. */
  readonly tone?: string | undefined;
  /** The length of a bar, from 0 to 1. */
  readonly share?: number | undefined;
}

export interface GridColumn {
  readonly name: string;
  /** "own" columns are qio's, and always show. "given" ones are a row's conditions. Labels can be searched. */
  readonly role: "own" | "label" | "amount" | "given";
  readonly numeric: boolean;
  /** What it sorts by. A column without one cannot be sorted. */
  value?(position: number): Value;
  /** Without it, the cell shows the value. */
  cell?(position: number): Cell;
}

/** A way to filter the rows, which gives each one tag or none. */
export interface Facet {
  readonly name: string;
  /** In the order to show. */
  readonly tags: readonly string[];
  tagOf(position: number): string | undefined;
}

export interface Order {
  readonly column: number;
  readonly descending: boolean;
}

export interface GridQuery {
  /** Without one, the grid's own. */
  readonly order?: Order;
  /** By facet, the tag that a row must have. */
  readonly tags: Readonly<Record<string, string | undefined>>;
  /** Text that one of a row's labels must hold. */
  readonly sought: string;
  readonly from: number;
  /** Text that a column's name must hold. */
  readonly columnSought: string;
  readonly firstColumn: number;
}

/** How many there are in all, how many the query keeps, and how many go on a page. */
interface Extent {
  readonly all: number;
  readonly matching: number;
  readonly pageSize: number;
}

export interface GridPage {
  readonly headers: readonly (Pick<GridColumn, "name" | "role" | "numeric"> & { column: number; sorts: boolean })[];
  readonly rows: readonly { readonly position: number; readonly cells: readonly Cell[] }[];
  readonly order: Order;
  readonly facets: readonly { readonly name: string; readonly counts: readonly (readonly [string, number])[] }[];
  readonly hasLabels: boolean;
  readonly rowCount: Extent;
  readonly columnCount: Extent;
}

const ROWS_ON_A_PAGE = 20;
const COLUMNS_ON_A_PAGE = 30;
const collator = new Intl.Collator(undefined, { numeric: true });

export const textOf = (value: Value): string => (typeof value === "number" ? numeral(value, 6) : (value ?? ""));
const holds = (text: string, sought: string): boolean => text.toLowerCase().includes(sought.trim().toLowerCase());

export class Grid {
  private readonly facetCounts: GridPage["facets"];
  private last: { readonly key: string; readonly positions: readonly number[] } | undefined;

  constructor(
    private readonly size: number,
    private readonly columns: readonly GridColumn[],
    private readonly facets: readonly Facet[],
    private readonly order: Order = { column: 0, descending: false },
  ) {
    this.facetCounts = facets.map(({ name, tags, tagOf }) => {
      const counts = new Map(tags.map((tag) => [tag, 0]));
      for (let position = 0; position < size; position++) {
        const tag = tagOf(position);
        if (tag !== undefined) counts.set(tag, counts.get(tag)! + 1);
      }
      return { name, counts: [...counts].filter(([, count]) => count > 0) };
    });
  }

  positionsOnPage(query: GridQuery): number[] {
    return this.matching(query).slice(query.from, query.from + ROWS_ON_A_PAGE);
  }

  page(query: GridQuery): GridPage {
    const { order = this.order, columnSought, firstColumn } = query;
    const all = this.columns.map((one, column) => ({ ...one, column }));
    const [own, others] = [all.filter(({ role }) => role === "own"), all.filter(({ role }) => role !== "own")];
    const named = others.filter(({ name }) => holds(name, columnSought));
    const shown = [...own, ...named.slice(firstColumn, firstColumn + COLUMNS_ON_A_PAGE)];
    return {
      headers: shown.map(({ name, role, numeric, column, value }) => ({ name, role, numeric, column, sorts: !!value })),
      rows: this.positionsOnPage(query).map((position) => ({
        position,
        cells: shown.map(({ cell, value }) => cell?.(position) ?? { text: textOf(value!(position)) }),
      })),
      order,
      facets: this.facetCounts.filter(({ counts }) => counts.length > 0),
      hasLabels: others.some(({ role }) => role === "label"),
      rowCount: { all: this.size, matching: this.matching(query).length, pageSize: ROWS_ON_A_PAGE },
      columnCount: { all: others.length, matching: named.length, pageSize: COLUMNS_ON_A_PAGE },
    };
  }

  private matching({ order = this.order, tags, sought }: GridQuery): readonly number[] {
    const key = JSON.stringify([order, tags, sought]);
    if (this.last?.key === key) return this.last.positions;
    const labels = this.columns.filter(({ role }) => role === "label");
    const values = Array.from({ length: this.size }, (_, k) => this.columns[order.column]?.value?.(k) ?? null);
    const positions = [...values.keys()]
      .filter((k) => this.facets.every(({ name, tagOf }) => tags[name] === undefined || tags[name] === tagOf(k)))
      .filter((k) => sought === "" || labels.some(({ cell }) => holds(cell!(k).text, sought)))
      .sort((j, k) => compare(values[j]!, values[k]!, order.descending));
    this.last = { key, positions };
    return positions;
  }
}

/** Empty cells come last in either direction, and text after numbers. */
function compare(a: Value, b: Value, descending: boolean): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  const order = typeof a === "string" ? collator.compare(a, b as string) : a === b ? 0 : a - (b as number);
  return descending ? -order : order;
}

/** A column of names, which can be sorted and searched. */
export function textColumn(name: string, value: (position: number) => string): GridColumn {
  return { name, role: "label", numeric: false, value, cell: (position) => ({ text: value(position) }) };
}
