// The losses are minimised in whitened coordinates u, in which the gradients of the pools' alternatives have unit
// covariance. That removes the user's units and the equalities, makes a thin cone round, and gives the ridge a meaning.
import { addDense, addScaled, inner, normal, type Random, type SparseVector, unitOf } from "@quantile-io/core/internal";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { addGradient, costsOf, type Table } from "../pools/table.js";
import type { WeightLimits } from "../task.js";
import { tuning } from "../tuning.js";

export interface WeightSpace {
  readonly limits: WeightLimits;
  /** Each weight's root mean square gradient, unless the limits give another scale. */
  readonly scales: Float64Array;
  /** Orthogonal directions over the scaled weights, each of length 1 / its standard deviation. Absent: the weights. */
  readonly axes: readonly Float64Array[] | undefined;
  /** The mean of so many of the first scaled weights is a multiple of that of their coordinates, which frees it from the ridge. */
  readonly peers: number;
  /** Unit directions over the scaled weights along which no alternative's cost changes. */
  readonly unseen: readonly Float64Array[];
  /** The limits' equalities in u, orthonormal. */
  readonly fixed: readonly Float64Array[];
  /** The limits' inequalities and the rays, each scaled to length 1 in u. */
  readonly barriers: readonly SparseVector[];
  /** For each axis, a multiple of the ridge. Absent: 1. */
  readonly penalties?: Float64Array;
}

const { mostWhitened, leastVariance, shrinkage, sharedMean } = tuning.weights;
/** A length this small beside another is rounding error. */
const NEGLIGIBLE = 1e-9;

export function weightSpace(table: Table, limits: WeightLimits, rays: readonly SparseVector[]): WeightSpace {
  const { entryStarts, columns, values } = table;
  const size = limits.scales.length;
  const shares = sharesOf(table);
  const squares = new Float64Array(size);
  shares.forEach((share, a) => {
    for (let t = entryStarts[a]!; t < entryStarts[a + 1]!; t++) squares[columns[t]!]! += share * values[t]! ** 2;
  });
  const measured = squares.map((square, j) =>
    square > (NEGLIGIBLE * limits.scales[j]!) ** 2 ? Math.sqrt(square) : limits.scales[j]!,
  );
  const peers = size > mostWhitened ? (limits.peers ?? 0) : 0;
  const scales = limits.rescaled?.(measured) ?? withCommonScale(measured, limits.scales, peers);
  const whitened =
    size <= mostWhitened
      ? whiten(table, shares, scales, limits.isLimited || limits.equalities.length > 0)
      : { axes: undefined, unseen: [] };
  const bare = { limits, scales, peers, ...whitened, fixed: [] as Float64Array[], barriers: [] };
  const inU = (inequality: SparseVector): Float64Array => {
    const dense = new Float64Array(size);
    addScaled(dense, inequality, 1);
    return pulledBack(bare, dense);
  };
  const lengthOf = (inequality: SparseVector): number => {
    const vector = bare.axes
      ? inU(inequality)
      : inequality.values.map((value, t) => value / scales[inequality.columns[t]!]!);
    return Math.sqrt(inner(vector, vector));
  };
  const plainLength = ({ columns, values }: SparseVector): number =>
    Math.sqrt(values.reduce((sum, value, t) => sum + (value / scales[columns[t]!]!) ** 2, 0));
  for (const equality of limits.equalities) {
    const rest = inU(equality);
    if (Math.sqrt(inner(rest, rest)) > NEGLIGIBLE * plainLength(equality)) bare.fixed.push(unitOf(rest));
  }
  const barriers = [...limits.inequalities, ...rays].flatMap((inequality) => {
    const length = lengthOf(inequality);
    return length > NEGLIGIBLE * plainLength(inequality)
      ? { ...inequality, values: inequality.values.map((value) => value / length) }
      : [];
  });
  return { ...bare, barriers };
}

/** Peers get one scale, in their own units. Otherwise a weight that few alternatives show would be the freest to grow. */
function withCommonScale(measured: Float64Array, units: Float64Array, peers: number): Float64Array {
  const common = measured
    .subarray(0, peers)
    .map((scale, j) => scale / units[j]!)
    .sort()[peers >> 1]!;
  return measured.map((scale, j) => (j < peers ? common * units[j]! : scale));
}

export const meanStretch = ({ peers }: Pick<WeightSpace, "peers">): number => sharedMean * Math.sqrt(peers) || 1;

/** Multiplies the mean of the peers' entries by a power of its stretch, in place. */
function stretched({ peers }: Pick<WeightSpace, "peers">, vector: Float64Array, power = 1): Float64Array {
  let sum = 0;
  for (let j = 0; j < peers; j++) sum += vector[j]!;
  const shift = ((meanStretch({ peers }) ** power - 1) * sum) / peers;
  for (let j = 0; j < peers; j++) vector[j]! += shift;
  return vector;
}

