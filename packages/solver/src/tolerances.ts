/** Every tolerance that decides whether a solver's answer is believed. */
export const tolerances = {
  /** How far a point may lie outside a limit, in the columns' own units. */
  feasibility: 2e-7,
  /** What a limit allows on top of that, as a share of the terms that were summed. */
  relative: 2e-10,
  /** How far from a whole number an integer may be. It is rounded before the rows are checked. */
  integrality: 2e-5,
  /** What duals or a ray may leave in a column that no bound holds, as a share of the terms that cancelled there. */
  residual: 1e-12,
  /** The least violation that a ray must show, as a share of what a point is forgiven. */
  rayMargin: 5e-4,
  /** How far an optimum may lie above its proved bound, as a share of the smallest cost. */
  gap: 1e-6,
  /** What the gap allows on top of that, as a share of the objective's terms. */
  relativeGap: 1e-11,
  /** Entries of a proof below such a share of its largest may be noise. It is tried without them, in this order. */
  noiseFloors: [1e-10, 1e-14, 0],
  /** What floating point loses, as a share of the terms that were summed. */
  rounding: 1e-13,
  /** A number below this share of another is lost when the two are added. */
  precision: 1e-15,
} as const;

/**
 * How far a sum may pass its limit. `unit` is the row's scale, and `magnitude` the sum of its terms' sizes. A large
 * coefficient loosens nothing until its term is large, since it would hide the row's small ones.
 */
export function allowance(unit: number, magnitude: number): number {
  return tolerances.feasibility * Math.min(unit, 1) + tolerances.relative * magnitude;
}
