// The losses are minimised in whitened coordinates u, in which the gradients of the pools' alternatives have unit
// covariance. That removes the user's units and the equalities, makes a thin cone round, and gives the ridge a meaning.
import {
  addDense,
  addScaled,
  dot,
  inner,
  normal,
  type Random,
  type SparseVector,
  unitOf,
} from "@quantile-io/core/internal";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Objective } from "./lbfgs.js";
import { addGradient, type Table } from "./table.js";
import { tuning } from "./tuning.js";

/** The weights w with `a · w >= 0` for each inequality and `a · w = 0` for each equality. */
export interface WeightLimits {
  /** A typical size of each weight's gradient. One more than there are weights, where a limit has a right side. */
  readonly scales: Float64Array;
  readonly inequalities: readonly SparseVector[];
  readonly equalities: readonly SparseVector[];
  /** Strictly within the inequalities, or zero where there are none. */
  readonly inside: Float64Array;
  /** Whether the user set any. The weights may then need directions that change no decision. */
  readonly isLimited: boolean;
}

/** Plain data, for threads. */
export interface WeightSpace {
  readonly limits: WeightLimits;
  /** Each weight's root mean square gradient. */
  readonly scales: Float64Array;
  /** Orthogonal directions over the scaled weights, each of length 1 / its standard deviation. Absent: the weights. */
  readonly axes: readonly Float64Array[] | undefined;
  /** Unit directions over the scaled weights along which no alternative's cost changes. */
  readonly unseen: readonly Float64Array[];
  /** The limits' equalities in u, orthonormal. */
  readonly fixed: readonly Float64Array[];
  /** The limits' inequalities and the rays, each scaled to length 1 in u. */
  readonly barriers: readonly SparseVector[];
  /** For each axis, a multiple of the ridge. Absent: 1. */
  readonly penalties?: Float64Array;
}

/** A smaller eigenvalue of the gradients' correlations is rounding error. */
const LEAST_VARIANCE = 1e-10;
/** Added to each eigenvalue, so that a direction which the pools hardly show does not get a huge weight for free. */
const SHRINKAGE = 1e-3;
/** How hard a broken barrier pushes back, beside one row, and how far inside it the push begins. */
const BARRIER = { stiffness: 30, margin: 0.05 };

export function weightSpace(table: Table, limits: WeightLimits, rays: readonly SparseVector[]): WeightSpace {
  const { entryStarts, columns, values } = table;
  const size = limits.scales.length;
  const shares = sharesOf(table);
  const squares = new Float64Array(size);
  shares.forEach((share, a) => {
    for (let t = entryStarts[a]!; t < entryStarts[a + 1]!; t++) squares[columns[t]!]! += share * values[t]! ** 2;
  });
  const scales = squares.map((square, j) =>
    square > (1e-9 * limits.scales[j]!) ** 2 ? Math.sqrt(square) : limits.scales[j]!,
  );
  const whitened =
    size <= tuning.mostWhitened
      ? whiten(table, shares, scales, limits.isLimited || limits.equalities.length > 0)
      : { axes: undefined, unseen: [] };
  const bare = { limits, scales, ...whitened, fixed: [] as Float64Array[], barriers: [] };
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
    if (Math.sqrt(inner(rest, rest)) > 1e-9 * plainLength(equality)) bare.fixed.push(unitOf(rest));
  }
  const barriers = [...limits.inequalities, ...rays].flatMap((inequality) => {
    const length = lengthOf(inequality);
    return length > 1e-9 * plainLength(inequality)
      ? { ...inequality, values: inequality.values.map((value) => value / length) }
      : [];
  });
  return { ...bare, barriers };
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
    if (variance <= LEAST_VARIANCE) unseen.push(direction);
    if (variance > LEAST_VARIANCE || keepUnseen)
      axes.push(direction.map((value) => value / Math.sqrt(variance + SHRINKAGE)));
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
  const weights = axes ? new Float64Array(scales.length) : free;
  for (const [a, axis] of axes?.entries() ?? []) addDense(weights, axis, free[a]!);
  return weights.map((value, j) => value / scales[j]!);
}

export function coordinatesOf(space: WeightSpace, weights: Float64Array): Float64Array {
  const scaled = weights.map((value, j) => value * space.scales[j]!);
  return withinEqualities(
    space,
    space.axes ? Float64Array.from(space.axes, (axis) => inner(axis, scaled) / inner(axis, axis)) : scaled,
  );
}

/** A gradient over the weights as one over u. */
export function pulledBack(space: WeightSpace, gradient: Float64Array): Float64Array {
  const scaled = gradient.map((value, j) => value / space.scales[j]!);
  return withinEqualities(space, space.axes ? Float64Array.from(space.axes, (axis) => inner(axis, scaled)) : scaled);
}

function withinEqualities({ fixed }: WeightSpace, u: Float64Array): Float64Array {
  for (const equality of fixed) addDense(u, equality, -inner(equality, u));
  return u;
}

/** A loss over the weights as an objective over u, with the barriers and `ridge × |u − centre|²`. */
export function penalised(space: WeightSpace, loss: Objective, ridge: number, centre?: Float64Array): Objective {
  const overWeights = new Float64Array(space.scales.length);
  return (u, gradient) => {
    const weights = weightsAt(space, u);
    let value = loss(weights, overWeights.fill(0));
    for (const barrier of space.barriers) {
      const breach = Math.max(0, BARRIER.margin - dot(barrier, weights));
      value += BARRIER.stiffness * breach ** 2;
      if (breach > 0) addScaled(overWeights, barrier, -2 * BARRIER.stiffness * breach);
    }
    const offset = centre ? u.map((entry, a) => entry - centre[a]!) : u;
    gradient.set(pulledBack(space, overWeights));
    const pull = space.penalties?.map((penalty, a) => penalty * offset[a]!) ?? offset;
    addDense(gradient, pull, 2 * ridge);
    return value + ridge * inner(offset, pull);
  };
}

/** The weights, moved towards the limits' inside just until they meet every inequality. */
export function withinLimits({ inequalities, inside }: WeightLimits, weights: Float64Array): Float64Array {
  const needed = inequalities.reduce(
    (most, inequality) => Math.max(most, -dot(inequality, weights) / dot(inequality, inside)),
    0,
  );
  const moved = weights.slice();
  addDense(moved, inside, 1.01 * needed);
  return moved;
}

/** The weights, moved at random by about a share of their length. Directions that no pool has shown yet move by all of it. */
export function shaken(space: WeightSpace, weights: Float64Array, share: number, random: Random): Float64Array {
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
