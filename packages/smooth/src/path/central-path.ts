// The point of the central path for a barrier weight μ minimises  f(z) − μ Σ log(gap to each limit)  with A z = 0.
// It is found by primal-dual Newton steps, each of which factors A H⁻¹ Aᵀ, where H = f″ + Σ dual / gap is diagonal.
// The same factor gives its derivatives: dz = −P d(slope), where P = H⁻¹ − H⁻¹ Aᵀ (A H⁻¹ Aᵀ)⁻¹ A H⁻¹.
import type { SeparableObjective } from "./objective.js";
import type { ScaledRegion, StandardForm } from "./standard-form.js";

export interface Barrier {
  /** μ. */
  readonly weight: number;
  /** A constraint gives way by this much for each unit of its price, so that no region is empty. 0 keeps it exactly. */
  readonly elasticity: number;
  /** The share of μ by which a product of a gap and its dual may still be off. Default 0.001. */
  readonly tolerance?: number;
  /** Where the objective is not quadratic, the last step must also be shorter than this. Default 1e-6. */
  readonly shortStep?: number;
}

const MOST_STEPS = 120;
/** Each step aims at this share of the mean product of gap and dual, until that reaches μ. */
const CENTRING = 0.15;
/** A step goes at most this share of the way to a limit. */
const TO_BOUNDARY = 0.99;
/** A warm start keeps this share of √μ from each limit. With more, the first steps only go back to where it was. */
const WARM_MARGIN = 3e-3;
/** Keeps H invertible for a free entry whose cost is linear. */
const LEAST_CURVATURE = 1e-9;
/** Keeps A H⁻¹ Aᵀ invertible where no constraint gives way. */
const LEAST_RIDGE = 1e-13;
/** Limits that are nearer to each other than this fix their entry. */
const FIXED = 1e-10;

/** One row's place on the central path. It keeps what the next solve starts from, and what derivatives need. */
export class PathPoint {
  /** The variables and then the slacks, in the form's units. */
  readonly z: Float64Array;
  readonly lowerDuals: Float64Array;
  readonly upperDuals: Float64Array;
  readonly prices: Float64Array;
  /** H⁻¹, which is 0 for a fixed entry. */
  readonly compliance: Float64Array;
  readonly factor: Float64Array;
  /** Whether it holds an answer. Otherwise `z` is only a guess at the variables. */
  isWarm = false;
  private readonly state: Float64Array;

  constructor({ width, height, factor }: StandardForm) {
    const all = new Float64Array(4 * width + height + factor.length);
    this.state = all.subarray(0, 3 * width + height);
    this.z = all.subarray(0, width);
    this.lowerDuals = all.subarray(width, 2 * width);
    this.upperDuals = all.subarray(2 * width, 3 * width);
    this.prices = all.subarray(3 * width, this.state.length);
    this.compliance = all.subarray(this.state.length, this.state.length + width);
    this.factor = all.subarray(this.state.length + width);
  }

  /** Makes the next solve start from another point. */
  startFrom(other: PathPoint): void {
    this.state.set(other.state);
    this.isWarm = other.isWarm;
  }
}

/** Solves and differentiates one row after another. All is in the form's units, the objective included. */
export class CentralPath {
  private readonly slope: Float64Array;
  private readonly curvature: Float64Array;
  private readonly step: Float64Array;
  private readonly wide: Float64Array;
  private readonly tall: Float64Array;

  constructor(readonly form: StandardForm) {
    this.slope = new Float64Array(form.width);
    this.curvature = new Float64Array(form.width);
    this.step = new Float64Array(form.width);
    this.wide = new Float64Array(form.width);
    this.tall = new Float64Array(form.height);
  }

  /** Moves the point to the path, and tells whether it got there. A warm start that fails is tried again cold. */
  solve(point: PathPoint, region: ScaledRegion, objective: SeparableObjective, barrier: Barrier): boolean {
    const { weight, tolerance = 1e-3, shortStep = 1e-6 } = barrier;
    const wasWarm = point.isWarm;
    let product = this.start(point, region, weight);
    for (let steps = 0; steps < MOST_STEPS && product < Infinity; steps++) {
      const aim = Math.max(weight, CENTRING * product);
      this.newtonStep(point, region, objective, barrier, aim);
      const length = this.stepLength(point, region, aim);
      const { mean, error, longest } = this.advance(point, region, aim, length);
      product = mean;
      point.isWarm = length === 1 && aim === weight && error <= tolerance * weight;
      if (point.isWarm && (objective.isQuadratic || longest < shortStep)) return true;
    }
    point.isWarm = false;
    for (let j = 0; j < point.z.length; j++) if (!Number.isFinite(point.z[j])) point.z[j] = 0;
    return wasWarm && this.solve(point, region, objective, barrier);
  }