/** Whether some alternative's cost changes along a direction that no alternative had shown. */
export function showsUnseen(table: Table, { unseen, scales }: WeightSpace): boolean {
  if (unseen.length === 0) return false;
  const mixed = new Float64Array(scales.length);
  for (const [at, direction] of unseen.entries()) addDense(mixed, direction, 2 + Math.sin(at));
  const costs = costsOf(
    table,
    mixed.map((value, j) => value / scales[j]!),
  );
  return costs.some((cost) => cost ** 2 > leastVariance * costs.length);
}

/** Each alternative's share in the covariance. Rows count alike, and a very long step counts as a typical one. */
function sharesOf({ rowStarts, lengths }: Table): Float64Array {
  const moving = lengths.filter((length) => length > 0).sort();
  const typical = moving[moving.length >> 1] ?? 1;
  const rows = rowStarts.length - 1;
  const shares = lengths.map((length) => Math.min(1, (typical / length) ** 2));
  for (let k = 0; k < rows; k++) {
    const [from, to] = [rowStarts[k]!, rowStarts[k + 1]!];
    for (let a = from; a < to; a++) shares[a]! /= rows * (to - from);
  }
  return shares;
}

function whiten(
  table: Table,
  shares: Float64Array,
  scales: Float64Array,
  keepUnseen: boolean,
): Pick<WeightSpace, "axes" | "unseen"> {
  const { entryStarts, columns, values } = table;
  const sums = Array.from(scales, () => new Float64Array(scales.length));
  shares.forEach((share, a) => {
    for (let t = entryStarts[a]!; t < entryStarts[a + 1]!; t++)
      addGradient(table, a, share * values[t]!, sums[columns[t]!]!);
  });
  const correlations = new Matrix(sums.map((row, i) => row.map((sum, j) => sum / (scales[i]! * scales[j]!))));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(correlations, { assumeSymmetric: true });
  const axes: Float64Array[] = [];
  const unseen: Float64Array[] = [];
  realEigenvalues.forEach((variance, at) => {
    const direction = Float64Array.from(eigenvectorMatrix.getColumn(at));
    if (variance <= leastVariance) unseen.push(direction);
    if (variance > leastVariance || keepUnseen)
      axes.push(direction.map((value) => value / Math.sqrt(variance + shrinkage)));
  });
  return { axes, unseen };
}

/**
 * The same space with the textbook's ridge, on the standardised weights. It shrinks most what the pools show least,
 * which predicts better where rows are few. A direction of average variance keeps its penalty.
 */
export function withStandardRidge(space: WeightSpace): WeightSpace {
  if (!space.axes) return space;
  const precisions = Float64Array.from(space.axes, (axis) => inner(axis, axis));
  const variance = precisions.reduce((sum, precision) => sum + 1 / precision, 0) / precisions.length;
  return { ...space, penalties: precisions.map((precision) => precision * variance) };
}

export const dimensionOf = ({ axes, scales }: WeightSpace): number => (axes ?? scales).length;

export function weightsAt(space: WeightSpace, u: Float64Array): Float64Array {
  const { axes, scales } = space;
  const free = withinEqualities(space, u.slice());
  const weights = axes ? new Float64Array(scales.length) : stretched(space, free);
  for (let a = 0; axes && a < axes.length; a++) addDense(weights, axes[a]!, free[a]!);
  for (let j = 0; j < weights.length; j++) weights[j]! /= scales[j]!;
  return weights;
}

export function coordinatesOf(space: WeightSpace, weights: Float64Array): Float64Array {
  const scaled = weights.map((value, j) => value * space.scales[j]!);
  return withinEqualities(
    space,
    space.axes
      ? Float64Array.from(space.axes, (axis) => inner(axis, scaled) / inner(axis, axis))
      : stretched(space, scaled, -1),
  );
}

/** A gradient over the weights as one over u. */
export function pulledBack(space: WeightSpace, gradient: Float64Array): Float64Array {
  const { axes, scales } = space;
  const scaled = new Float64Array(scales.length);
  for (let j = 0; j < scaled.length; j++) scaled[j] = gradient[j]! / scales[j]!;
  const u = axes ? new Float64Array(axes.length) : stretched(space, scaled);
  for (let a = 0; axes && a < axes.length; a++) u[a] = inner(axes[a]!, scaled);
  return withinEqualities(space, u);
}

function withinEqualities({ fixed }: WeightSpace, u: Float64Array): Float64Array {
  for (const equality of fixed) addDense(u, equality, -inner(equality, u));
  return u;
}

/** The weights, moved at random by about a share of their length. Directions that no pool has shown yet move by all of it. */
export function perturbed(space: WeightSpace, weights: Float64Array, share: number, random: Random): Float64Array {
  const typical = (vector: Float64Array): number => Math.sqrt(inner(vector, vector) / vector.length) || 1;
  const u = coordinatesOf(space, weights);
  const size = share * typical(u);
  const scaled = weightsAt(
    space,
    u.map((value) => value + size * normal(random)),
  ).map((value, j) => value * space.scales[j]!);
  const length = space.fixed.length > 0 ? 0 : typical(scaled);
  for (const direction of space.unseen) addDense(scaled, direction, length * normal(random));
  return scaled.map((value, j) => value / space.scales[j]!);
}
