import type { LearnedCost } from "@quantile-io/core";
import { inverse, Matrix } from "ml-matrix";
import type { Objective } from "../descent/lbfgs.js";
import { coordinatesOf, type WeightSpace, weightsAt } from "../weights/space.js";

/** Up to this many weights, the whole covariance is saved. */
const MOST_COVARYING = 40;

export interface Reporting {
  readonly names: readonly string[];
  /** How many of them are attributes. */
  readonly attributes: number;
  /** The reported weights are the fitted ones times this. */
  readonly factor: number;
}

/** From the inverse Hessian of an objective over the space. Nothing where there are too many weights, or the weights are at no minimum. */
export function errorsOf(
  objective: Objective,
  space: WeightSpace,
  weights: Float64Array,
  { names, attributes, factor }: Reporting,
): Pick<LearnedCost, "standardErrors" | "covariance"> {
  if (!space.axes?.length) return {};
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
