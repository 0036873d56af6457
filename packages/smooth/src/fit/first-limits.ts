import { dot } from "@quantile-io/core/internal";
import { quantileOf } from "../linear/weighted-quantile.js";
import type { Place } from "../path/region.js";
import type { Sizes } from "./sizes.js";
import type { Row, Table } from "./table.js";

/** A limit starts beyond this share of the recorded uses. From much less, one that is seldom reached falls to 0. */
const COVERED = 0.99;
/** In its entry's units: how far beyond the centre a limit starts where no use was recorded, and at the least. */
const REACH = { unobserved: 3, least: 0.5 };

/** Where each unknown limit starts. `sizes` has the units of the slacks too. */
export function firstLimits({ rows, unknowns }: Table, counts: Float64Array, { centres, units }: Sizes): number[] {
  const startOf = ({ entry, side }: Place, isEquality: boolean): number => {
    const sign = side === "upper" ? 1 : -1;
    const uses = Float64Array.from(rows, (row) => sign * useOf(row, entry));
    const [centre, recorded] = [
      sign * useOf({ ...rows[0]!, values: centres }, entry),
      quantileOf(uses, counts, isEquality ? 0.5 : COVERED),
    ];
    if (isEquality) return sign * (Number.isNaN(recorded) ? centre : recorded);
    if (Number.isNaN(recorded)) return sign * (centre + REACH.unobserved * units[entry]!);
    return sign * Math.max(recorded, centre + REACH.least * units[entry]!);
  };
  return unknowns.map((places) => {
    const starts = places.map((place) => startOf(place, sideOf(places) === "both"));
    return starts.reduce((a, b) => (sideOf(places) === "lower" ? Math.min(a, b) : Math.max(a, b)));
  });
}

/** A variable's amount in a row, or the value of a constraint. */
export function useOf({ region, values }: Pick<Row, "region" | "values">, entry: number): number {
  return values[entry] ?? dot(region.matrix[entry - values.length]!, values);
}

/** Which side an unknown limit is on. An equality's is on both. */
export function sideOf(places: readonly Place[]): Place["side"] | "both" {
  return places.every(({ side }) => side === places[0]!.side) ? places[0]!.side : "both";
}
