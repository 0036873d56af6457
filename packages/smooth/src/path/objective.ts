/** A convex function to minimise that is a sum of one function for each variable. `x` may be longer than they are many. */
export interface SeparableObjective {
  /** Whether the curvature is the same everywhere, so that a full Newton step leaves no error in the slope. */
  readonly isQuadratic: boolean;
  value(x: Float64Array): number;
  /** Writes each variable's first and second derivative. `x` is strictly within its limits, unless those are equal. */
  differentiate(x: Float64Array, slope: Float64Array, curvature: Float64Array): void;
}

/** Σ linear × x + ½ curvature × x². */
export class Quadratic implements SeparableObjective {
  readonly isQuadratic = true;

  constructor(
    readonly linear: Float64Array,
    readonly curvature: Float64Array,
  ) {}

  value(x: Float64Array): number {
    return this.linear.reduce((sum, linear, j) => sum + (linear + (this.curvature[j]! * x[j]!) / 2) * x[j]!, 0);
  }

  differentiate(x: Float64Array, slope: Float64Array, curvature: Float64Array): void {
    const { linear, curvature: own } = this;
    for (let j = 0; j < linear.length; j++) {
      slope[j] = linear[j]! + own[j]! * x[j]!;
      curvature[j] = own[j]!;
    }
  }
}
