// Each variable's usual value and the size of its changes. Both follow a change of its unit, and of no other's.
import { median, sumOf } from "@quantile-io/core/internal";
import { quantileOf } from "../linear/weighted-quantile.js";
import type { Region } from "../path/region.js";
import type { Row } from "./table.js";

export interface Sizes {
  readonly centres: Float64Array;
  readonly units: Float64Array;
}

/** A value counts as no farther from the median than this many times the distance that holds `share` of them. */
const WILD = { times: 10, share: 0.9 };
/** A variable's unit is at least this share of its usual value. */
const OF_CENTRE = 0.05;

export function sizesOf(rows: readonly Row[], counts: Float64Array): Sizes {
  const { matrix, lower, upper } = rows[0]!.region;
  const count = rows[0]!.values.length;
  const [centres, spreads, rests] = [new Float64Array(count), new Float64Array(count), new Uint8Array(count)];
  for (let j = 0; j < count; j++) {
    const column = Float64Array.from(rows, ({ values }) => values[j]!);
    const middle = quantileOf(column, counts, 0.5);
    if (Number.isNaN(middle)) {
      centres[j] = Math.max(lower[j]! || 0, Math.min(upper[j]! || 0, 0));
      continue;
    }
    const distances = column.map((value) => Math.abs(value - middle));
    const reach = WILD.times * quantileOf(distances, counts, WILD.share) || Infinity;
    const tamed = column.map((value) => Math.min(Math.max(value, middle - reach), middle + reach));
    centres[j] = meanOf(tamed, counts);
    const squares = tamed.map((value) => (value - centres[j]!) ** 2);
    spreads[j] = Math.max(Math.sqrt(meanOf(squares, counts)), OF_CENTRE * Math.abs(centres[j]!));
    rests[j] = Number(middle - lower[j]! <= spreads[j]! / 2 || upper[j]! - middle <= spreads[j]! / 2);
  }

  const within = (size: number, j: number): number => Math.min(size, upper[j]! - lower[j]! || Infinity);
  // The spread of a variable that mostly rests on a bound says little about how far it moves once it leaves.
  const peers = peerSizes(
    matrix,
    spreads.map((spread, j) => (rests[j] ? 0 : spread)),
  );
  const units = spreads.map((spread, j) =>
    spread > 0 && rests[j] && peers[j]! < Infinity ? Math.max(spread, within(peers[j]!, j)) : spread,
  );
  spreadToPeers(matrix, units, within);
  return { centres, units: units.map((unit, j) => unit || (within(Infinity, j) < Infinity ? within(Infinity, j) : 1)) };
}

/** The weighted mean of the values that are not NaN. */
export function meanOf(values: Float64Array, counts: Float64Array): number {
  let [sum, total] = [0, 0];
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) continue;
    sum += counts[k]! * values[k]!;
    total += counts[k]!;
  }
  return sum / total;
}

/** Gives each variable whose unit is 0 that of its peers, and so on through the constraints. */
export function spreadToPeers(
  matrix: Region["matrix"],
  units: Float64Array,
  within: (size: number, variable: number) => number = (size) => size,
): void {
  for (let hasSpread = true; hasSpread; ) {
    hasSpread = false;
    for (const [j, size] of peerSizes(matrix, units).entries()) {
      if (units[j]! > 0 || !(size < Infinity && within(size, j) > 0)) continue;
      units[j] = within(size, j);
      hasSpread = true;
    }
  }
}

/** The change in each variable that moves its constraints as much as their other variables usually do. */
function peerSizes(matrix: Region["matrix"], sizes: Float64Array): Float64Array {
  const found = Array.from(sizes, (): number[] => []);
  for (const { columns, values } of matrix) {
    const effects = values.map((value, t) => Math.abs(value) * sizes[columns[t]!]!).filter((effect) => effect > 0);
    if (effects.length === 0) continue;
    const usual = sumOf(effects) / effects.length;
    for (const [t, j] of columns.entries()) found[j]!.push(usual / Math.abs(values[t]!));
  }
  return Float64Array.from(found, (own) => (own.length > 0 ? Math.exp(median(own.map(Math.log))) : Infinity));
}