  /** Factors at the point itself. `respond` and `pullBack` need this after a solve. */
  linearise(point: PathPoint, region: ScaledRegion, objective: SeparableObjective, { elasticity }: Barrier): void {
    const { z, lowerDuals, upperDuals, compliance } = point;
    const { lower, upper } = region;
    objective.differentiate(z, this.slope, this.curvature);
    for (let j = 0; j < z.length; j++) {
      const stiffness = lowerDuals[j]! / (z[j]! - lower[j]!) + upperDuals[j]! / (upper[j]! - z[j]!);
      compliance[j] = upper[j]! - lower[j]! <= FIXED ? 0 : 1 / (this.curvature[j]! + stiffness + LEAST_CURVATURE);
    }
    this.form.factorNormal(region.coefficients, compliance, elasticity + LEAST_RIDGE, point.factor);
  }

  /**
   * Turns how far each entry would move alone into how far it moves under the constraints, in place. A change of slope
   * alone moves an entry by −compliance × the change, and a change of a limit by `limitResponse` × the change. It returns
   * by how much the constraints' prices add to each entry's slope, in an array that the next call overwrites.
   */
  respond({ compliance, factor }: PathPoint, { coefficients }: ScaledRegion, shift: Float64Array): Float64Array {
    const { form, tall, wide } = this;
    form.multiply(coefficients, shift, tall);
    form.factor.solve(factor, tall);
    form.multiplyTransposed(coefficients, tall, wide);
    for (let j = 0; j < shift.length; j++) shift[j]! -= compliance[j]! * wide[j]!;
    return wide;
  }

  /** The transpose of `respond`: turns a gradient by the entries into one by their shifts, in place. */
  pullBack({ compliance, factor }: PathPoint, { coefficients }: ScaledRegion, gradient: Float64Array): void {
    const { form, tall, wide } = this;
    for (let j = 0; j < gradient.length; j++) wide[j] = compliance[j]! * gradient[j]!;
    form.multiply(coefficients, wide, tall);
    form.factor.solve(factor, tall);
    form.multiplyTransposed(coefficients, tall, wide);
    for (let j = 0; j < gradient.length; j++) gradient[j]! -= wide[j]!;
  }

  /** Puts the point strictly within its limits, and gives its mean product of gap and dual. */
  private start(point: PathPoint, { coefficients, lower, upper }: ScaledRegion, weight: number): number {
    const { z, lowerDuals, upperDuals, isWarm } = point;
    if (!isWarm) {
      this.form.fillSlacks(coefficients, z);
      for (const part of [point.prices, lowerDuals, upperDuals]) part.fill(0);
    }
    const least = isWarm ? weight : Math.max(1, weight);
    const margin = isWarm ? WARM_MARGIN * Math.sqrt(weight) : 1;
    let [sum, count] = [0, 0];
    for (let j = 0; j < z.length; j++) {
      const low = lower[j]!;
      const high = upper[j]!;
      if (high - low <= FIXED) {
        z[j] = (low + high) / 2;
        lowerDuals[j] = upperDuals[j] = 0;
        continue;
      }
      const room = Math.min(margin, (high - low) / 4);
      const at = Math.min(Math.max(z[j]!, low + room), high - room);
      z[j] = at;
      lowerDuals[j] = low === -Infinity ? 0 : Math.max(lowerDuals[j]!, least / (at - low));
      upperDuals[j] = high === Infinity ? 0 : Math.max(upperDuals[j]!, least / (high - at));
      if (low > -Infinity) sum += lowerDuals[j]! * (at - low);
      if (high < Infinity) sum += upperDuals[j]! * (high - at);
      count += Number(low > -Infinity) + Number(high < Infinity);
    }
    return sum / (count || 1);
  }

