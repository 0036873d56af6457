import { checkSize, suggest } from "@quantile-io/core/internal";
import { quote, quoteSome } from "../file/origin.js";
import type { HeaderMeanings } from "../headers/columns.js";
import { indexed, resolveParts } from "../headers/name-parts.js";
import type { Grid } from "../table/grid.js";
import { splitRepeatedHours } from "./clock-change.js";
import { fillGaps, type GapContext } from "./gaps.js";
import { namesSideColumn } from "./header-words.js";
import type { Listing } from "./listing.js";
import { columnsOf, partsOf } from "./naming.js";
import { firstRowsOf, onePart, type Partition, refine } from "./partition.js";
import type { Series } from "./plan.js";

export interface PivotContext extends GapContext {
  readonly meanings: HeaderMeanings;
  /** The header's line. */
  readonly line?: number;
  /** Told of the names whose rows are skipped, since the model does not know them. */
  readonly onSkipped?: (names: string[]) => void;
}

export interface Pivoted {
  /** A header, and a row for each decision. */
  readonly grid: Grid;
  readonly decisions: number;
  /** The listing's columns that tell the decisions apart, and those that are not read. */
  readonly keys: readonly number[];
  readonly dropped: readonly number[];
}

/** A column of the wide table, and the series that fills it. */
interface Target {
  readonly header: string;
  readonly column: number;
}

/** Turns a long table into a wide one. */
export function pivot(listing: Listing, series: readonly Series[], context: PivotContext): Pivoted {
  const { origin, meanings } = context;
  const namingColumns = [...new Set(series.flatMap(({ naming }) => columnsOf(naming)))];
  const names = listing.partition(namingColumns);
  const others = [...listing.headers.keys()].filter(
    (at) => !namingColumns.includes(at) && series.every(({ column }) => column !== at),
  );
  const keys = keyColumns(listing, names, others);
  const byKeys = listing.partition(keys);
  const repeats = splitRepeatedHours(listing, byKeys, names, keys);
  if (repeats) {
    const reason = `${quote(repeats.time)} comes twice, as when summer time ends, and is read as two decisions`;
    origin.warn(`${reason}; if these rows are copies, remove them`, repeats.line);
  }
  const decisions = repeats?.decisions ?? byKeys;
  const firsts = firstRowsOf(decisions);
  const isShared = (column: number): boolean =>
    refine(decisions, listing.partition([column])).count === decisions.count;
  const labels = others.filter(isShared);
  const varying = others.find((at) => !labels.includes(at) && meanings.hasUse(listing.headers[at]!));
  if (varying !== undefined) {
    const { parts } = listing.partition([varying]);
    const row = parts.findIndex((part, row) => part !== parts[firsts[decisions.parts[row]!]!]);
    throw origin.error(
      `${quote(listing.headers[varying]!)} changes within one decision; give it one value`,
      listing.lines[row],
    );
  }

  const { targets, byName, strays } = targetsOf(listing, names, series, context);
  const width = targets.length;
  checkSize("cells", decisions.count * width, origin.place(context.line));
  // For each cell of the wide table, the row of the listing that gives it.
  const sources = new Int32Array(decisions.count * width).fill(-1);
  for (let row = 0; row < listing.length; row++) {
    for (const target of byName[names.parts[row]!]!) {
      const at = decisions.parts[row]! * width + target;
      if (sources[at]! >= 0) {
        const remedy = "remove one, or add a column that tells the decisions apart";
        throw origin.error(
          `line ${listing.lines[sources[at]!]} gives ${quote(targets[target]!.header)} too; ${remedy}`,
          listing.lines[row],
        );
      }
      sources[at] = row;
    }
  }

  // A note or a total may stand in a row of its own, and is no decision of zeros.
  const entries = [...firsts.keys()].filter(
    (decision) =>
      context.listsAll || sources.subarray(decision * width, (decision + 1) * width).some((row) => row >= 0),
  );
  const gappy = targets.filter((_, target) => entries.some((decision) => sources[decision * width + target]! < 0));
  const { gaps, unlisted } = fillGaps(targets, new Set(gappy.map(({ header }) => header)), strays, context);
  const headers = [
    ...labels.map((at) => listing.headers[at]!),
    ...targets.map(({ header }) => header),
    ...unlisted.keys(),
  ];
  const grid: Grid = {
    *rows() {
      yield { cells: headers, line: context.line };
      for (const decision of entries) {
        const first = firsts[decision]!;
        const cells = labels.map((column) => listing.cell(first, column));
        const lines = labels.map(() => listing.lines[first]);
        targets.forEach(({ column }, target) => {
          const row = sources[decision * width + target]!;
          cells.push(row < 0 ? gaps[target]! : listing.cell(row, column));
          lines.push(listing.lines[row < 0 ? first : row]);
        });
        for (const cell of unlisted.values()) cells.push(cell);
        yield { cells, line: listing.lines[first] ?? context.line, lines };
      }
    },
  };
  return { grid, decisions: entries.length, keys, dropped: others.filter((at) => !labels.includes(at)) };
}

