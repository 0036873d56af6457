import { type Criterion, SolverError } from "@quantile-io/core";
import { type Face, Hull } from "@quantile-io/geometry/internal";
import { screen } from "../faces/screen.js";
import type { Problem } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { type Best, type Brief, compareBests, type Goal, radiusToBeat } from "./hunt.js";
import { type LaneInput, type LaneMemory, type LaneOutput, runLane } from "./lane.js";
import type { Branch } from "./proof.js";
import { Refutations } from "./refutations.js";
import { initialHardness } from "./support.js";

/** Work is counted in multiplications, of which a core does about half a billion a second. */
const FIRST_ROUND = 4e6;
const LONGEST_ROUND = 2.5e8;
/** A search that ends within this much work starts no threads. */
const WORK_BEFORE_THREADS = 4e8;

export interface Task {
  readonly goal: Goal;
  readonly criterion: Criterion;
  readonly radius: number;
  /** A face to beat. To shrink or tie, it must have its reach. */
  readonly start?: Best | undefined;
  /** Default: until it is proved, or the clock stops. */
  readonly work?: number;
  /** Whether a proof is known to be far out of reach, so that local search should have nearly all the work. */
  readonly hard?: boolean;
  /** Default: the run's. */
  readonly problem?: Problem;
  readonly onChange?: (standing: Standing) => void;
}

export interface Standing {
  readonly best: Best | undefined;
  /** No face within the radius has a larger value. Only growing lowers it below the screen's. */
  readonly bound: number;
  /** Whether nothing better exists. */
  readonly proved: boolean;
}

/**
 * Runs searches in rounds. Each lane gets a fixed amount of work, and all share what they learned when the round ends.
 * So the answer depends on the seed and the number of lanes, and not on which thread was faster.
 */
export class Rounds {
  /** On the calling thread, over all tasks. */
  work = 0;
  private round = 0;
  private lanes = 1;
  private threads: "waiting" | "running" | "failed" = "waiting";
  private hardness: Float32Array;

  constructor(private readonly run: Run) {
    this.hardness = initialHardness(run.problem);
  }

  async pursue(task: Task): Promise<Standing> {
    const until = this.work + (task.work ?? Infinity);
    let standing: Standing = { best: task.start, bound: Infinity, proved: false };
    let opening = task.goal.kind !== "tie" && task.goal.kind !== "find";
    // A much smaller radius is worth a new screen, though the proof then starts again.
    for (let rescreen = true; rescreen; opening = false) {
      const radius = radiusToBeat(task.goal, standing.best, task.radius);
      if (radius < 0) return { ...standing, proved: true };
      [standing, rescreen] = await this.pursueAt(task, radius, standing.best, opening, until);
    }
    return standing;
  }

