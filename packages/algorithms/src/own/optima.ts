import {
  addScaled,
  type DistanceOracle,
  distanceBetween,
  dualNorm,
  type Face,
  LOOSE,
  optimumOf,
  type Region,
  Simplex,
  slackAt,
  TIE,
  tolerances,
  unitOf,
} from "@quantile-io/geometry/internal";
import { pointOf } from "../problem/problem.js";
import type { Run } from "../problem/run.js";

/** How each observation lies to a cost's optimum under its own limits. */
export interface Optima {
  /** Infinity where the region is empty or the cost unbounded. */
  readonly distances: Float64Array;
  /** The squared Euclidean distance to the point that gave `distances`. */
  readonly squares: Float64Array;
  /** The optimal face's rank beyond the equalities, and how many inequalities are tight on it. */
  readonly sizes: Int32Array;
  readonly counts: Int32Array;
  /** Closed. Filled only when asked for. */
  readonly faces: (Face | undefined)[];
}

/** Solves every observation's forward problem for one cost after another. */
export class ForwardSolver {
  private simplex: Simplex;
  private spent = 0;

  constructor(
    private readonly run: Run,
    private readonly oracle: DistanceOracle,
  ) {
    this.simplex = new Simplex(run.problem.reference);
  }

  /** Effort so far, in multiplications. */
  get work(): number {
    return this.spent + this.simplex.work + this.oracle.work;
  }

  /** `undefined` where the clock stopped it, which `mayStop` allows. With `certify`, optima are proved and faces kept. */
  async solveAll(vector: Float64Array, { certify = false, mayStop = false }): Promise<Optima | undefined> {
    const { problem, clock } = this.run;
    const count = problem.regions.length;
    const cost = unitOf(vector.subarray(0, problem.reference.width));
    const optima: Optima = {
      distances: new Float64Array(count).fill(Infinity),
      squares: new Float64Array(count).fill(Infinity),
      sizes: new Int32Array(count),
      counts: new Int32Array(count),
      faces: [],
    };
    this.simplex.setCost(cost);
    let paused = this.work;
    for (let k = 0; k < count; k++) {
      if (this.work - paused > 1e6) {
        paused = this.work;
        await clock.breathe();
        if (mayStop && clock.stopped) return undefined;
      }
      const region = problem.regions[k];
      if (!region) continue;
      const centre = pointOf(problem, k);
      const found = this.pivot(region, cost, certify) ?? (await this.askSolver(region, cost));
      const optimum = "support" in found ? await this.measure(region, found.support, centre) : found;
      if (!optimum.point) continue;
      optima.distances[k] = optimum.distance ?? distanceBetween(centre, optimum.point, problem.norm);
      optima.squares[k] = distanceBetween(centre, optimum.point, "2") ** 2;
      optima.sizes[k] = problem.dimension - optimum.dimension;
      optima.counts[k] = optimum.face.length;
      if (certify) optima.faces[k] = optimum.face;
    }
    return optima;
  }

  /** The last row's basis is still optimal for the cost, so only its broken limits need exchanges. */
  private pivot(region: Region, cost: Float64Array, certify: boolean): Found | undefined {
    const { simplex } = this;
    simplex.moveTo(region);
    const outcome = simplex.minimise();
    if (outcome === "unbounded") return certify ? undefined : NO_OPTIMUM;
    if (outcome === "stalled" || (certify && !this.isProved(region, cost))) {
      this.spent += simplex.work;
      this.simplex = new Simplex(region);
      this.simplex.setCost(cost);
      return undefined;
    }
    const { rows, weights, point } = simplex;
    let unique = true;
    for (let at = 0; at < rows.length; at++) unique &&= !simplex.isOpen(at) || weights[at]! > TIE;
    if (!unique) return { support: [...rows.filter((_, at) => simplex.isOpen(at) && weights[at]! > TIE)] };
    const face: number[] = [];
    for (let row = 0; row < region.inequalities; row++) {
      if (slackAt(region, row, point) <= tolerances.slack) face.push(row);
    }
    this.spent += 10 * region.inequalities + 200;
    return { point, face, dimension: 0 };
  }

  /** Whether the point is feasible and the cost a sum of tight rows, judged from the rows themselves. */
  private isProved(region: Region, cost: Float64Array): boolean {
    const { rows, weights, point } = this.simplex;
    const allowed = tolerances.slack + tolerances.noise * dualNorm(point, "2");
    for (let row = 0; row < region.limits.length; row++) {
      const slack = slackAt(region, row, point);
      if (!(slack >= -allowed) || (row >= region.inequalities && slack > allowed)) return false;
    }
    const rest = cost.slice();
    for (const [at, row] of rows.entries()) {
      if (row === LOOSE) continue;
      if (slackAt(region, row, point) > allowed || (row < region.inequalities && weights[at]! < -TIE)) return false;
      addScaled(rest, region.normals[row]!, -weights[at]!);
    }
    return dualNorm(rest, "1") <= TIE;
  }

  private async askSolver(region: Region, cost: Float64Array): Promise<Found> {
    this.spent += 5e6;
    const optimum = await optimumOf(region, cost, this.run.solver);
    return optimum ? { support: optimum.face } : NO_OPTIMUM;
  }

  private async measure(region: Region, support: Face, centre: Float64Array): Promise<Optimum> {
    const { oracle } = this;
    const face = await oracle.setFace(support).closure(region);
    // With no tight row, every decision would be optimal, and the cost would explain nothing.
    if (!face?.length) return NO_OPTIMUM;
    const { distance, point } = await oracle.setFace(face).measure(region, centre);
    return { point, distance, face, dimension: oracle.hull(region).dimension };
  }
}

interface Optimum {
  /** The optimal point nearest the observation. */
  readonly point?: Float64Array | undefined;
  readonly distance?: number;
  readonly face: Face;
  readonly dimension: number;
}

/** An optimum, or rows whose tightness picks out all optima. */
type Found = Optimum | { readonly support: Face };

const NO_OPTIMUM: Optimum = { face: [], dimension: 0 };
