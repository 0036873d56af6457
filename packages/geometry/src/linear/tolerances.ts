/** In the frame's units, where the data is centred and of moderate size and every normal has length 1. */
export const tolerances = {
  /** A distance this far beyond a radius still counts as within it. */
  distance: 1e-8,
  /** A constraint with no more slack than this is tight, and one broken by no more than this holds. */
  slack: 1e-7,
  /** A normal this near to the span of others adds no rank. */
  rank: 1e-9,
  /** An entry this small beside the largest of its vector is rounding error. */
  noise: 1e-11,
  /** A normal this near to the span of others, yet not by rounding error, leaves rank and tightness in doubt. */
  conditioning: 1e-6,
} as const;

/** Whether a normal's distance from the span of others is too small to tell from 0 by the tolerances, but is not 0. */
export const isNearlyDependent = (residual: number): boolean =>
  residual < tolerances.conditioning && residual > tolerances.noise / 100;