  private async pursueAt(
    task: Task,
    radius: number,
    start: Best | undefined,
    first: boolean,
    until: number,
  ): Promise<[Standing, rescreen: boolean]> {
    const { run } = this;
    const { goal, criterion, problem = run.problem } = task;
    const brief: Brief = {
      problem,
      screen: screen(problem, radius, run.clock),
      criterion,
      goal,
    };
    this.work += (problem.points.length * Math.min(problem.sides.length, 4 * problem.reference.width)) / 4;
    const { candidates } = brief.screen;
    const refutations = new Refutations(brief.screen);
    const memories: LaneMemory[] = [];
    let best = start;
    let failure: string | undefined;
    let bound = criterion === "count" ? candidates.length : rankAtMost(problem, candidates);
    let [proofSize, branches]: [number, Branch[]] = [0, []];
    let [opening, certain, exhausted, idleRounds] = [first, true, false, 0];

    const proved = (): boolean =>
      goal.kind === "grow"
        ? (best?.value ?? 0) >= bound
        : bound < goal.size || (exhausted && certain) || (goal.kind === "find" && best !== undefined);
    const standing = (): Standing => ({ best, bound: Math.max(bound, best?.value ?? 0), proved: proved() });
    const adopt = (found: Best | undefined): void => {
      if (!found || (best && best.face.join() !== found.face.join() && compareBests(problem, goal, found, best) >= 0))
        return;
      if (best?.face.join() !== found.face.join()) idleRounds = 0;
      best = found;
      task.onChange?.(standing());
    };

    task.onChange?.(standing());
    for (
      let length = FIRST_ROUND;
      !proved() && !exhausted && this.work < until && !run.clock.stopped;
      opening = false
    ) {
      // Growing refutes the bound itself, then the next size down, so that the bound is good whenever time runs out.
      const wanted = goal.kind !== "grow" ? goal.size : best || opening ? bound : 1;
      if (wanted !== proofSize) [proofSize, branches] = [wanted, [{ chosen: [], free: candidates, tested: false }]];
      const lanes = opening ? 1 : this.lanesFor(length);
      const inputs = Array.from(
        { length: lanes },
        (_, lane): LaneInput => ({
          brief,
          best,
          bound: goal.kind === "grow" ? bound : goal.size,
          refutations: refutations.export("all"),
          memory: memories[lane] ?? { hardness: this.hardness },
          opening,
          branches: branches.filter((_, t) => (branches.length - 1 - t) % lanes === lane),
          proofSize,
          // A thread spends its first round on loading.
          work: lane > 0 && this.threads === "waiting" ? length / 16 : length,
          // A small problem is proved outright, sooner than any local search would end.
          proofShare: length === FIRST_ROUND ? 1 : proofShare(task, bound - (best?.value ?? 0), idleRounds),
          alone: lanes === 1,
          seed: [run.settings.seed, this.round++],
          deadline: Date.now() + 1000 * run.clock.remaining,
        }),
      );
      idleRounds++;
      const outputs = await this.runLanes(inputs, adopt);

      for (const [lane, output] of outputs.entries()) {
        adopt(output.best);
        refutations.import(output.refutations);
        memories[lane] = output.memory;
        certain &&= output.certain;
        failure ??= output.failure;
        run.spend(output.effort);
      }
      this.work += outputs[0]!.effort.work;
      this.hardness = outputs[0]!.memory.hardness;
      branches = outputs.flatMap((output) => output.branches).sort((a, b) => a.chosen.length - b.chosen.length);
      if (branches.length > 0) length = Math.min(2 * length, LONGEST_ROUND + 20 * problem.points.length);
      else if (goal.kind !== "grow" || !certain) exhausted = true;
      else if ((best?.value ?? 0) < proofSize) bound = proofSize - 1;
      task.onChange?.(standing());
      if (!exhausted && radiusToBeat(goal, best, radius) < 0.9 * radius) return [standing(), true];
    }
    if (exhausted && !proved()) {
      if (failure !== undefined) throw new SolverError(failure);
      this.warnOnce("A numerical doubt left some faces undecided, so this result is not proved best.");
    }
    return [standing(), false];
  }

  private lanesFor(length: number): number {
    const wanted = this.work >= WORK_BEFORE_THREADS && length >= LONGEST_ROUND / 4;
    if (wanted) this.lanes = this.run.settings.executor?.concurrency ?? 1;
    return wanted && this.threads !== "failed" ? this.lanes : 1;
  }

  /** Lane 0 runs here. A lane whose thread fails runs here too, so the round's result is the same. */
  private async runLanes(inputs: readonly LaneInput[], onBest: (best: Best) => void): Promise<LaneOutput[]> {
    const { settings, clock } = this.run;
    const { executor, solver } = settings;
    const sent = inputs.slice(1).map((input) =>
      executor!.run({ kind: "search", input }, { signal: clock.signal }).then(
        (output) => output as LaneOutput,
        (error: unknown) => (error instanceof Error ? error : new Error(String(error))),
      ),
    );
    const outputs = [await runLane(inputs[0]!, solver, clock.signal, onBest)];
    for (const [t, output] of (await Promise.all(sent)).entries()) {
      if (this.threads === "waiting") this.threads = "running";
      if (output instanceof Error) {
        this.threads = "failed";
        this.warnOnce(`A thread failed, so the search went on without threads: ${output.message}.`);
      }
      outputs.push(output instanceof Error ? await runLane(inputs[t + 1]!, solver, clock.signal) : output);
    }
    return outputs;
  }

  private warnOnce(warning: string): void {
    if (!this.run.warnings.includes(warning)) this.run.warnings.push(warning);
  }
}

/** The proof gets most of a round once local search has stalled near the bound, and little while it is far off. */
function proofShare({ goal, hard }: Task, gap: number, idleRounds: number): number {
  if (goal.kind === "tie" || goal.kind === "find") return 1;
  if (hard) return 0.05;
  if (goal.kind === "shrink") return idleRounds < 3 ? 0.2 : 0.5;
  if (gap > 6) return 0.1;
  return idleRounds < 2 ? 0.2 : 0.7;
}

/** Factoring takes cubic time that no clock can stop, so a large model gets a cruder bound. */
function rankAtMost({ dimension, reference }: Problem, rows: Face): number {
  return dimension > 400 ? Math.min(dimension, rows.length) : dimension - Hull.of(reference, rows).dimension;
}
