import {
  between,
  type Interior,
  inner,
  interiorOf,
  longestStep,
  type PolyhedralCone,
  remover,
  type SparseVector,
  unitOf,
} from "@quantile-io/geometry/internal";
import type { Run } from "../problem/run.js";

/** The costs that a search may try: those within the cost limits that keep some ties. */
export class AllowedCosts {
  readonly cone: PolyhedralCone;
  /** Strictly inside, or zero where there are no walls. */
  readonly inside: Float64Array;
  /** Takes from a vector, in place, what breaks a tie. */
  readonly level: (vector: Float64Array) => Float64Array;

  private constructor({ limits, vector }: Interior) {
    this.cone = limits;
    this.level = remover(limits.size, limits.equalities);
    this.inside = unitOf(this.level(vector));
  }

  /** `null` where the limits allow no cost with these ties. */
  static async within(run: Run, cone: PolyhedralCone, ties: readonly SparseVector[]): Promise<AllowedCosts | null> {
    const tied = { ...cone, equalities: [...cone.equalities, ...ties] };
    const interior = await interiorOf(tied, [], run.problem.reference.width, run.solver);
    return interior && new AllowedCosts(interior);
  }

  /** An allowed vector near this one, at length 1; `undefined` where only zero is. */
  near(vector: Float64Array): Float64Array | undefined {
    const level = this.level(unitOf(vector));
    const share = longestStep(this.cone.inequalities, this.inside, level);
    const allowed = share > 1.001 ? level : between(this.inside, level, 0.99 * share);
    return inner(allowed, allowed) > 1e-12 ? unitOf(this.level(allowed)) : undefined;
  }
}
