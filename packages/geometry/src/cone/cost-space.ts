import type { ByName, Constraint, Model, Norm } from "@quantile-io/core";
import type { SparseVector } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import type { ProgramBuilder, Term } from "@quantile-io/solver/internal";
import type { Frame } from "../polyhedron/frame.js";
import type { Face, Region } from "../polyhedron/region.js";
import { type CostOptions, checkCostLimits, costFactors, liftedInto, limitCone, meetsLimits } from "./cost-limits.js";
import { type Interior, interiorOf, termsOf } from "./cost-program.js";
import type { FaceCone } from "./face-cone.js";
import { allowsCost, centralCost, costFavouring, hasCost } from "./find-cost.js";
import { reportedCost } from "./reported-cost.js";

/**
 * The costs that a fit may report: those with a positive multiple that meets the cost limits. A cost here is a vector
 * in the frame, to be minimised.
 */
export class CostSpace implements CostOptions {
  readonly frame: Frame;
  readonly sense: Model["sense"];
  readonly costLimits: readonly Constraint[];

  constructor(
    { frame, sense, costLimits }: Omit<CostOptions, "solver">,
    readonly solver: Solver,
  ) {
    this.frame = frame;
    this.sense = sense;
    this.costLimits = costLimits;
  }

  /** Throws an `InputError` where well-formed limits contradict each other, or allow no cost but zero. */
  static check(model: Model, costLimits: readonly Constraint[], solver: Solver): Promise<void> {
    return checkCostLimits(model, costLimits, solver);
  }

  get isLimited(): boolean {
    return this.costLimits.length > 0;
  }

  includes(cost: Float64Array): boolean {
    return meetsLimits(cost, this);
  }

  /** A vector strictly inside their cone that also meets some more limits; `null` where there is none. */
  interior(equalities: readonly SparseVector[], inequalities: readonly SparseVector[] = []): Promise<Interior | null> {
    const cone = limitCone(this);
    return interiorOf(
      {
        ...cone,
        equalities: [...cone.equalities, ...equalities],
        inequalities: [...cone.inequalities, ...inequalities],
      },
      [],
      this.frame.names.length,
      this.solver,
    );
  }

  /** The last coordinate in that cone of a cost within the limits, given in the model's own sense and units. */
  multiplier(cost: Float64Array): number {
    return liftedInto(
      limitCone(this),
      costFactors(this).map((factor, j) => factor * cost[j]!),
    ).at(-1)!;
  }

  /** Whether one of these costs is strictly inside every cone. */
  meets(cones: readonly FaceCone[]): Promise<boolean> {
    return hasCost(cones, this);
  }

  /** A central one of those, or `null` where there is none. */
  centre(cones: readonly FaceCone[]): Promise<Float64Array | null> {
    return centralCost(cones, this);
  }

  /** False only if none of these costs has an optimum at which just some of the rows are tight. */
  mayBind(region: Region, rows: Face): Promise<boolean> {
    return allowsCost(region, rows, this);
  }

  /** The cost that has an optimum and makes the point as nearly optimal as any does; `null` where none has one. */
  favouring(region: Region, point: Float64Array): Promise<Float64Array | null> {
    return costFavouring(region, point, this);
  }

  /** Keeps a program's cost columns within the limits, at a multiple of at least `leastMultiple`. */
  constrain(program: ProgramBuilder, cost: readonly number[], leastMultiple: number): void {
    const { inequalities, equalities } = limitCone(this);
    const columns = [...cost, program.column(leastMultiple, Infinity)];
    for (const normal of [...inequalities, ...equalities]) {
      const terms = termsOf(normal).map(([j, value]): Term => [columns[j]!, value]);
      program.between(0, terms, equalities.includes(normal) ? 0 : Infinity);
    }
  }

  /** A cost by name, in the model's own sense and units, at length 1 in `norm` where the limits allow. */
  named(cost: Float64Array, norm: Norm): ByName {
    return reportedCost(cost, this, norm);
  }
}
