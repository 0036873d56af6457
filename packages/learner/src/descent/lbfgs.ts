// Our own: optimization-js has an L-BFGS, but with no line search, no limit on its steps and no way to stop it.
import { addDense, inner } from "@quantile-io/core/internal";

/** Gives the value at a point, and writes the gradient there. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

/** How many past steps stand in for the Hessian. */
const MEMORY = 12;
/** Armijo's share of the decrease that the slope promises. */
const SUFFICIENT = 1e-4;

/** Taken even when time is up, so that the result is better than its start. */
const LEAST_STEPS = 5;

interface Pair {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

/** Limited-memory BFGS with backtracking. It ends after two steps in a row that gain less than `tolerance`. */
export function minimise(
  objective: Objective,
  start: Float64Array,
  {
    steps,
    tolerance,
    isStopped,
  }: { readonly steps: number; readonly tolerance: number; readonly isStopped: () => boolean },
): Float64Array {
  let point = start;
  let gradient = new Float64Array(point.length);
  let value = objective(point, gradient);
  const pairs: Pair[] = [];
  for (let done = 0, small = 0; done < steps && small < 2 && (done < LEAST_STEPS || !isStopped()); done++) {
    const direction = descent(gradient, pairs, point);
    const slope = inner(direction, gradient);
    if (!(slope < 0)) break;
    const next = new Float64Array(point.length);
    let [length, trial, reached] = [1, point, Infinity];
    for (; length > 1e-10; length /= 3) {
      trial = point.slice();
      addDense(trial, direction, length);
      reached = objective(trial, next);
      if (reached <= value + SUFFICIENT * length * slope) break;
    }
    if (!(reached < value)) break;
    const [step, change] = [trial.slice(), next.slice()];
    addDense(step, point, -1);
    addDense(change, gradient, -1);
    const curvature = inner(step, change);
    // The loss is not convex, and a pair without curvature would turn later steps uphill.
    if (curvature > 1e-10 * Math.sqrt(inner(step, step) * inner(change, change)))
      pairs.push({ step, change, curvature });
    if (pairs.length > MEMORY) pairs.shift();
    small = value - reached < tolerance ? small + 1 : 0;
    [point, gradient, value] = [trial, next, reached];
  }
  return point;
}

/** The two-loop recursion. The first step is a tenth of the point's length, and at least 0.3. */
function descent(gradient: Float64Array, pairs: readonly Pair[], point: Float64Array): Float64Array {
  const direction = new Float64Array(gradient.length);
  addDense(direction, gradient, -1);
  const shares = pairs.toReversed().map(({ step, change, curvature }) => {
    const share = inner(step, direction) / curvature;
    addDense(direction, change, -share);
    return share;
  });
  const last = pairs.at(-1);
  const scale = last
    ? last.curvature / inner(last.change, last.change)
    : Math.max(0.3, Math.sqrt(inner(point, point)) / 10) / Math.sqrt(inner(gradient, gradient));
  for (let j = 0; j < direction.length; j++) direction[j]! *= scale;
  for (const { step, change, curvature } of pairs)
    addDense(direction, step, shares.pop()! - inner(change, direction) / curvature);
  return direction;
}
