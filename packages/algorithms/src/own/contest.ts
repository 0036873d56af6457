import { isTrivial, tolerances } from "@quantile-io/geometry/internal";
import { quorumRadius } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { isInlier } from "../result/verify.js";
import type { ForwardSolver, Optima } from "./optima.js";
import type { Testimony } from "./testimony.js";

/** A cost that was solved under every observation's limits. */
export interface Trial {
  readonly vector: Float64Array;
  readonly optima: Optima;
  /** The least at which a quorum supports it. */
  readonly radius: number;
  /** The criterion's value; 0 where no quorum supports it. */
  readonly reached: number;
  /** About how many witnesses it fails to explain. */
  readonly misfit: number;
}

/** The most by which a cost that explains more rows may exceed the smallest radius found, as a share of it. */
const MOST_LEEWAY = 0.2;

/** Tries costs, and keeps those that may yet be the answer. */
export class Contest {
  private trials: Trial[] = [];
  /** A few rows that fit by chance lower a quantile of K distances by some parts in K, and such a gain means nothing. */
  private readonly leeway: number;

  constructor(
    private readonly run: Run,
    private readonly forward: ForwardSolver,
    private readonly testimony: Testimony,
    /** The radius that the caller set. */
    private readonly given: number | undefined,
  ) {
    this.leeway = Math.min(MOST_LEEWAY, 20 / run.problem.regions.length);
  }

  /** The trial with the smallest radius. */
  get nearest(): Trial | undefined {
    return this.trials.reduce<Trial | undefined>((a, b) => (a && a.radius <= b.radius ? a : b), undefined);
  }

  /** Of the trials that are as good as any by the criterion and the radius, the one that explains the most rows. */
  get best(): Trial | undefined {
    const contenders = this.trials.filter((trial) => this.contends(trial));
    return contenders.reduce<Trial | undefined>((a, b) => (a && a.misfit <= b.misfit ? a : b), undefined);
  }

  /** Call when the witnesses' weights have changed. */
  rescore(): void {
    this.trials = this.trials.map((trial) => ({ ...trial, misfit: this.testimony.totalMisfit(trial.optima.squares) }));
  }

  contends({ reached, radius }: Trial): boolean {
    if (reached === 0) return false;
    if (this.given !== undefined) return this.trials.every((other) => other.reached <= reached);
    const size = (trial: Trial): number => (this.run.settings.criterion === "rank" ? trial.reached : 1);
    const own = this.run.settings.criterion === "rank" ? reached : 1;
    const allowed = (other: Trial): number => other.radius * (1 + this.leeway) + tolerances.distance;
    return this.trials.every((other) => size(other) < own || (size(other) === own && radius <= allowed(other)));
  }

  /** `undefined` where the cost is trivial, or time ran out. The first trial always finishes, to have an answer. */
  async enter(vector: Float64Array | undefined): Promise<Trial | undefined> {
    const { run, testimony } = this;
    const { problem } = run;
    const mayStop = this.trials.length > 0;
    if (!vector || isTrivial(problem.reference, vector) || (mayStop && run.clock.stopped)) return undefined;
    const optima = await this.forward.solveAll(vector, { mayStop });
    if (!optima) return undefined;
    const radius = quorumRadius(problem, optima.distances);
    const values = run.settings.criterion === "rank" ? optima.sizes : optima.counts;
    const inliers = values.filter((_, k) => isInlier(problem, k, optima.distances[k]!, this.given ?? radius));
    const supported = inliers.length >= problem.quorum && radius < Infinity;
    const reached = supported ? inliers.reduce((least, value) => Math.min(least, value)) : 0;
    const misfit = testimony.totalMisfit(optima.squares);
    const trial = { vector, optima, radius, reached, misfit };

    const beats = (a: Trial, b: Trial): boolean =>
      a.reached >= b.reached && a.radius <= b.radius && a.misfit <= b.misfit;
    if (!this.trials.some((other) => beats(other, trial))) {
      this.trials = [...this.trials.filter((other) => !beats(trial, other)), trial];
    }
    const { best } = this;
    run.spend({ facesTested: 1 });
    run.report(
      best && { best: best.reached, ...(this.given === undefined && { tau: best.radius * problem.frame.unit }) },
    );
    return trial;
  }
}
