// Each variable's chance of being 1 under a cost c: the p within the limits that minimises
//   Σ c p + p log p + (1 − p) log(1 − p).
// Where no limit binds, that is the logistic function of −c.
import { CentralPath, PathPoint } from "../path/central-path.js";
import type { SeparableObjective } from "../path/objective.js";
import { isSameRegion, type Region } from "../path/region.js";
import { type ScaledRegion, StandardForm } from "../path/standard-form.js";
import { isSamePattern, type Presolved, presolve } from "./presolve.js";

/** The barrier keeps every chance about this far from 0 and 1, divided by its cost. */
const BARRIER = { weight: 1e-4, elasticity: 1e-8, tolerance: 0.1, shortStep: 3e-3 };

/** The negative entropy, plus a linear cost. */
class Entropy implements SeparableObjective {
  readonly isQuadratic = false;

  constructor(readonly linear: Float64Array) {}

  value(x: Float64Array): number {
    const part = (p: number): number => (p > 0 ? p * Math.log(p) : 0);
    return this.linear.reduce((sum, linear, j) => sum + linear * x[j]! + part(x[j]!) + part(1 - x[j]!), 0);
  }

  differentiate(x: Float64Array, slope: Float64Array, curvature: Float64Array): void {
    const { linear } = this;
    for (let j = 0; j < linear.length; j++) {
      const p = x[j]!;
      slope[j] = linear[j]! + Math.log(p / (1 - p));
      curvature[j] = 1 / (p * (1 - p));
    }
  }
}

/** The chances in one region. Each solve starts from the last. Arrays have an entry for every variable. */
export class Chances {
  readonly free: Int32Array;
  readonly values: Float64Array;
  private readonly point: PathPoint;
  private readonly region: ScaledRegion;

  /** Nothing where the limits plainly allow no plan. It shares the ordering and the scratch space of a `like` that suits. */
  static within(region: Region, like?: Chances): Chances | undefined {
    if (like && isSameRegion(like.stated, region)) return like.beside(region, like.presolved);
    const presolved = presolve(region);
    if (!presolved) return undefined;
    if (like && isSamePattern(like.presolved, presolved))
      return like.beside(region, {
        ...presolved,
        region: { ...presolved.region, matrix: like.presolved.region.matrix },
      });
    const form = new StandardForm([presolved.region], new Float64Array(presolved.free.length).fill(1));
    return new Chances(region, presolved, new CentralPath(form), new Entropy(new Float64Array(presolved.free.length)));
  }

  private constructor(
    private readonly stated: Region,
    private readonly presolved: Presolved,
    private readonly path: CentralPath,
    private readonly entropy: Entropy,
    private readonly shift: Float64Array = new Float64Array(path.form.width),
  ) {
    this.free = presolved.free;
    this.values = presolved.forced.slice();
    this.point = new PathPoint(path.form);
    this.region = path.form.scaled(presolved.region);
  }

  /** Writes `values`, and tells whether they are the optimum. */
  solve(cost: Float64Array): boolean {
    const { free, path, point, region, entropy, values } = this;
    if (free.length === 0) return true;
    for (let t = 0; t < free.length; t++) entropy.linear[t] = cost[free[t]!]!;
    const isSolved = path.solve(point, region, entropy, BARRIER);
    for (let t = 0; t < free.length; t++) values[free[t]!] = point.z[t]!;
    return isSolved;
  }

  /** By how much the chance of the free variable at this position would fall for a unit of its cost, but for the limits. */
  complianceAt(position: number): number {
    return this.point.compliance[position]!;
  }

  /** Turns a small rise of the cost into the fall of the chances that it brings, in place. */
  fall(change: Float64Array): void {
    const { free, shift, point } = this;
    for (let t = 0; t < free.length; t++) shift[t] = point.compliance[t]! * change[free[t]!]!;
    shift.fill(0, free.length);
    this.path.respond(point, this.region, shift);
    change.fill(0);
    for (let t = 0; t < free.length; t++) change[free[t]!] = shift[t]!;
  }

  private beside(region: Region, presolved: Presolved): Chances {
    return new Chances(region, presolved, this.path, this.entropy, this.shift);
  }
}
