import type { Clock, Random } from "@quantile-io/core/internal";
import { type Face, Relaxation } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { FaceSearch, type FaceTask } from "../faces/face-search.js";
import type { Incumbent } from "../faces/incumbent.js";
import { Support } from "../faces/support.js";
import { treeNoGoods } from "./tree.js";

/** One worker's search during one round, with what its heuristics share. They count ranks in the reference region. */
export class WorkerSearch extends FaceSearch {
  /** Counts for the branch and bound, which needs only its "no", and keeps its no-goods. */
  readonly pruner: Support;
  private readonly relaxation: Relaxation | undefined;

  constructor(
    task: FaceTask,
    incumbent: Incumbent,
    solver: Solver,
    failureRates: Float32Array | undefined,
    readonly clock: Clock,
    readonly random: Random,
  ) {
    super(task, incumbent, solver, failureRates);
    const { problem, screen } = task;
    const relaxes = problem.norm === "inf" && !problem.matricesVary && !problem.lpOnly;
    this.relaxation = relaxes ? Relaxation.of(problem.reference, screen.candidates) : undefined;
    const { radius, failureRates: rates } = this.support;
    this.pruner = new Support(problem, this.oracle, treeNoGoods(screen), radius, rates, this.relaxation);
  }

  override get work(): number {
    return super.work + this.pruner.work + this.pruner.noGoods.work + (this.relaxation?.work ?? 0);
  }

  /** Whether to go on, where `until` is a limit on `work`. Lets the event loop run. */
  async continues(until: number): Promise<boolean> {
    await this.clock.breathe();
    return this.work < until && this.support.radius >= 0 && !this.incumbent.proved && !this.clock.stopped;
  }

  /** A face's value before it is closed. */
  plainValue(face: Face): number {
    if (this.task.criterion === "count") return face.length;
    return this.problem.dimension - this.oracle.setFace(face).hull().dimension;
  }

  /** The candidates among a face's rows that each add 1 to its value. */
  essentials(face: Face): number[] {
    const rows = face.filter((row) => this.support.noGoods.isCandidate(row));
    if (this.task.criterion === "count") return rows;
    const { spanning } = this.oracle.setFace(rows).hull();
    return spanning.filter((row) => row < this.problem.reference.inequalities);
  }

  /** Offers any face that is large enough and that a quorum supports. Says whether it became the best. */
  async consider(face: Face): Promise<boolean> {
    const { support, incumbent, clock } = this;
    if (this.plainValue(face) < incumbent.target || !face.every((row) => support.noGoods.isCandidate(row)))
      return false;
    const count = await support.count(face, clock);
    return count.answer === "yes" && (await this.offer(face, clock, count)).taken === true;
  }
}
