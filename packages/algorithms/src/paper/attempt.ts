import { SolverError } from "@quantile-io/core";
import type { Face } from "@quantile-io/geometry/internal";
import type { Outcome, Run } from "../problem/run.js";
import { conesOf } from "../result/verify.js";
import { Support, withGrace } from "./support.js";

/** `closed` is every row that is tight on the face, known once it has a quorum. */
type Verdict =
  | { readonly fits: true; readonly closed: Face; readonly supporters: readonly number[] }
  | { readonly fits: false; readonly closed?: Face };

/** A method's best face so far and its proved bound, both by the count of tight inequalities. */
export class Standing {
  best: Face = [];
  bound: number;
  /** Whether observations differ in their coefficients, so that a face has a cone for each. */
  readonly matricesVary: boolean;
  /** Whether a face with a quorum may still have no cost. */
  readonly restricted: boolean;

  constructor(
    readonly run: Run,
    readonly support: Support,
  ) {
    const { reference, regions } = run.problem;
    this.bound = reference.inequalities;
    this.matricesVary = regions.some((region) => region && region.normals !== reference.normals);
    this.restricted = this.matricesVary || run.settings.costLimits.length > 0;
  }

  get settled(): boolean {
    return this.best.length >= this.bound;
  }

  /** Lowers the bound, unless a doubt stands in the way. */
  prove(bound: number): void {
    if (this.support.doubted || bound >= this.bound) return;
    this.bound = bound;
    this.run.report({ upperBound: Math.max(bound, this.best.length) });
  }

  /** Keeps a face that a quorum supports, that has a cost, and that is the best so far. */
  async offer(face: Face): Promise<Verdict> {
    const { run, support, restricted } = this;
    const { verdict, supporters } = await support.count(face, { clock: withGrace(run.clock), all: restricted });
    if (verdict === "open") support.doubted = true;
    if (verdict !== "met") return { fits: false };
    const cones = await conesOf(run.problem, support.oracle, face, supporters);
    const closed = cones[0]!.face;
    if (restricted && !(await run.costs.meets(cones))) {
      // A bare quorum of these supporters has fewer cones, which might share a cost.
      if (cones.length > 1) support.doubted = true;
      return { fits: false, closed };
    }
    if (closed.length > this.best.length) {
      this.best = closed;
      run.report({ best: closed.length });
    }
    return { fits: true, closed, supporters };
  }
}

/** Runs a method. If the solver fails on the way, the best face so far stands. */
export function attempt(
  run: Run,
  radius: number,
  method: (standing: Standing) => Promise<Partial<Outcome> | undefined>,
): Promise<Outcome> {
  return run.withOracle(async (oracle) => {
    const standing = new Standing(run, new Support(run.problem, radius, oracle, run.solver));
    const more = await untilFailure(run, () => method(standing));
    const { best, bound, settled } = standing;
    return { face: best.length > 0 ? best : undefined, upperBound: bound, proved: settled, ...more };
  });
}

/** Records a solver's failure in the run, which throws it later if nothing was found. */
export async function untilFailure<T>(run: Run, work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof SolverError)) throw error;
    run.failure = error;
    return undefined;
  }
}
