import type { CurvedCost, Model } from "@quantile-io/core";
import { quantileOf, type Table } from "@quantile-io/smooth/internal";
import { roughly } from "../document/ranges.js";

/** The share of recorded values that an interval leaves out at each end. */
const TAIL = 0.05;

/** How far below and above their forecasts the records lay. A variable that was never observed has no entry. */
export function errorsOf(
  { variables }: Model,
  { rows }: Table,
  forecasts: readonly { readonly row: number; readonly forecast: Float64Array }[],
  counts: Float64Array,
): CurvedCost["errors"] {
  const weights = Float64Array.from(forecasts, ({ row }) => counts[row]!);
  // A new error is one more among them, so the quantile lies that much farther out.
  const share = Math.min(1, (1 - TAIL) * (1 + 1 / forecasts.length));
  const [below, above] = [-1, 1].map((sign) =>
    variables.flatMap(({ name }, j) => {
      const errors = Float64Array.from(forecasts, ({ row, forecast }) => sign * (rows[row]!.values[j]! - forecast[j]!));
      const reach = quantileOf(errors, weights, share);
      return Number.isNaN(reach) ? [] : [[name, roughly(Math.max(0, reach))] as const];
    }),
  );
  return { below: Object.fromEntries(below!), above: Object.fromEntries(above!) };
}
