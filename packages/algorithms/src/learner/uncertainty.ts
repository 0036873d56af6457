// What the rows leave open about some weights: a cone for the quantile loss, and a covariance for the logit loss.

import type { ByName, LearnedCost } from "@quantile-io/core";
import { addScaled, dot, inner, type SparseVector } from "@quantile-io/core/internal";
import { inverse, Matrix } from "ml-matrix";
import type { Task } from "./estimators.js";
import { likelihoodLoss } from "./losses.js";
import type { Pool } from "./pool.js";
import { tuning } from "./tuning.js";
import { coordinatesOf, penalised, type WeightSpace, weightsAt } from "./weight-space.js";

/** A row rules out an alternative that is this unlikely beside its optimum. */
const RULED_OUT = 1e-3;
/** A saved cone keeps its nearest inequalities, up to these many and these many coefficients. Fewer only widen it. */
const MOST_SAVED = { inequalities: 400, coefficients: 20_000 };
/** Up to this many weights, the whole covariance is saved. */
const MOST_COVARYING = 40;

/** What the explained rows say: no alternative that they rule out is cheaper than their optimum. */
export function coneOf(
  pools: readonly Pool[],
  weights: Float64Array,
  { scales }: WeightSpace,
  names: readonly string[],
): ByName[] {
  const scratch = new Float64Array(scales.length);
  const byDirection = new Map<number, { normal: SparseVector; room: number }>();
  for (const pool of pools) {
    const [optimum, match] = [pool.cheapest(weights), pool.matcher()];
    if (match(optimum) < tuning.outlierLikelihood) continue;
    for (const alternative of pool.alternatives) {
      if (match(alternative) > RULED_OUT * match(optimum)) continue;
      const normal = unitDifference(alternative.gradient, optimum.gradient, scales, scratch);
      const room = dot(normal, weights);
      // Equal directions have equal room, and different ones almost never do.
      if (room > 0) byDirection.set(Math.fround(room), { normal, room });
    }
  }
  let coefficients = 0;
  return [...byDirection.values()]
    .sort((a, b) => a.room - b.room)
    .slice(0, MOST_SAVED.inequalities)
    .filter(({ normal }) => {
      coefficients += normal.columns.length;
      return coefficients <= MOST_SAVED.coefficients;
    })
    .map(({ normal: { columns, values } }) => {
      const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      return Object.fromEntries(
        Array.from(columns, (j, t) => [names[j]!, Number((values[t]! / largest).toPrecision(10))]),
      );
    });
}

/** At length 1 over the scaled weights. `scratch` is zero before and after. */
function unitDifference(a: SparseVector, b: SparseVector, scales: Float64Array, scratch: Float64Array): SparseVector {
  addScaled(scratch, a, 1);
  addScaled(scratch, b, -1);
  const touched = [...new Set([...a.columns, ...b.columns])].sort((i, j) => i - j);
  const length = Math.sqrt(touched.reduce((sum, j) => sum + (scratch[j]! / scales[j]!) ** 2, 0));
  const columns = Int32Array.from(touched.filter((j) => Math.abs(scratch[j]!) / scales[j]! > 1e-9 * length));
  const values = Float64Array.from(columns, (j) => scratch[j]! / length);
  for (const j of touched) scratch[j] = 0;
  return { columns, values };
}

/** The sets of weights that some direction joins, along which no alternative's cost changes. */
export function confoundedOf({ unseen }: WeightSpace, names: readonly string[]): string[][] {
  const parts = names.map((_, j) => Float64Array.from(unseen, (direction) => direction[j]!));
  const waiting = new Set([...names.keys()].filter((j) => inner(parts[j]!, parts[j]!) > 1e-8));
  const sets: string[][] = [];
  for (const first of waiting) {
    const set = [first];
    waiting.delete(first);
    for (const j of set)
      for (const other of waiting)
        if (Math.abs(inner(parts[j]!, parts[other]!)) > 1e-8 && waiting.delete(other)) set.push(other);
    sets.push(set.sort((i, j) => i - j).map((j) => names[j]!));
  }
  return sets;
}

interface Reporting {
  readonly names: readonly string[];
  /** How many of them are attributes. */
  readonly attributes: number;
  /** The reported weights are the fitted ones times this. */
  readonly factor: number;
}

/** From the inverse of the loss's Hessian. Nothing where there are too many weights, or the weights are at no minimum. */
export function errorsOf(
  task: Task,
  others: Float64Array | undefined,
  weights: Float64Array,
  { names, attributes, factor }: Reporting,
): Pick<LearnedCost, "standardErrors" | "covariance"> {
  const { table, space, counts, ridge } = task;
  if (!space.axes?.length) return {};
  const objective = penalised(space, likelihoodLoss(table, { counts, others }, task.floor), ridge);
  const u = coordinatesOf(space, weights);
  const step = 1e-5;
  const base = new Float64Array(u.length);
  objective(u, base);
  const hessian = new Matrix(
    Array.from(u, (_, a) => {
      const gradient = new Float64Array(u.length);
      objective(u.with(a, u[a]! + step), gradient);
      return gradient.map((value, b) => (value - base[b]!) / step);
    }),
  );
  const axes = new Matrix(Array.from(u, (_, a) => weightsAt(space, new Float64Array(u.length).fill(factor, a, a + 1))));
  const spread = axes
    .transpose()
    .mmul(inverse(Matrix.add(hessian, hessian.transpose()).div(2)))
    .mmul(axes);
  if (!names.every((_, j) => spread.get(j, j) >= 0)) return {};
  const rounded = (value: number): number => Number(value.toPrecision(6));
  const listed = names.slice(0, names.length <= MOST_COVARYING ? names.length : attributes);
  return {
    standardErrors: Object.fromEntries(names.map((name, j) => [name, rounded(Math.sqrt(spread.get(j, j)))])),
    covariance: Object.fromEntries(
      listed.map((name, i) => [name, Object.fromEntries(listed.map((other, j) => [other, rounded(spread.get(i, j))]))]),
    ),
  };
}
