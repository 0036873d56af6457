// A fit by the learner: learn, verify on every observation, and state what was found.
import { type Cluster, clusterFit, type FittedObservation, type FoundFit, SolverError } from "@quantile-io/core";
import { seededRandom, significant } from "@quantile-io/core/internal";
import { addScaled, normalAlong, tolerances } from "@quantile-io/geometry/internal";
import { Clock } from "@quantile-io/solver/internal";
import { groupsOf } from "../problem/learner-options.js";
import type { Outcome, Run } from "../problem/run.js";
import { foundFit } from "../result/document.js";
import { assessQuality, VERDICT_SHARE } from "../result/quality/assess.js";
import type { Evidence } from "../result/verify.js";
import { type Assignment, assign } from "./assignment.js";
import { leastRadius, mostTight } from "./bounds.js";
import { Dataset } from "./dataset.js";
import { QUANTILE } from "./estimators.js";
import { decisionOf, noiseFields, statedCosts } from "./fields.js";
import { learnedByTau, ofSharedFace, tied } from "./given-tau.js";
import { type Learned, learn, type Sharing } from "./learn.js";
import { Learner } from "./learner.js";
import { alone } from "./mixture.js";
import { Noise } from "./noise.js";
import { evidenceOf, Optima, sharedBy } from "./optima.js";
import { pullOfNearLimits } from "./rounding.js";
import { type Setup, setUp } from "./setup.js";
import { tuning } from "./tuning.js";

/** Weights that were measured on every observation, and have a quorum. */
interface Verified {
  readonly setup: Setup;
  readonly learner: Learner | undefined;
  readonly learned: Learned;
  readonly assignment: Assignment;
  readonly evidence: Evidence;
}

export interface Result {
  readonly outcome: Outcome;
  readonly verified?: Verified;
}

/** Without a radius it chooses the quorum's, and `verified.evidence` has it. */
export async function learnAndVerify(run: Run, given: number | undefined): Promise<Result> {
  const { problem, settings } = run;
  const { terms, relax, costLimits, seed, executor, theta, clusters } = settings;
  const dataset = new Dataset(run.model, run.observations, { terms, relax });
  const groups = groupsOf(run.observations, settings.clusterBy);
  const possible = groups.map((group) => group.filter((k) => problem.regions[k])).filter(({ length }) => length > 0);
  const setup = await setUp(dataset, possible, {
    solver: run.solver,
    executor,
    costLimits,
    random: seededRandom(seed, 14),
  });
  const bounds = new Bounds(run, dataset, setup?.lines ?? 0);
  const upperBound = setup ? bounds.at(given ?? Infinity) : 0;
  if (!setup || upperBound === 0) return { outcome: { upperBound: 0, proved: true } };
  run.report({ upperBound });

  const within = sharing(run, setup);
  const onRound = (): void => {
    run.spend({ facesTested: 1, solverCalls: setup.backend.takeSent() });
    run.report();
  };
  const learner = await within(0.5, (clock) => Learner.open({ ...setup, onRound }, clock));
  const loss = given !== undefined && (settings.loss ?? "auto") === "auto" ? "quantile" : (settings.loss ?? "auto");
  const plan = { loss, clusters, theta, seed, executor, within };
  const learned = learner && (await within(given === undefined ? 1 : 0.7, () => learn(learner, plan)));

  run.report({ phase: "verify", step: undefined });
  const optima = new Optima(run, dataset, setup.backend, learner?.noise);
  const verify = async (candidate: Learned, by: Learner | undefined): Promise<Verified | undefined> => {
    const assignment = await assign(optima, groups, by, candidate, verifyingClock(run, dataset));
    const cost = dataset.cost(
      dataset.map.termsOf(dataset.map.average(run.observations)),
      candidate.mixture.weights[0]!,
    );
    if (assignment.measured.some(({ status }) => status === "unbounded")) return undefined;
    const evidence = evidenceOf(
      run,
      assignment.measured,
      optima.framed(cost),
      given,
      (k) => assignment.clusters[k] === 0,
    );
    return evidence && { setup, learner: by, learned: candidate, assignment, evidence };
  };
  let verified = learned && (await run.untilFailure(() => verify(learned, learner)));
  if (learner && learned && given !== undefined && loss === "quantile") {
    const isSingle = learned.mixture.weights.length === 1 && optima.hasFaces;
    let { mixture } = learned;
    for (const remedy of isSingle ? [learnedByTau, tied, ofSharedFace] : [learnedByTau]) {
      if (verified || run.stopped) break;
      mixture = await within(0.5, (clock) => remedy({ run, learner, optima, radius: given }, mixture, clock));
      verified = await verify({ ...learned, mixture, unseen: [] }, learner);
    }
  }
  const fallback = !verified && anyWeights(setup);
  if (fallback) verified = await verify({ criterion: QUANTILE, mixture: alone(fallback), unseen: [] }, undefined);
  if (verified && fallback && learned)
    run.warnings.push("The learned cost failed its check, so this one only keeps to the limits near the rows.");
  if (!verified && setup.backend.failure) throw new SolverError(setup.backend.failure);
  run.spend({ solverCalls: setup.backend.takeSent() });
  return verified
    ? { outcome: bounds.outcome(verified.evidence, given), verified }
    : { outcome: { upperBound, proved: false } };
}

