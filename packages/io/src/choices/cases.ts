// Which rows of a long table describe one choice.
import type { Listing } from "../long/listing.js";
import { type Partition, refine } from "../long/partition.js";
import { namesCase } from "./words.js";

export interface Cases extends Partition {
  /** The columns that tell the cases apart. None where only the order of the rows does. */
  readonly keys: readonly number[];
}

/** Among so many columns, each pair is tried as the key, as a person and a task are. */
const MOST_PAIRED = 10;

/**
 * Divides the rows into as few cases as it can, with no option twice in one. A key with a stray repeat still wins, so
 * that the repeat can be pointed out.
 */
export function findCases(listing: Listing, byOption: Partition, columns: readonly number[]): Cases {
  const isNamed = (column: number): number => Number(namesCase(listing.headers[column]!));
  const singles = columns.toSorted((one, other) => isNamed(other) - isNamed(one));
  const judged = (cases: Cases) => {
    const repeats = listing.length - refine(cases, byOption).count;
    return { cases, repeats, cost: cases.count + 2 * repeats };
  };
  const keyed = (keys: number[]) => judged({ ...listing.partitionByName(keys), keys });
  const runs = judged(runsOf(byOption));
  const cheapest = (tried: ReturnType<typeof judged>[]) =>
    tried.reduce((best, one) => (one.cost < best.cost ? one : best));

  let best = cheapest([keyed([]), ...singles.map((column) => keyed([column]))]);
  if (best.repeats > 0 || best.cost > runs.cost) {
    const few = singles.slice(0, MOST_PAIRED);
    best = cheapest([best, ...few.flatMap((one, at) => few.slice(at + 1).map((other) => keyed([one, other])))]);
  }
  // Runs join neighbouring cases that share no option, so they serve only where every case lists every option.
  const areRunsWhole = runs.cases.count * byOption.count === listing.length;
  return areRunsWhole && runs.cost < best.cost ? runs.cases : best.cases;
}

/** A new case begins where an option comes again. */
function runsOf(byOption: Partition): Cases {
  const lastCase = new Int32Array(byOption.count).fill(-1);
  let current = 0;
  const parts = byOption.parts.map((option) => {
    if (lastCase[option] === current) current++;
    lastCase[option] = current;
    return current;
  });
  return { parts, count: current + 1, keys: [] };
}
