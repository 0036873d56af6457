import { addDense, dot, type SparseVector, unitOf } from "@quantile-io/core/internal";
import { tolerances } from "../linear/tolerances.js";
import { freeAxes, type PolyhedralCone } from "./polyhedral-cone.js";

/** A cone's rays can grow exponentially with its inequalities, so the listing gives up beyond these. */
const MOST_RAYS = 5000;
const MOST_WORK = 3e8;

interface Ray {
  readonly vector: Float64Array;
  /** The inequalities that it lies on, in order. */
  readonly touched: number[];
}

/** A cone as sums of rays and lines, cut by one inequality at a time: the double description method of Motzkin and others (1953). */
export class ExtremeRays {
  lines: Float64Array[];
  private found: Ray[] = [];
  private readonly dimension: number;
  private cuts = 0;
  private work = 0;

  constructor(space: Pick<PolyhedralCone, "size" | "equalities">) {
    this.lines = freeAxes(space);
    this.dimension = this.lines.length;
  }

  get rays(): Float64Array[] {
    return this.found.map(({ vector }) => vector);
  }

  /** False where it gave up. */
  cut(inequality: SparseVector): boolean {
    const crossing = this.lines.map((line) => Math.abs(dot(inequality, line)));
    const steepest = crossing.reduce((best, rate, at) => (rate > crossing[best]! ? at : best), 0);
    if (crossing[steepest]! > tolerances.rank) this.halveLine(inequality, steepest);
    else this.splitRays(inequality);
    return this.found.length <= MOST_RAYS && this.work <= MOST_WORK;
  }

  /** The line becomes a ray, and everything else slides along it onto the inequality. */
  private halveLine(inequality: SparseVector, at: number): void {
    const line = this.lines.splice(at, 1)[0]!;
    const rate = dot(inequality, line);
    const slide = (vector: Float64Array): Float64Array => {
      addDense(vector, line, -dot(inequality, vector) / rate);
      return unitOf(vector);
    };
    this.lines = this.lines.map(slide);
    this.found = this.found.map(({ vector, touched }) => ({ vector: slide(vector), touched: [...touched, this.cuts] }));
    const touched = Array.from({ length: this.cuts++ }, (_, earlier) => earlier);
    this.found.push({ vector: line.map((value) => value * Math.sign(rate)), touched });
  }

  /** Rays beyond the inequality give way to the points at which the inequality meets their edges to the rays that stay. */
  private splitRays(inequality: SparseVector): void {
    const heights = this.found.map(({ vector }) => dot(inequality, vector));
    const below = [...heights.keys()].filter((at) => heights[at]! < -tolerances.rank);
    if (below.length === 0) return;
    const above = [...heights.keys()].filter((at) => heights[at]! > tolerances.rank);
    const added: Ray[] = [];
    for (const low of below) {
      const own = new Uint8Array(this.cuts);
      for (const index of this.found[low]!.touched) own[index] = 1;
      const shared = this.found.map(({ touched }) => touched.filter((index) => own[index]));
      const least = this.dimension - this.lines.length - 2;
      const near = [...shared.keys()].filter((at) => at !== low && shared[at]!.length >= least);
      this.work += shared.length * (least + 30) + near.length ** 2;
      if (this.work > MOST_WORK) return;
      for (const high of above) {
        const common = shared[high]!;
        if (common.length < least) continue;
        // Two rays span an edge unless a third lies on every inequality that they share.
        if (near.some((at) => at !== high && isSubset(common, shared[at]!))) continue;
        const vector = this.found[low]!.vector.map((value) => value * heights[high]!);
        addDense(vector, this.found[high]!.vector, -heights[low]!);
        added.push({ vector: unitOf(vector), touched: [...common, this.cuts] });
      }
    }
    for (const [at, height] of heights.entries()) {
      if (Math.abs(height) <= tolerances.rank) this.found[at]!.touched.push(this.cuts);
    }
    this.found = this.found.filter((_, at) => heights[at]! >= -tolerances.rank).concat(added);
    this.cuts++;
  }
}

/** Both lists are in order. */
function isSubset(part: readonly number[], whole: readonly number[]): boolean {
  let matched = 0;
  for (const member of whole) if (member === part[matched]) matched++;
  return matched === part.length;
}
