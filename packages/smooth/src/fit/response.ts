// Every row's smoothed optimum as a function of the parameters, and products with its Jacobian J, which is never formed.
import type { Clock } from "@quantile-io/core/internal";
import { type Barrier, CentralPath, limitResponse, PathPoint } from "../path/central-path.js";
import { Quadratic } from "../path/objective.js";
import type { Place } from "../path/region.js";
import type { ScaledRegion, StandardForm } from "../path/standard-form.js";
import type { Parameters, Terms } from "./parameters.js";
import type { Table } from "./table.js";

interface RowState {
  readonly terms: Terms;
  readonly region: ScaledRegion;
  /** The unknown limits that this row does not state. `rate` is how fast one shifts its entry, once linearised. */
  readonly open: readonly (Place & { readonly unknown: number; rate: number })[];
  point: PathPoint;
  tried: PathPoint;
}

/** Constraints give way by this share of the barrier's weight. */
const ELASTICITY = 1e-3;
/** A fit needs each row only this near the path, as a share of the barrier's weight. */
const TOLERANCE = 0.1;
/** The clock is read after about this many multiplications in Newton steps. */
const WORK_BETWEEN_BREATHS = 1e5;

export const barrierOf = (weight: number): Barrier => ({
  weight,
  elasticity: ELASTICITY * weight,
  tolerance: TOLERANCE,
});

export class Response {
  readonly rows: readonly RowState[];
  /** The curvatures at which J is taken. */
  accepted: Float64Array = new Float64Array(0);
  private readonly path: CentralPath;
  private readonly cost: Quadratic;
  private readonly shift: Float64Array;

  constructor(
    { rows, unknowns }: Table,
    readonly form: StandardForm,
    readonly parameters: Parameters,
    centres: Float64Array,
  ) {
    this.path = new CentralPath(form);
    this.cost = new Quadratic(new Float64Array(form.variables), new Float64Array(form.variables));
    this.shift = new Float64Array(form.width);
    const guess = centres.map((centre, j) => centre / form.units[j]!);
    this.rows = rows.map((row) => {
      const scaled = form.scaled(row.region);
      const open = unknowns.flatMap((places, unknown) =>
        places
          .filter(({ entry, side }) => Number.isNaN(scaled[side][entry]))
          .map((at) => ({ ...at, unknown, rate: 0 })),
      );
      const region = open.length > 0 ? { ...scaled, lower: scaled.lower.slice(), upper: scaled.upper.slice() } : scaled;
      const point = new PathPoint(form);
      point.z.set(guess);
      return { terms: parameters.termsOf(row), region, open, point, tried: new PathPoint(form) };
    });
  }

  /** Solves every row into its `tried` point. False where the clock stopped it. */
  async attempt(theta: Float64Array, barrier: Barrier, clock: Clock): Promise<boolean> {
    const every = Math.ceil(WORK_BETWEEN_BREATHS / this.form.work);
    this.setCurvatures(theta);
    for (let k = 0; k < this.rows.length; k++) {
      if (k % every === 0) {
        await clock.breathe();
        if (clock.stopped) return false;
      }
      const row = this.rows[k]!;
      this.moveTo(row, theta);
      // Before its first solve, a row starts from the one before.
      row.tried.startFrom(row.point.isWarm || k === 0 ? row.point : this.rows[k - 1]!.tried);
      this.path.solve(row.tried, row.region, this.cost, barrier);
    }
    return true;
  }

  /** Makes the last attempt, which was for these parameters, the place at which J is taken. */
  accept(theta: Float64Array, barrier: Barrier): void {
    const { limitUnits } = this.parameters;
    for (const row of this.rows) {
      [row.point, row.tried] = [row.tried, row.point];
      this.path.linearise(row.point, row.region, this.cost, barrier);
      for (const place of row.open) {
        const { entry, side, unknown } = place;
        place.rate =
          (limitResponse(row.point, row.region, entry, side) * limitUnits[unknown]!) / this.form.units[entry]!;
      }
    }
    this.accepted = this.parameters.anchors.map((_, j) => this.parameters.curvatureOf(theta, j));
  }

  /** J × change for one row, in an array that the next product overwrites. */
  times(k: number, change: Float64Array): Float64Array {
    const { point, region } = this.rows[k]!;
    this.path.respond(point, region, this.shiftOf(k, change));
    return this.shift;
  }

  /** By how much a change raises each entry's slope beyond what the constraints' prices balance. */
  netSlopes(k: number, change: Float64Array): Float64Array {
    const { point, region } = this.rows[k]!;
    const own = this.shiftOf(k, change).map((shift, j) => -shift / point.compliance[j]! || 0);
    const priced = this.path.respond(point, region, this.shift);
    return own.map((slope, j) => slope + priced[j]!);
  }

  /** Adds Jᵀ × gradient for one row to `out`. It leaves in `gradient` the gradient by each variable's slope. */
  addTransposed(k: number, gradient: Float64Array, out: Float64Array): void {
    const { parameters, accepted } = this;
    const { variables, starts, anchors } = parameters;
    const { point, region, terms, open } = this.rows[k]!;
    const { z, compliance } = point;
    for (let j = variables; j < gradient.length; j++) gradient[j] = 0;
    this.path.pullBack(point, region, gradient);
    for (const { unknown, entry, rate } of open) out[starts.limits + unknown]! += rate * gradient[entry]!;
    for (let j = 0; j < variables; j++) gradient[j]! *= -compliance[j]!;
    parameters.addGradient(terms, gradient, out);
    for (let at = starts.curvatures, j = 0; at < starts.limits; at++, j++)
      out[at]! += gradient[j]! * accepted[j]! * (z[j]! - anchors[j]!);
  }

  private shiftOf(k: number, change: Float64Array): Float64Array {
    const { parameters, accepted, shift } = this;
    const { variables, starts, anchors } = parameters;
    const { point, terms, open } = this.rows[k]!;
    const { z, compliance } = point;
    parameters.slopes(terms, change, shift);
    for (let at = starts.curvatures, j = 0; at < starts.limits; at++, j++)
      shift[j]! += change[at]! * accepted[j]! * (z[j]! - anchors[j]!);
    for (let j = 0; j < variables; j++) shift[j]! *= -compliance[j]!;
    for (let j = variables; j < shift.length; j++) shift[j] = 0;
    for (const { unknown, entry, rate } of open) shift[entry]! += rate * change[starts.limits + unknown]!;
    return shift;
  }

  private setCurvatures(theta: Float64Array): void {
    for (let j = 0; j < this.form.variables; j++) this.cost.curvature[j] = this.parameters.curvatureOf(theta, j);
  }

  private moveTo({ terms, region, open }: RowState, theta: Float64Array): void {
    const { parameters } = this;
    const { linear, curvature } = this.cost;
    parameters.slopes(terms, theta, linear);
    for (let j = 0; j < linear.length; j++) linear[j]! -= curvature[j]! * parameters.anchors[j]!;
    for (const { entry, side, unknown } of open) {
      const value = theta[parameters.starts.limits + unknown]! * parameters.limitUnits[unknown]!;
      const lifted = side === "lower" ? -Infinity : Infinity;
      region[side][entry] = Number.isNaN(value) ? lifted : value / this.form.units[entry]!;
    }
    // An unknown limit stops at the entry's other limit.
    for (const { entry, side } of open) {
      if (region.lower[entry]! > region.upper[entry]!)
        region[side][entry] = region[side === "lower" ? "upper" : "lower"][entry]!;
    }
  }
}
