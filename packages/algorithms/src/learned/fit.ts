// A fit by the learner: learn, and verify on every observation.

import { type Recency, SolverError } from "@quantile-io/core";
import { byName, Clock, seededRandom } from "@quantile-io/core/internal";
import type { Instance } from "@quantile-io/geometry/internal";
import { type Learned, learn, type Pilot } from "@quantile-io/learner/internal";
import { Dataset } from "../forward/dataset.js";
import { type ModelTask, taskOf } from "../forward/task.js";
import { groupsOf } from "../problem/clusters.js";
import { followTime } from "../problem/follow-time.js";
import type { Outcome, Run } from "../problem/run.js";
import { Bounds } from "./bounds.js";
import { statedCosts } from "./fields.js";
import { anyWeights, betterFirstWeights } from "./first-weights.js";
import { learningClock } from "./time-shares.js";
import { type Verified, Verifier } from "./verifier.js";

export { documentOf } from "./document.js";

export interface Result {
  readonly outcome: Outcome;
  readonly verified?: Verified;
}

/** With a tau given, the learner leaves this share of its time for meeting it. */
const FOR_TAU = 0.3;
/** With this share of the values missing, rounding seldom finds the vertex behind a row. */
const MANY_GAPS = 0.25;

/** Without a radius it chooses the quorum's, and `verified.evidence` has it. */
export async function learnAndVerify(run: Run, given: number | undefined): Promise<Result> {
  const { terms, relax, costLimits, seed, executor, clusterBy } = run.settings;
  const dataset = new Dataset(run.model, run.observations, { terms, relax });
  const groups = groupsOf(run.observations, clusterBy);
  const possible = groups
    .map((group) => group.filter((k) => run.problem.regions[k]))
    .filter(({ length }) => length > 0);
  const task = await taskOf(dataset, possible, {
    solver: run.solver,
    executor,
    costLimits,
    random: seededRandom(seed, 14),
  });
  const bounds = new Bounds(run, dataset, task?.lines ?? 0);
  const upperBound = task ? bounds.at(given ?? Infinity) : 0;
  if (!task || upperBound === 0) return { outcome: { upperBound: 0, proved: true } };
  run.report({ upperBound });

  const learned = await learnFrom(run, task, given !== undefined);
  run.report({ phase: "verify", step: undefined, explained: undefined });
  const verifier = new Verifier(run, task, groups, given);
  let verified = learned && (await ofLearned(verifier, learned));
  const first = !verified && anyWeights(task);
  if (first) verified = await verifier.unlearned(first);
  if (first && verified && learned)
    run.warnings.push("The learned cost failed its check, so this one only keeps to the limits near the rows.");
  if (!verified && task.backend.failure) throw new SolverError(task.backend.failure);
  run.spend({ solverCalls: task.backend.takeSent() });
  return verified
    ? { outcome: bounds.outcome(verified.evidence, given), verified }
    : { outcome: { upperBound: bounds.at(given ?? Infinity), proved: false } };
}

async function learnFrom(run: Run, task: ModelTask, hasTau: boolean): Promise<Learned<Instance> | undefined> {
  const { seed, theta, clusters, loss = "auto" } = run.settings;
  const whole = run.clock.share(1);
  const clockNow = (): Clock => learningClock(run, task, whole).share(hasTau ? 1 - FOR_TAU : 1);
  const isByTau = hasTau && loss === "auto";
  const learned = await learn(task, {
    design: run.design,
    clock: clockNow(),
    clockAfterPools: clockNow,
    seed,
    theta,
    clusters,
    loss: isByTau ? "quantile" : loss,
    mayBeRough: run.liesInside,
    reason: isByTau ? "The loss is quantile, since a tau was given." : undefined,
    start:
      hasManyGaps(task) && !run.liesInside
        ? async (counts, clock) => (await import("./smooth-start.js")).smoothStart(run, task, counts, clock)
        : undefined,
    followTime: (pilot) =>
      followTime(run, pilot.estimator, { ...pilot, earlier: (counts) => earlierCost(run, task, pilot, counts) }),
    onRound(explained) {
      run.spend({ facesTested: 1, solverCalls: task.backend.takeSent() });
      run.report({ explained });
    },
  });
  if (whole.ranOut) run.cutShort = true;
  return learned;
}

function hasManyGaps({ groups, forward }: ModelTask): boolean {
  const examples = groups.flat();
  const gaps = examples.reduce((sum, { record }) => sum + record.values.filter(Number.isNaN).length, 0);
  return gaps >= MANY_GAPS * examples.length * forward.size;
}

async function earlierCost<Forecast>(
  run: Run,
  task: ModelTask,
  pilot: Pilot<Forecast>,
  counts: Float64Array,
): Promise<Recency["earlier"]> {
  const weights = await pilot.weightsFor(counts);
  if (!weights) return undefined;
  const [stated] = await statedCosts(run, task, [weights], undefined, new Clock(pilot.clock.remaining));
  const { map } = task.costs;
  const listed = map.listed(stated!);
  return { cost: byName(map.names, listed), decision: stated!.decision };
}

/** What the learner found, verified. Where it has no quorum within a given tau, that is one more stage. */
async function ofLearned(verifier: Verifier, learned: Learned<Instance>): Promise<Verified | undefined> {
  const { run, task, given } = verifier;
  const { weights } = learned.mixture;
  const first = run.stopped && weights.length === 1 && (await betterFirstWeights(task, weights[0]!));
  const unlearned = first && (await verifier.unlearned(first));
  if (unlearned) {
    run.warnings.push(
      "There was too little time to learn, so this cost only favours the limits near the rows. Allow more with `timeLimit`.",
    );
    return unlearned;
  }
  const verified = await run.untilFailure(() => verifier.learned(learned));
  if (verified || given === undefined || !learned.loss.isCount) return verified;
  return (await import("./given-tau.js")).withinTau(verifier, learned, given);
}