/** What can be proved row by row. With integers or a cost that varies, faces mean nothing, and nothing is. */
class Bounds {
  private readonly hasFaces: boolean;
  private readonly size: number;

  constructor(
    private readonly run: Run,
    dataset: Dataset,
    lines: number,
  ) {
    this.hasFaces = dataset.map.isPlain && !dataset.isInteger;
    this.size = run.problem.dimension - (this.hasFaces ? lines : 0);
  }

  at(radius: number): number {
    if (!this.hasFaces) return this.size;
    return Math.min(mostTight(this.run.problem, radius), this.run.settings.criterion === "rank" ? this.size : Infinity);
  }

  outcome({ size, radius, own = [] }: Evidence, given: number | undefined): Outcome {
    const { problem, settings } = this.run;
    if (!this.hasFaces) return { upperBound: this.size, proved: false, unprovable: true };
    if (given !== undefined) return { upperBound: this.at(given), proved: false };
    const byRank = settings.criterion === "rank";
    const reached = byRank ? size : own.reduce((least, face) => Math.min(least, face?.length ?? least), Infinity);
    const upperBound = this.at(byRank ? Infinity : radius);
    const radiusLowerBound = Math.min(radius, leastRadius(problem, Math.min(this.size, reached)));
    return {
      upperBound,
      radiusLowerBound,
      proved: reached >= upperBound && radius <= radiusLowerBound + 10 * tolerances.slack,
    };
  }
}

/** Shares out the time that is left once enough is set aside to verify every row and give a verdict. */
function sharing(run: Run, { dataset, backend }: Setup): Sharing {
  const { clock, problem } = run;
  const solves = dataset.map.varies ? problem.regions.length : new Set(problem.regions).size;
  const verifying = (): number =>
    dataset.isInteger ? backend.secondsFor(solves, "integer") : 2 * backend.secondsFor(solves, "linear");
  let end = Infinity;
  return async (share, step) => {
    const outer = end;
    const left =
      Math.min(outer, (1 - 2 * VERDICT_SHARE) * clock.limit - Math.min(verifying(), 0.7 * clock.limit)) - clock.seconds;
    const own = clock.share(left === Infinity ? 1 : (share * Math.max(0, left)) / clock.remaining || 0);
    end = own.limit;
    try {
      return await step(own);
    } finally {
      if (own.stopped) run.cutShort = true;
      end = outer;
    }
  };
}

/** Linear programs end soon, and are all solved. An integer program may never end, so it gets a little past the limit. */
function verifyingClock({ clock }: Run, { isInteger }: Dataset): Clock {
  return isInteger ? new Clock(clock.signal?.aborted ? 1 : clock.remaining + 0.05 * clock.limit + 0.5) : new Clock();
}

/** Weights that need no solve: any within the limits, or else those nearest a sum of the limits' normals. */
function anyWeights({ dataset, groups, limits }: Setup): Float64Array | undefined {
  if (limits.isLimited) return limits.inside.some((value) => value !== 0) ? limits.inside : undefined;
  const { instance, values, terms } = groups[0]![0]!;
  const errors = dataset.sizes.map((size, j) => size * (1 + Math.sin(j) / 4));
  const pull = pullOfNearLimits(
    instance,
    values.map((value) => value || 0),
    errors,
  );
  if (!dataset.map.isPlain) {
    const weights = new Float64Array(dataset.map.names.length);
    addScaled(weights, dataset.gradient(terms, normalAlong(pull)), 1);
    return weights.some((value) => value !== 0) ? weights : undefined;
  }
  const factors = dataset.cost(
    terms,
    pull.map(() => 1),
  );
  return pull.map((value, j) => value / factors[j]!);
}

