import { cholesky, sideOf, solveUpper, submatrix } from "../linear/cholesky.js";

export interface Identified {
  /** The weights to estimate, rising. Each of the others is held at 0, which loses nothing. */
  readonly kept: readonly number[];
  /** The sets of weights that can change together without changing any chance. */
  readonly confounded: readonly (readonly number[])[];
}

/** A weight's part in a dependence is rounding error below this, in standard deviations. */
const LEAST_PART = 1e-6;

/** Goes through the weights in this order, and keeps each that the earlier ones cannot stand in for. */
export function identify(information: Float64Array, order: readonly number[]): Identified {
  const ordered = submatrix(information, order);
  const factor = cholesky(ordered);
  const n = sideOf(factor);
  const spreadOf = (i: number): number => Math.sqrt(ordered[i * n + i]!);
  const isKept = (i: number): boolean => factor[i * n + i]! > 0;
  let sets: Set<number>[] = [];
  for (const i of order.keys()) {
    if (isKept(i)) continue;
    const parts = solveUpper(factor, factor.slice(i * n, (i + 1) * n));
    const members = order.filter((_, j) => j === i || Math.abs(parts[j]!) * spreadOf(j) > LEAST_PART * spreadOf(i));
    const touching = sets.filter((set) => members.some((member) => set.has(member)));
    sets = [
      ...sets.filter((set) => !touching.includes(set)),
      new Set([...members, ...touching.flatMap((set) => [...set])]),
    ];
  }
  const rising = (list: Iterable<number>): number[] => [...list].sort((one, other) => one - other);
  return {
    kept: rising(order.filter((_, i) => isKept(i))),
    confounded: sets.map(rising).sort((one, other) => one[0]! - other[0]!),
  };
}
