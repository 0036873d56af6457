import { addDense, type Clock, inner } from "@quantile-io/core/internal";

/** A positive definite matrix, known only by its products with vectors. */
export interface LinearSystem {
  times(vector: Float64Array): Float64Array;
  /** Solves with a simpler matrix that is near this one. */
  precondition(residual: Float64Array): Float64Array;
}

export interface Iteration {
  /** Counted from 1. */
  readonly count: number;
  /** By how much this one and all so far have lowered xᵀ A x − 2 xᵀ b. */
  readonly gain: number;
  readonly gained: number;
  /** The share of the right side that is left, in the preconditioner's norm. */
  readonly left: number;
}

/** The x with A x = b, by preconditioned conjugate gradients, as far as it has come when `isDone` or the clock says so. */
export async function conjugateGradients(
  system: LinearSystem,
  right: Float64Array,
  isDone: (iteration: Iteration) => boolean,
  clock: Clock,
): Promise<Float64Array> {
  const [x, residual] = [new Float64Array(right.length), right.slice()];
  let direction = system.precondition(residual);
  const first = inner(residual, direction);
  for (let count = 1, size = first, gained = 0; size > 0 && !clock.stopped; count++) {
    await clock.breathe();
    const product = system.times(direction);
    const length = size / inner(direction, product);
    if (!(length > 0 && length < Infinity)) break;
    addDense(x, direction, length);
    addDense(residual, product, -length);
    const next = system.precondition(residual);
    const [nextSize, gain] = [inner(residual, next), length * size];
    gained += gain;
    if (isDone({ count, gain, gained, left: Math.sqrt(nextSize / first) })) break;
    addDense(next, direction, nextSize / size);
    [direction, size] = [next, nextSize];
  }
  return x;
}