/**
 * The columns without which some name would come twice in one decision. Those with the most values are given up
 * first, so that a row's number or a second figure does not make each row a decision.
 */
function keyColumns(listing: Listing, names: Partition, columns: readonly number[]): number[] {
  if (names.count === listing.length) return [];
  const countOf = (column: number): number => listing.partition([column]).count;
  const isRowNumber = (column: number): boolean => listing.headers[column] === "" && countOf(column) === listing.length;
  const isFigure = (column: number): boolean => namesSideColumn(listing.headers[column]!);
  const order = columns
    .filter((column) => !isRowNumber(column))
    .sort(
      (one, other) => Number(isFigure(other)) - Number(isFigure(one)) || countOf(other) - countOf(one) || other - one,
    );
  const byRest = [names];
  for (const column of order.toReversed()) byRest.unshift(refine(byRest[0]!, listing.partition([column])));

  const keys: number[] = [];
  let byKeys = onePart(listing.length);
  for (const [at, column] of order.entries()) {
    if (refine(byKeys, byRest[at + 1]!).count === byRest[0]!.count) continue;
    keys.push(column);
    byKeys = refine(byKeys, listing.partition([column]));
  }
  return keys.sort((one, other) => one - other);
}

/** The wide table's columns, and for each name in the listing those that its rows fill. */
function targetsOf(listing: Listing, names: Partition, series: readonly Series[], context: PivotContext) {
  const { meanings, origin, model } = context;
  const targets: Target[] = [];
  const positions = new Map<string, number>();
  const unknown: { name: string; row: number }[] = [];
  const byName = Array.from(firstRowsOf(names), (row) => {
    const filled = series.flatMap(({ column, naming, ending }) => {
      const parts = partsOf(naming, (at) => listing.text(row, at));
      const header = resolveParts(parts, (typed) => meanings.resolve(ending === "" ? typed : `${typed}.${ending}`));
      if (header === undefined) return [];
      if (!positions.has(header)) positions.set(header, targets.push({ header, column }) - 1);
      return positions.get(header)!;
    });
    if (filled.length === 0) {
      const [stem, ...indexes] = partsOf(series[0]!.naming, (at) => listing.text(row, at));
      unknown.push({ name: indexed(stem!, indexes), row });
    }
    return filled;
  });
  const [first] = unknown;
  if (first) {
    context.onSkipped?.(unknown.map(({ name }) => name));
    const unused = model.variables.map(({ name }) => name).filter((name) => !positions.has(name));
    const some = `${quoteSome(unknown.map(({ name }) => name))}${suggest(first.name, unused)}`;
    if (targets.length === 0)
      throw origin.error(`none of these names is in the model: ${some}`, listing.lines[first.row]);
    origin.warn(`rows are skipped whose names are not in the model: ${some}`, listing.lines[first.row]);
  }
  return { targets, byName, strays: unknown.map(({ name }) => name) };
}
