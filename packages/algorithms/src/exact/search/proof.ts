import { type Face, Hull } from "@quantile-io/geometry/internal";
import type { FaceTask } from "../faces/face-search.js";
import { doubts, type Incumbent } from "../faces/incumbent.js";
import type { NoGoods } from "../faces/no-goods.js";
import { type Branch, treeNoGoods } from "./tree.js";
import type { WorkerOutput } from "./worker.js";

/** A proof of this much work takes about half a minute. */
export const WORK_IN_SIGHT = 2e10;
/** Each value costs about as much as all the larger ones, so ruling out only every third saves a third of the work. */
const STRIDE = 3;

/**
 * The state of a proof between rounds: the value that it is ruling out, its open branches and its no-goods. To grow, it
 * rules out the bound itself and then ever smaller values, so that the bound is good whenever time runs out.
 */
export class Proof {
  readonly noGoods: NoGoods;
  size = 0;
  /** Of all workers. */
  work = 0;
  private branches: readonly Branch[] = [];
  /** No larger value is left to search. Unlike the bound, it falls after a doubt too. */
  private unsearched: number;

  constructor(
    private readonly task: FaceTask,
    private readonly incumbent: Incumbent,
  ) {
    this.noGoods = treeNoGoods(task.screen);
    const { candidates } = task.screen;
    const rank = task.criterion === "count" ? undefined : rankBound(task, candidates);
    incumbent.prove(rank?.bound ?? candidates.length);
    if (rank?.isHidden) incumbent.leaveUndecided(doubts.conditioning);
    this.unsearched = incumbent.bound;
  }

  /** Whether every better face has been looked for. */
  get isOver(): boolean {
    return this.incumbent.proved || this.unsearched < this.incumbent.target;
  }

  /** A guess at all the work that growing will take, where each value costs as much as all the larger ones. */
  get likelyWork(): number {
    return this.work * 2 ** (Math.min(this.size, this.unsearched) - this.incumbent.target);
  }

  /** The open branches, shared out. */
  split(workers: number, opening: boolean): Branch[][] {
    const size = this.nextSize(opening);
    if (size !== this.size) this.branches = [{ chosen: [], free: this.task.screen.candidates, tested: false }];
    this.size = size;
    const { branches } = this;
    return Array.from({ length: workers }, (_, worker) =>
      branches.filter((_, t) => (branches.length - 1 - t) % workers === worker),
    );
  }

  /** Takes in a round's results, once the incumbent has their faces. Says whether the tree was finished. */
  collect(outputs: readonly WorkerOutput[]): boolean {
    const { incumbent, size } = this;
    for (const { noGoods, doubt, proofWork } of outputs) {
      this.work += proofWork;
      this.noGoods.import(noGoods);
      if (doubt !== undefined) incumbent.leaveUndecided(doubt);
    }
    this.branches = outputs.flatMap(({ branches }) => branches).sort((a, b) => a.chosen.length - b.chosen.length);
    if (this.branches.length > 0 || incumbent.target > size) return this.branches.length === 0;
    this.unsearched = size - 1;
    incumbent.prove(size - 1);
    return true;
  }

  /** Where even the `opening` found no face, it first asks whether there is any. */
  private nextSize(opening: boolean): number {
    const { size, unsearched } = this;
    const { goal, best, target } = this.incumbent;
    if (goal.kind !== "grow" || !(best || opening)) return target;
    if (this.branches.length > 0 && size >= target) return size;
    return opening || this.likelyWork > WORK_IN_SIGHT ? unsearched : unsearched - ((unsearched - target) % STRIDE);
  }
}

/**
 * Factoring takes cubic time that no clock can stop, so a large model gets a cruder bound. So do many matrices, and
 * rows whose rank is in doubt. Where that rank may be larger than it seems, no test of a face could show it either.
 */
function rankBound(
  { problem: { dimension, reference, matricesVary } }: FaceTask,
  rows: Face,
): { bound: number; isHidden: boolean } {
  const hull = dimension > 400 || matricesVary ? undefined : Hull.of(reference, rows);
  const seen = dimension - (hull?.dimension ?? 0);
  const bound = hull && !hull.illConditioned ? seen : Math.min(dimension, rows.length);
  return { bound, isHidden: bound > seen };
}
