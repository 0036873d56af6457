import type { Clock } from "@quantile-io/core/internal";
import { type Face, type Region, RegionProgram } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { mismatch } from "./subject.js";

/** The least and the most that one variable can be, with the points that reach them. */
export interface Extent {
  readonly low: number;
  readonly high: number;
  readonly points: readonly Float64Array[];
}

/** Finds how far a face reaches along each variable, with one warm LP for each matrix. */
export class Extents {
  private program: RegionProgram | undefined;
  private reference: Region | undefined;

  constructor(private readonly solver: Solver) {}

  /** Several regions of one matrix stand for their envelope, in which each limit may be any that one of them has. */
  setFace(regions: readonly Region[], face: Face): void {
    const first = regions[0]!;
    if (this.reference?.normals !== first.normals) {
      this.dispose();
      this.reference = first;
      this.program = new RegionProgram(this.solver, first, true);
    }
    this.program!.confineToEnvelope(regions, face);
  }

  /** `undefined` where the clock stopped it. */
  async along(column: number, clock: Clock): Promise<Extent | undefined> {
    const ends: number[] = [];
    const points: Float64Array[] = [];
    for (const sign of [1, -1]) {
      await clock.breathe();
      if (clock.stopped) return undefined;
      const cost = new Float64Array(this.reference!.width);
      cost[column] = sign;
      const answer = await this.program!.minimise(cost, clock);
      if (answer.status === "stopped") return undefined;
      if (answer.status === "infeasible") throw mismatch("its tight limits cannot all hold");
      ends.push(answer.status === "optimal" ? answer.point[column]! : -sign * Infinity);
      if (answer.status === "optimal") points.push(answer.point);
    }
    return { low: ends[0]!, high: ends[1]!, points };
  }

  dispose(): void {
    this.program?.dispose();
    this.program = this.reference = undefined;
  }
}
