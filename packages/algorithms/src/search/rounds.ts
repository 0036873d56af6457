import type { Criterion } from "@quantile-io/core";
import type { FaceTask } from "../faces/face-search.js";
import { type Goal, Incumbent, type Solution } from "../faces/incumbent.js";
import { screen } from "../faces/screen.js";
import type { Problem } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { Proof } from "./proof.js";
import type { WorkerInput, WorkerMemory } from "./worker.js";
import { Workers } from "./workers.js";

/** Work is counted in multiplications, of which a core does about half a billion a second. */
const FIRST_ROUND = 4e6;
const LONGEST_ROUND = 2.5e8;
/** A proof of this much work takes about half a minute. */
const WORK_IN_SIGHT = 2e10;
/** A search that ends within this much work starts no threads. */
const WORK_BEFORE_THREADS = 4e8;

export interface Pursuit {
  readonly goal: Goal;
  readonly criterion: Criterion;
  readonly radius: number;
  /** A face to beat. To shrink or tie, it must have its radius. */
  readonly start?: Solution | undefined;
  /** Default: until it is proved, or the clock stops. */
  readonly work?: number;
  /** Whether a proof is known to be far off, so that local search should have nearly all the work. */
  readonly hard?: boolean;
  /** Default: the run's. */
  readonly problem?: Problem;
  readonly onChange?: (incumbent: Incumbent) => void;
}

/** A search at one screen. */
interface Stage {
  readonly task: FaceTask;
  readonly incumbent: Incumbent;
  readonly proof: Proof;
  readonly memories: WorkerMemory[];
  /** Rounds since the best face last changed. */
  idleRounds: number;
  /** The solver's first failure. */
  failure?: string | undefined;
}

/**
 * Runs searches in rounds. Each worker gets a fixed amount of work, and all share what they learned when the round
 * ends. So the answer depends on the seed and the number of workers, and not on which thread was faster.
 */
export class Rounds {
  /** On the calling thread, over all pursuits. */
  work = 0;
  private streams = 0;
  private failureRates: Float32Array | undefined;
  /** Its no-goods hold at the radius that it ended with, and at any smaller one. */
  private last: Stage | undefined;
  private readonly workers: Workers;

  constructor(private readonly run: Run) {
    this.workers = new Workers(run);
  }

  async pursue(pursuit: Pursuit): Promise<Incumbent> {
    const { run } = this;
    const { goal, problem = run.problem } = pursuit;
    const until = this.work + (pursuit.work ?? Infinity);
    const most = pursuit.criterion === "count" ? problem.reference.inequalities : problem.dimension;
    const incumbent = new Incumbent(problem, goal, most, pursuit.start);
    incumbent.onChange = () => pursuit.onChange?.(incumbent);
    const radius = (): number => incumbent.radiusToBeat(pursuit.radius);

    let opening = goal.kind === "grow" || goal.kind === "shrink";
    let stage: Stage | undefined;
    for (let length = FIRST_ROUND; radius() >= 0; opening = false) {
      // A much smaller radius is worth a new screen, though the proof then starts again.
      if (!stage || (!stage.proof.isOver && radius() < 0.9 * stage.task.screen.radius)) {
        [stage, length] = [this.stageAt(pursuit, incumbent, radius()), FIRST_ROUND];
      }
      if (stage.proof.isOver || this.work >= until || run.clock.stopped) break;
      const finishedTree = await this.round(pursuit, stage, length, opening);
      if (!finishedTree) length = Math.min(2 * length, LONGEST_ROUND + 20 * problem.points.length);
    }
    // Nothing is nearer than a distance of 0.
    if (radius() < 0) incumbent.prove(0);
    if (stage?.proof.isOver) run.explainDoubt(incumbent, stage.failure);
    return incumbent;
  }

  private stageAt(
    { criterion, problem = this.run.problem, onChange }: Pursuit,
    incumbent: Incumbent,
    radius: number,
  ): Stage {
    const task = { problem, screen: screen(problem, radius, this.run.clock), criterion };
    this.work += (problem.points.length * Math.min(problem.sides.length, 4 * problem.reference.width)) / 4;
    const proof = new Proof(task, incumbent);
    const { last } = this;
    if (last?.task.problem === problem && last.incumbent.radiusToBeat(last.task.screen.radius) >= radius) {
      proof.noGoods.inherit(last.proof.noGoods);
    }
    onChange?.(incumbent);
    this.last = { task, incumbent, proof, memories: [], idleRounds: 0 };
    return this.last;
  }

  /** Says whether the proof's tree was finished. */
  private async round(pursuit: Pursuit, stage: Stage, length: number, opening: boolean): Promise<boolean> {
    const { run, workers } = this;
    const { task, incumbent, proof, memories } = stage;
    const shared = !opening && this.work >= WORK_BEFORE_THREADS && length >= LONGEST_ROUND / 4;
    const hands = proof.deal(shared ? workers.count : 1, opening);
    const { goal, best, bound } = incumbent;
    const common = { task, goal, best, bound, opening, noGoods: proof.noGoods.export("all"), size: proof.size };
    const inputs = hands.map(
      (branches, worker): WorkerInput => ({
        ...common,
        branches,
        memory: memories[worker] ?? { failureRates: this.failureRates },
        // A thread spends its first round on loading.
        work: worker > 0 && workers.areCold ? length / 16 : length,
        // A small problem is proved outright, sooner than any local search would end.
        proofShare: length === FIRST_ROUND ? 1 : proofShare(pursuit, stage),
        alone: hands.length === 1,
        seed: [run.settings.seed, this.streams++],
        deadline: Date.now() + 1000 * run.clock.remaining,
      }),
    );

    stage.idleRounds++;
    const adopt = (found: Solution): void => {
      if (found.face.join() === incumbent.best?.face.join() && found.radius === incumbent.best.radius)
        incumbent.replace(found);
      else if (incumbent.improve(found)) stage.idleRounds = 0;
    };
    const outputs = await workers.runAll(inputs, adopt);
    for (const [worker, { best, memory, failure, effort }] of outputs.entries()) {
      if (best) adopt(best);
      memories[worker] = memory;
      stage.failure ??= failure;
      run.spend(effort);
    }
    this.work += outputs[0]!.effort.work;
    this.failureRates = outputs[0]!.memory.failureRates;
    const finishedTree = proof.collect(outputs);
    pursuit.onChange?.(incumbent);
    return finishedTree;
  }
}

/** The proof gets most of a round once local search has stalled and its end is in sight, and little while it is far off. */
function proofShare({ goal, hard }: Pursuit, { proof, idleRounds }: Stage): number {
  if (goal.kind === "tie" || goal.kind === "find") return 1;
  if (hard) return 0.05;
  if (goal.kind === "shrink") return idleRounds < 3 ? 0.2 : 0.5;
  if (proof.likelyWork > 30 * WORK_IN_SIGHT) return 0.1;
  return idleRounds < 2 || proof.likelyWork > WORK_IN_SIGHT ? 0.5 : 0.95;
}
