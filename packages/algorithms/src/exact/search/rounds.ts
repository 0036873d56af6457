import type { Criterion } from "@quantile-io/core";
import type { Problem } from "../../problem/problem.js";
import type { Run } from "../../problem/run.js";
import type { FaceTask } from "../faces/face-search.js";
import { type Goal, Incumbent, type Solution } from "../faces/incumbent.js";
import { screen } from "../faces/screen.js";
import { Proof, WORK_IN_SIGHT } from "./proof.js";
import type { WorkerInput, WorkerMemory } from "./worker.js";
import { Workers } from "./workers.js";

/** Work is counted in multiplications, of which a core does about half a billion a second. */
const FIRST_ROUND = 4e6;
const LONGEST_ROUND = 2.5e8;
/**
 * A worker whose branches end early gets no more until the round is over, so a shared proof has short rounds. But each
 * round reads all the no-goods again for every open branch, so they grow to this share of the proof so far.
 */
const SHARED_PROOF_ROUND = { least: 4e7, share: 1 / 40 };
/** Sending a round to a thread costs about a fifth of this. */
const SHORTEST_SHARED_ROUND = 1.5e7;
/** Threads start after this much work. Until then the engine compiles the search on the other core, and they would slow it. */
const WORK_BEFORE_THREADS = 1.5e9;
/** As shares of that: what a new thread does to compile the search, and what the calling thread does alone meanwhile. */
const WARM_UP = { own: 0.15, meanwhile: 0.5 };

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

/** One round: how many workers take part, the work of each, and how much of it may go to the proof. */
interface Plan extends Pick<WorkerInput, "opening" | "work" | "proofShare"> {
  readonly workers: number;
}

/**
 * Runs searches in rounds. Each worker gets a fixed amount of work, and all share what they learned when the round
 * ends. So the answer depends on the seed and the number of workers, and not on which thread was faster.
 */
export class Rounds {
  /** Of all workers, over all pursuits. */
  work = 0;
  /** The work at which threads join in, once they have been started. */
  private threadsJoin = Infinity;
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
      const finishedTree = await this.round(pursuit, stage, this.plan(pursuit, stage, length, until, opening));
      if (!finishedTree) length = Math.min(2 * length, LONGEST_ROUND + overheadOf(problem));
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

  /** A round of at most this length, which ends by the time that all the work reaches `until`. */
  private plan(pursuit: Pursuit, stage: Stage, length: number, until: number, opening: boolean): Plan {
    const { roundWork } = this.run.settings;
    const { count } = this.workers;
    if (roundWork) return { opening, workers: opening ? 1 : count, work: roundWork, proofShare: 1 };
    // A small problem is proved outright, sooner than any local search would end.
    if (length === FIRST_ROUND) return { opening, workers: 1, work: length, proofShare: 1 };
    const share = proofShare(pursuit, stage);
    const overhead = overheadOf(stage.task.problem);
    const joined = this.work >= this.threadsJoin;
    const workers = joined && length >= SHORTEST_SHARED_ROUND + overhead ? count : 1;
    const shared = Math.max(SHARED_PROOF_ROUND.least, SHARED_PROOF_ROUND.share * stage.proof.work);
    const longest = workers > 1 && share > 0.5 ? shared + overhead : Infinity;
    const left = Math.max(FIRST_ROUND, (until - this.work) / workers);
    return { opening, workers, work: Math.min(length, longest, left), proofShare: share };
  }

  /** Says whether the proof's tree was finished. */
  private async round(pursuit: Pursuit, stage: Stage, plan: Plan): Promise<boolean> {
    const { run, workers } = this;
    const { task, incumbent, proof, memories } = stage;
    const { opening, work, proofShare } = plan;
    const parts = proof.split(plan.workers, opening);
    const { goal, best, bound } = incumbent;
    const common = { task, goal, best, bound, opening, noGoods: proof.noGoods.export("all"), size: proof.size };
    const inputs = parts.map(
      (branches, worker): WorkerInput => ({
        ...common,
        branches,
        memory: memories[worker] ?? { failureRates: this.failureRates },
        work,
        proofShare,
        endsWithProof: parts.length === 1 || proofShare > 0.5,
        seed: [run.settings.seed, this.streams++],
        deadline: Date.now() + 1000 * run.clock.remaining,
      }),
    );

    this.startThreadsIfDue(inputs[0]!);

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
      this.work += effort.work;
    }
    this.failureRates = outputs[0]!.memory.failureRates;
    const finishedTree = proof.collect(outputs);
    pursuit.onChange?.(incumbent);
    return finishedTree;
  }

  /** Until they join, the rounds are those of one thread, so a search that ends sooner loses nothing to them. */
  private startThreadsIfDue(input: WorkerInput): void {
    const { workBeforeThreads: before = WORK_BEFORE_THREADS } = this.run.settings;
    if (this.threadsJoin < Infinity || this.work < before || input.work <= 2 * FIRST_ROUND) return;
    this.threadsJoin = this.work + WARM_UP.meanwhile * before;
    // Some of the job goes to local search, so that it is compiled too.
    const proofShare = Math.min(input.proofShare, 0.8);
    this.workers.warmUp({ ...input, opening: false, work: WARM_UP.own * before, proofShare });
  }
}

/** What a round costs before it does anything: each worker is sent every observation. */
const overheadOf = ({ points }: Problem): number => 20 * points.length;

/** The proof gets most of a round once local search has stalled and its end is in sight, and little while it is far off. */
function proofShare({ goal, hard }: Pursuit, { proof, incumbent, idleRounds }: Stage): number {
  if (goal.kind === "tie" || goal.kind === "find") return 1;
  if (hard) return 0.05;
  if (goal.kind === "shrink") return idleRounds < 3 ? 0.2 : 0.5;
  if (proof.likelyWork > 30 * WORK_IN_SIGHT) return 0.1;
  // The last tree either ends the proof or finds a better face, which is all that local search could do.
  const isInSight = proof.likelyWork <= WORK_IN_SIGHT || proof.size === incumbent.target;
  return idleRounds >= 2 && isInSight ? 0.95 : 0.5;
}
