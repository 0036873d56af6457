import { median } from "@quantile-io/core/internal";
import { CentralPath, PathPoint } from "./central-path.js";
import { Quadratic } from "./objective.js";
import type { Region } from "./region.js";
import { type ScaledRegion, StandardForm } from "./standard-form.js";

/** The end of a central path, in the caller's units. */
export interface Optimum {
  readonly x: Float64Array;
  /** By entry: how much the cost rises for each unit by which the limit that binds is raised. 0 where none binds. */
  readonly prices: Float64Array;
}

/** A region may be empty, or have no interior, so the path is first followed while its constraints give way. */
const APPROACH = { weight: 1e-7, elasticity: 1e-10, tolerance: 0.1 };
const END = { weight: 1e-12, elasticity: 1e-15, tolerance: 0.5 };
/** An entry that is this near a limit, in its unit, lies on it. */
const ON_LIMIT = { approach: 3e-4, end: 1e-8 };

/** Minimises separable quadratic costs over some regions. It proves nothing: the caller confirms what it returns. */
export class QuadraticSolver {
  private readonly path: CentralPath;
  private readonly point: PathPoint;
  private readonly approached: PathPoint;

  /** `units` has each variable's usual size. */
  constructor(regions: readonly Region[], units: Float64Array) {
    this.path = new CentralPath(new StandardForm(regions, units));
    this.point = new PathPoint(this.path.form);
    this.approached = new PathPoint(this.path.form);
  }

  /** Always starts cold, so that the answer does not depend on what was asked before. */
  solve(region: Region, cost: Quadratic): Optimum {
    const { path, point, approached } = this;
    const { units } = path.form;
    const scaled = path.form.scaled(region);
    const { objective, factor } = this.inUnits(cost);
    approached.isWarm = false;
    approached.z.fill(0);
    path.solve(approached, scaled, objective, APPROACH);
    point.startFrom(approached);
    if (!path.solve(point, scaled, objective, END)) point.startFrom(approached);
    const prices = this.pricesOf(scaled, objective).map((price, j) => (price * factor) / units[j]!);
    return { x: this.variablesOf(point, region, ON_LIMIT.end), prices };
  }

  /** A rougher optimum of a cost and limits that are near those of the last `solve`. */
  solveNearby(region: Region, cost: Quadratic): Float64Array {
    this.point.startFrom(this.approached);
    this.path.solve(this.point, this.path.form.scaled(region), this.inUnits(cost).objective, APPROACH);
    return this.variablesOf(this.point, region, ON_LIMIT.approach);
  }

  private variablesOf({ z }: PathPoint, { lower, upper }: Region, near: number): Float64Array {
    return this.path.form.units.slice(0, this.path.form.variables).map((unit, j) => {
      const value = z[j]! * unit;
      if (value - lower[j]! <= near * unit) return lower[j]!;
      return upper[j]! - value <= near * unit ? upper[j]! : value;
    });
  }

  /** At an optimum, the part of an entry's slope that the constraints do not balance is the price of its own limit. */
  private pricesOf({ coefficients, lower, upper }: ScaledRegion, { linear, curvature }: Quadratic): Float64Array {
    const { z, prices } = this.point;
    const balanced = new Float64Array(z.length);
    this.path.form.multiplyTransposed(coefficients, prices, balanced);
    return z.map((at, j) => {
      const price = (linear[j] ?? 0) + (curvature[j] ?? 0) * at - balanced[j]!;
      return Math.abs(price) > Math.min(at - lower[j]!, upper[j]! - at) ? price : 0;
    });
  }

  /** The cost in the form's units, divided by a factor that makes its usual size 1. */
  private inUnits({ linear, curvature }: Quadratic): { objective: Quadratic; factor: number } {
    const { units } = this.path.form;
    const slopes = linear.map((value, j) => value * units[j]!);
    const bends = curvature.map((value, j) => value * units[j]! ** 2);
    const factor = median(slopes.map((slope, j) => Math.abs(slope) + bends[j]! || Number.NaN)) || 1;
    const divided = (values: Float64Array): Float64Array => values.map((value) => value / factor);
    return { objective: new Quadratic(divided(slopes), divided(bends)), factor };
  }
}
