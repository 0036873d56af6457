import { addDense, addScaled, type Clock, dot, inner } from "@quantile-io/core/internal";
import { tuning } from "../tuning.js";
import { allowed } from "../weights/limits.js";
import { coordinatesOf, dimensionOf, meanStretch, pulledBack, type WeightSpace, weightsAt } from "../weights/space.js";
import { minimise, type Objective } from "./lbfgs.js";

const { barrier } = tuning.weights;
/** Symmetric data gives weights with exact ties, and a nudge of this share breaks them. */
const NUDGE = 1e-5;

/** A loss over the weights as an objective over u, with the barriers and `ridge × |u − centre|²`. */
export function penalised(space: WeightSpace, loss: Objective, ridge: number, centre?: Float64Array): Objective {
  const { barriers, penalties } = space;
  const overWeights = new Float64Array(space.scales.length);
  return (u, gradient) => {
    const weights = weightsAt(space, u);
    let value = loss(weights, overWeights.fill(0));
    for (const normal of barriers) {
      const breach = Math.max(0, barrier.margin - dot(normal, weights));
      value += barrier.stiffness * breach ** 2;
      if (breach > 0) addScaled(overWeights, normal, -2 * barrier.stiffness * breach);
    }
    gradient.set(pulledBack(space, overWeights));
    for (let a = 0; a < u.length; a++) {
      const offset = centre ? u[a]! - centre[a]! : u[a]!;
      const penalty = penalties ? ridge * penalties[a]! : ridge;
      gradient[a]! += 2 * penalty * offset;
      value += penalty * offset * offset;
    }
    return value;
  };
}

/** The coordinates of some weights, or zero. */
export const startAt = (space: WeightSpace, weights: Float64Array | undefined): Float64Array =>
  weights ? coordinatesOf(space, weights) : new Float64Array(dimensionOf(space));

/** `effort` is a multiple of the usual steps, and `tolerance` the gain below which a step is idle. */
export function descend(
  objective: Objective,
  start: Float64Array,
  clock: Clock,
  effort = 1,
  tolerance = tuning.descent.tolerance / effort ** 3,
): Float64Array {
  return minimise(objective, start, {
    steps: effort * tuning.descent.steps,
    tolerance,
    isStopped: () => clock.stopped !== undefined,
  });
}

/** The weights at the end of a descent, with no ties and within their limits. */
export function finished(space: WeightSpace, u: Float64Array): Float64Array {
  const nudged = u.map((_, a) => NUDGE * (Math.sqrt(1 / u.length) * Math.sin((a + 1) ** 2)));
  const length = Math.sqrt(inner(u, u)) || 1;
  const moved = u.slice();
  // Peers that no row tells apart all have their mean, whose coordinate is small for its size.
  addDense(moved, nudged, length * meanStretch(space));
  return allowed(space.limits, weightsAt(space, moved));
}