  /** Leaves the step of the entries in `step`, and that of the prices in `tall`. */
  private newtonStep(
    point: PathPoint,
    region: ScaledRegion,
    objective: SeparableObjective,
    barrier: Barrier,
    aim: number,
  ): void {
    const { form, slope, step, wide, tall } = this;
    const { z, prices, compliance } = point;
    const { coefficients, lower, upper } = region;
    this.linearise(point, region, objective, barrier);
    form.multiplyTransposed(coefficients, prices, wide);
    for (let j = 0; j < z.length; j++) {
      const at = z[j]!;
      const force = wide[j]! - slope[j]! + aim / (at - lower[j]!) - aim / (upper[j]! - at);
      step[j] = compliance[j] === 0 ? 0 : compliance[j]! * force;
      wide[j] = at + step[j]!;
    }
    form.multiply(coefficients, wide, tall);
    for (let i = 0; i < tall.length; i++) tall[i] = -tall[i]! - barrier.elasticity * prices[i]!;
    form.factor.solve(point.factor, tall);
    form.multiplyTransposed(coefficients, tall, wide);
    for (let j = 0; j < z.length; j++) step[j]! += compliance[j]! * wide[j]!;
  }

  /** The share of the step that keeps every gap and every dual positive. */
  private stepLength({ z, lowerDuals, upperDuals }: PathPoint, { lower, upper }: ScaledRegion, aim: number): number {
    const { step } = this;
    let fall = TO_BOUNDARY;
    for (let j = 0; j < z.length; j++) {
      if (lowerDuals[j]! > 0) {
        const rise = step[j]! / (z[j]! - lower[j]!);
        const dualFall = 1 + rise - aim / ((z[j]! - lower[j]!) * lowerDuals[j]!);
        if (-rise > fall) fall = -rise;
        if (dualFall > fall) fall = dualFall;
      }
      if (upperDuals[j]! > 0) {
        const rise = -step[j]! / (upper[j]! - z[j]!);
        const dualFall = 1 + rise - aim / ((upper[j]! - z[j]!) * upperDuals[j]!);
        if (-rise > fall) fall = -rise;
        if (dualFall > fall) fall = dualFall;
      }
    }
    return TO_BOUNDARY / fall;
  }

  /** Takes the step. Gives the mean product of gap and dual, the farthest of them from the aim, and the longest move. */
  private advance(
    { z, lowerDuals, upperDuals, prices }: PathPoint,
    { lower, upper }: ScaledRegion,
    aim: number,
    length: number,
  ): { mean: number; error: number; longest: number } {
    const { step, tall } = this;
    let sum = 0;
    let count = 0;
    let error = 0;
    let longest = 0;
    for (let j = 0; j < z.length; j++) {
      const move = length * step[j]!;
      if (lowerDuals[j]! > 0) {
        const gap = z[j]! - lower[j]!;
        lowerDuals[j]! += (length * aim - lowerDuals[j]! * (length * gap + move)) / gap;
        const product = lowerDuals[j]! * (gap + move);
        sum += product;
        count++;
        if (Math.abs(product - aim) > error) error = Math.abs(product - aim);
      }
      if (upperDuals[j]! > 0) {
        const gap = upper[j]! - z[j]!;
        upperDuals[j]! += (length * aim - upperDuals[j]! * (length * gap - move)) / gap;
        const product = upperDuals[j]! * (gap - move);
        sum += product;
        count++;
        if (Math.abs(product - aim) > error) error = Math.abs(product - aim);
      }
      z[j]! += move;
      if (!(Math.abs(move) <= longest)) longest = Math.abs(move);
    }
    for (let i = 0; i < prices.length; i++) prices[i]! += length * tall[i]!;
    const isSound = longest < Infinity && length > 0;
    return isSound ? { mean: sum / (count || 1), error, longest } : { mean: Infinity, error: Infinity, longest };
  }
}

/** The share of a change in one of its limits by which an entry would move alone: near 1 where the limit binds. */
export function limitResponse(point: PathPoint, region: ScaledRegion, entry: number, side: "lower" | "upper"): number {
  const compliance = point.compliance[entry]!;
  if (compliance === 0) return 0.5;
  const dual = (side === "lower" ? point.lowerDuals : point.upperDuals)[entry]!;
  return (compliance * dual) / Math.abs(region[side][entry]! - point.z[entry]!);
}