/** The fit for what `learnAndVerify` found. */
export async function learnedFit(
  run: Run,
  outcome: Outcome,
  verified: Verified,
  given: number | undefined,
): Promise<FoundFit> {
  const { stopped, settings, problem } = run;
  const { setup, learner, learned, assignment, evidence } = verified;
  const { dataset } = setup;
  const timedOut = assignment.measured.filter(({ status }) => status === "stopped").length;
  if (timedOut > 0)
    run.warnings.push(
      `Time ran out before ${timedOut} of the rows were solved. They count as unsupported; allow more with \`timeLimit\`.`,
    );
  if (setup.backend.doubt) run.warnings.push(setup.backend.doubt);

  const costs = await statedCosts(run, setup, learner, learned, verifyingClock(run, dataset));
  const { cost, decision, ...more } = costs[0]!;
  const isOneFace = evidence.own && costs.length === 1 && evidence.size < problem.dimension;
  const base = await foundFit(
    run,
    outcome,
    evidence,
    stopped ?? (timedOut > 0 ? "time-limit" : undefined),
    isOneFace ? undefined : { cost, decision },
  );
  const observations = base.observations.map((observation, k): FittedObservation => {
    if (!learner) return observation;
    const { deviation } = assignment.measured[k]!;
    const explained = given === undefined ? Noise.explains(deviation, dataset.units.length) : observation.inlier;
    return { ...observation, explained, deviation: deviation < Infinity ? Number(deviation.toPrecision(4)) : null };
  });
  const { formatVersion, status, model, observations: _, ...rest } = base;
  const fields = {
    ...rest,
    ...more,
    ...noiseFields(dataset, learner?.noise ?? Noise.uniform(dataset.sizes, tuning.firstNoise, 0), learned),
    ...(settings.terms && { terms: settings.terms }),
    ...(dataset.isInteger && { integer: true }),
  };
  const whole = { formatVersion, status, ...fields, model, observations };
  const parted = settings.clusters === undefined ? whole : withClusters(run, whole, costs, verified);

  run.report({ step: "verdict" });
  const varies = problem.varies || dataset.map.varies;
  const unseen = learned.unseen.map(({ pool, x }) => ({
    position: pool.example.position,
    decision: x ? decisionOf(dataset, x) : null,
  }));
  const judging = { solver: settings.solver, seed: settings.seed, clock: run.clock };
  const quality = await assessQuality(parted, { ...judging, unseen: varies ? unseen : undefined });
  const judged: Cluster[] = [];
  for (const [c, cluster] of parted.clusters?.entries() ?? []) {
    const members = new Map(
      [...parted.observations.keys()].filter((k) => parted.observations[k]!.cluster === c).map((k, at) => [k, at]),
    );
    const own = unseen.flatMap(({ position, decision }) =>
      varies && members.has(position) ? { position: members.get(position)!, decision } : [],
    );
    const isWhole = parted.clusters!.length === 1 || members.size === 0;
    judged.push({
      ...cluster,
      quality: isWhole
        ? quality
        : await assessQuality(clusterFit(parted, c), { ...judging, unseen: own.length >= 10 ? own : undefined }),
    });
  }
  const { formatVersion: _version, status: _status, ...others } = parted;
  return { formatVersion, status, quality, ...others, ...(parted.clusters && { clusters: judged }) };
}

/** Adds the clusters, and each row's. A group that no cost explains belongs to none, unless tastes vary by the logit loss. */
function withClusters(
  run: Run,
  fit: FoundFit,
  costs: Awaited<ReturnType<typeof statedCosts>>,
  { assignment, learned, evidence }: Verified,
): FoundFit {
  const { clusterBy } = run.settings;
  const clusterOf = new Array<number | null>(fit.observations.length).fill(null);
  const counts = costs.map(() => 0);
  for (const group of groupsOf(run.observations, clusterBy)) {
    const belongs = (k: number): boolean => fit.observations[k]!.explained ?? true;
    if (!group.some(learned.criterion.loss === "logit" ? (k) => fit.observations[k]!.distance !== null : belongs))
      continue;
    const cluster = assignment.clusters[group[0]!]!;
    counts[cluster]!++;
    for (const k of group) clusterOf[k] = cluster;
  }
  const total = counts.reduce((sum, count) => sum + count, 0) || 1;
  const clusters = costs.map((cost, c): Cluster => {
    const tight = sharedBy(evidence.own?.filter((_, k) => assignment.clusters[k] === c) ?? []).map(
      (row) => run.problem.sides[row]!,
    );
    return { share: significant(counts[c]! / total), ...cost, tight };
  });
  const { model, observations, ...rest } = fit;
  return {
    ...rest,
    clusters,
    ...(clusterBy !== undefined && { clusterBy }),
    model,
    observations: observations.map((row, k) => ({ ...row, cluster: clusterOf[k]! })),
  };
}
