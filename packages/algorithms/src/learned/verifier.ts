import type { Instance } from "@quantile-io/geometry/internal";
import type { Learned } from "@quantile-io/learner/internal";
import type { Evidence } from "../document/verify.js";
import type { ModelTask } from "../forward/task.js";
import type { Run } from "../problem/run.js";
import { type Assignment, assign } from "./assignment.js";
import { evidenceOf } from "./evidence.js";
import { Optima } from "./optima.js";
import { verifyingClock } from "./time-shares.js";

/** Weights that were measured on every observation, and have a quorum. */
export interface Verified {
  readonly task: ModelTask;
  /** Absent where the weights were not learned. */
  readonly learned: Learned<Instance> | undefined;
  /** By cluster, in the learner's order. */
  readonly weights: readonly Float64Array[];
  readonly assignment: Assignment;
  readonly evidence: Evidence;
}

/** Solves every observation for some weights. It gives `undefined` where one is unbounded, or there is no quorum. */
export class Verifier {
  /** `given` is the radius that the user asked for. */
  constructor(
    readonly run: Run,
    readonly task: ModelTask,
    private readonly groups: readonly (readonly number[])[],
    readonly given: number | undefined,
  ) {}

  learned(learned: Learned<Instance>): Promise<Verified | undefined> {
    return this.verify(learned.mixture.weights, learned);
  }

  unlearned(weights: Float64Array): Promise<Verified | undefined> {
    return this.verify([weights], undefined);
  }

  private async verify(
    weights: readonly Float64Array[],
    learned: Learned<Instance> | undefined,
  ): Promise<Verified | undefined> {
    const { run, task, groups, given } = this;
    const { dataset, backend, costs } = task;
    const optima = new Optima(run, dataset, backend, learned?.noise);
    const assignment = await assign(optima, groups, weights, learned, verifyingClock(run, dataset));
    const { measured, clusters, order } = assignment;
    if (measured.some(({ status }) => status === "unbounded")) return undefined;
    const cost = optima.framed(costs.of(dataset.average, weights[order[0]!]!));
    const evidence = evidenceOf(run, measured, cost, given, (k) => clusters[k] === 0);
    return evidence && { task, learned, weights, assignment, evidence };
  }
}
