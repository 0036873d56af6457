// What each limit is worth in the recorded rows.
import type { LimitPrice, Model } from "@quantile-io/core";
import { type Clock, evenSample } from "@quantile-io/core/internal";
import { costIn, type Estimate, QuadraticSolver, type Table, withLimits } from "@quantile-io/smooth/internal";
import { OPEN, rangeOf, roughly } from "../document/ranges.js";
import { sideAt } from "./unknown-limits.js";

const MOST = { rows: 100, values: 20_000, limits: 12, draws: 40 };

interface Priced {
  readonly table: Table;
  /** The rows that were not set aside. */
  readonly rows: readonly number[];
  readonly sizes: Float64Array;
  readonly estimate: Estimate;
  readonly draws: readonly Estimate[];
  /** Whether the rows leave a variable's cost open, and whether that is because it never leaves a bound. */
  readonly isOpen: (variable: number) => boolean;
  readonly isResting: (variable: number) => boolean;
}

/** Constraints come first, and then the bounds that bind most often. A variable's floor of 0 is left out. */
export async function pricesOf(model: Model, priced: Priced, clock: Clock): Promise<LimitPrice[]> {
  const { table, sizes, estimate, draws, isOpen, isResting } = priced;
  const rows = evenSample(priced.rows, Math.min(MOST.rows, Math.ceil(MOST.values / sizes.length)));
  const solver = new QuadraticSolver(
    table.rows.map(({ region }) => region),
    sizes,
  );
  const pricesIn = (k: number, own: Estimate): Float64Array =>
    solver.solve(withLimits(table.rows[k]!.region, table.unknowns, own.limits), costIn(table.rows[k]!, own)).prices;

  const found = new Map<string, { entry: number; side: LimitPrice["side"]; seen: { row: number; worth: number }[] }>();
  let solved = 0;
  for (const row of rows) {
    await clock.breathe();
    if (clock.stopped && solved > 0) break;
    solved++;
    const { lower, upper } = withLimits(table.rows[row]!.region, table.unknowns, estimate.limits);
    for (const [entry, price] of pricesIn(row, estimate).entries()) {
      const isFixed = lower[entry] === upper[entry];
      if (entry < sizes.length ? isFixed || price === 0 || (price > 0 && lower[entry] === 0) : !isFixed && price === 0)
        continue;
      const side = isFixed ? "both" : price > 0 ? "lower" : "upper";
      const key = `${entry} ${side}`;
      if (!found.has(key)) found.set(key, { entry, side, seen: [] });
      found.get(key)!.seen.push({ row, worth: -price });
    }
  }
  const isRow = (entry: number): number => Number(entry >= sizes.length);
  const ranked = [...found.values()].sort((a, b) => isRow(b.entry) - isRow(a.entry) || b.seen.length - a.seen.length);
  const prices: LimitPrice[] = [];
  for (const { entry, side, seen } of ranked.slice(0, MOST.limits)) {
    await clock.breathe();
    const { row, worth } = seen.sort((a, b) => a.worth - b.worth)[seen.length >> 1]!;
    // A limit that always binds may take any part of its variables' costs for its price.
    const isUnsettled = isRow(entry)
      ? seen.length === solved && table.rows[row]!.region.matrix[entry - sizes.length]!.columns.every(isOpen)
      : isResting(entry);
    const drawn = (): number[] => draws.slice(0, MOST.draws).map((draw) => -pricesIn(row, draw)[entry]!);
    const range = draws.length === 0 || clock.stopped ? undefined : isUnsettled ? OPEN : rangeOf(worth, drawn());
    const share = roughly(seen.length / solved);
    prices.push({
      ...sideAt(model, { entry, side: "upper" }),
      side,
      share,
      worth: roughly(worth),
      ...(range && { range }),
    });
  }
  return prices;
}
