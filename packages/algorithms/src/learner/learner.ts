// The learner's loop (docs/learner.md):
//   1. Round each row to a vertex, estimate the noise, and pool the alternatives around each.
//   2. Estimate weights from the pools alone.
//   3. Solve the rows with those weights, and with shaken ones, and add the answers to the pools.
//   4. Repeat 2 and 3 until the pools hold no surprises, and keep the weights whose real optima fit best.
//   5. Move to the mean of the posterior around them.
import type { Clock, Random } from "@quantile-io/core/internal";
import { Alternatives, type Check } from "./alternatives.js";
import type { Backend } from "./backend.js";
import type { Dataset, Example } from "./dataset.js";
import { type Criterion, QUANTILE, type Task } from "./estimators.js";
import { Account, alone, type Mixture, refit } from "./mixture.js";
import { optimaOf, totalDistance } from "./nearness.js";
import { Noise } from "./noise.js";
import { type Effort, perturbedWeights } from "./perturbed.js";
import type { Pool } from "./pool.js";
import { Chain } from "./posterior.js";
import { estimateNoise, seed } from "./seeding.js";
import { type Matcher, tableOf } from "./table.js";
import { tuning } from "./tuning.js";
import {
  coordinatesOf,
  shaken,
  type WeightLimits,
  type WeightSpace,
  weightSpace,
  weightsAt,
  withinLimits,
  withStandardRidge,
} from "./weight-space.js";

export interface LearnerInput {
  readonly dataset: Dataset;
  readonly backend: Backend;
  readonly limits: WeightLimits;
  readonly random: Random;
  /** The examples to learn from. Those of one list have one decision maker. */
  readonly groups: readonly (readonly Example[])[];
  /** Where it is known already. */
  readonly noise?: Noise | undefined;
  /** Told the share of the examples that the best weights so far explain. */
  readonly onRound?: (explained: number) => void;
}

/** When to end the rounds early. */
export interface Ending {
  readonly rounds?: number;
  /** They end once the pools hold no surprises, and still less than this share of the rows is explained. */
  readonly quorum?: number | undefined;
}

/** With no more than this share of surprises, the pools stand in well for the backend. */
const FEW_SURPRISES = 0.03;

/** With this share of the values missing, rounding seldom finds the vertex behind a row. */
const MANY_GAPS = 0.25;

/** Of so many rows, weights that explain no more than this share have found nothing. */
const SCATTERED = { judges: 30, explained: 0.1 };
const EFFORT = { gaps: { steps: 300, batch: 20, rows: 6000 }, scattered: { steps: 100, batch: 4, rows: 100 } };

export class Learner {
  /** In place of the noise, what decides how well an alternative explains its row. */
  matcher: Matcher | undefined;
  private readonly groupOf: ReadonlyMap<Pool, number>;
  private whitened: { readonly space: WeightSpace; readonly alternatives: number; readonly rays: number } | undefined;

  private constructor(
    readonly input: LearnerInput,
    readonly groups: readonly (readonly Pool[])[],
    readonly alternatives: Alternatives,
    public noise: Noise,
  ) {
    this.groupOf = new Map(groups.flatMap((pools, g) => pools.map((pool) => [pool, g] as const)));
  }

  /** Step 1. `undefined` where the clock stopped it before any example had a feasible decision. */
  static async open(input: LearnerInput, clock: Clock): Promise<Learner | undefined> {
    const { dataset, backend, random } = input;
    const { pools, noise } = await seed(
      { dataset, backend, clock: clock.share(0.6) },
      input.groups.flat(),
      input.noise,
    );
    if (pools.length === 0) return undefined;
    const poolOf = new Map(pools.map((pool) => [pool.example, pool]));
    const groups = input.groups
      .map((examples) => examples.flatMap((example) => poolOf.get(example) ?? []))
      .filter(({ length }) => length > 0);
    const learner = new Learner(input, groups, new Alternatives(dataset, groups.flat(), backend, random), noise);
    await learner.alternatives.explore(noise, clock);
    learner.updateNoise();
    return learner;
  }

  /** The pools as they stand. */
  task(criterion: Criterion): Task {
    const table = tableOf(this.groups, this.matcher);
    const rays = this.alternatives.rays.gradients;
    const { whitened } = this;
    const alternatives = table.matches.length;
    const isCheap = this.input.limits.scales.length <= tuning.mostWhitened / 3;
    if (!whitened || isCheap || rays.length > whitened.rays || alternatives > 1.3 * whitened.alternatives) {
      this.whitened = { space: weightSpace(table, this.input.limits, rays), alternatives, rays: rays.length };
    }
    const space = criterion.loss === "logit" ? withStandardRidge(this.whitened!.space) : this.whitened!.space;
    return { ...criterion, table, space, counts: new Float64Array(this.groups.length).fill(1) };
  }

  /** Steps 3 and 4. Where no weights were found to have an optimum in every row, it gives the last. */
  async refine(
    criterion: Criterion,
    start: Mixture,
    clock: Clock,
    { rounds = tuning.rounds.most, quorum = 0 }: Ending = {},
  ): Promise<Mixture> {
    const { alternatives } = this;
    const isSharp = criterion.loss === "quantile";
    let best: Mixture | undefined;
    let candidate = start;
    let task = this.task(criterion);
    const lossOf = (mixture: Mixture): number => new Account(task, mixture).loss;
    for (let round = 0, stale = 0; round < rounds && stale < tuning.rounds.patience && !clock.stopped; round++) {
      for (let step = 0; step < 5 && alternatives.improve(this.weightsOf(task, candidate)) > FEW_SURPRISES; step++) {
        task = this.task(criterion);
        candidate = await refit(task, candidate, clock, { afresh: step % 2 === 0 && candidate.weights.length === 1 });
      }
      // The pools flatter a candidate, so one that does not win on them needs no solve.
      const promises = !best || !isSharp || lossOf(candidate) < lossOf(best) - 0.3;
      const check = promises ? await this.check(task, candidate, clock) : undefined;
      const isSound = check && !check.isUnbounded && (check.isComplete || !best);
      if (round < 3 || round % 4 === 0) this.updateNoise();
      await this.probe(task, candidate, clock);
      alternatives.trim([...candidate.weights, ...(best?.weights ?? [])]);
      task = this.task(criterion);

      const gain = isSound ? (best && isSharp ? lossOf(best) - lossOf(candidate) : Infinity) : -Infinity;
      if (gain > 0) best = candidate;
      const surprises = check?.surprises ?? 0;
      const { explained } = new Account({ ...task, ...QUANTILE }, best ?? candidate);
      this.input.onRound?.(explained);
      if ((!isSharp || explained < quorum) && best && round > 0 && surprises <= FEW_SURPRISES) break;
      // While the solves still surprise, the pools are still learning, so such a round counts for less.
      stale = gain > 0.5 && isSharp ? 0 : stale + (surprises > FEW_SURPRISES || !best ? 0.25 : 1);
      const afresh = isSharp && round % 2 === 0;
      candidate = await refit(task, best ?? candidate, clock, {
        afresh,
        sweeps: isSharp || candidate.weights.length === 1 ? 1 : 10,
        sharpness: round % 4 === 1 ? 0.4 : 0.65,
      });
    }
    return best ?? candidate;
  }

  /**
   * Another start, for rows with many gaps. The noise is estimated afresh with its optima in the pools, since rounding
   * gave such rows poor vertices. `undefined` where few values are missing.
   */
  async startFromGaps(clock: Clock): Promise<Mixture | undefined> {
    const { dataset } = this.input;
    const { pools } = this.alternatives;
    const gaps = pools.reduce((sum, { example }) => sum + example.values.filter(Number.isNaN).length, 0);
    if (gaps < MANY_GAPS * pools.length * dataset.sizes.length) return undefined;
    const start = await this.perturbed(EFFORT.gaps, clock.share(0.85));
    const task = this.task(QUANTILE);
    await this.check(task, start, clock);
    this.noise = estimateNoise(pools, Noise.uniform(dataset.sizes, tuning.firstNoise, 0), 6);
    return start;
  }

  /**
   * Where weights explain almost no row, the pools' matches are all near 0 and could not guide them. Gives those of the
   * perturbed loss instead, if their optima lie nearer to the rows.
   */
  async forScatteredRows(weights: Float64Array, clock: Clock): Promise<Mixture | undefined> {
    const { input, noise } = this;
    if (input.dataset.isInteger) return undefined;
    const judges = input.groups.flat().slice(-SCATTERED.judges);
    const optima = await optimaOf(input, judges, weights, clock);
    const distance = totalDistance(judges, optima);
    const explained = optima.filter((x, at) => x && Noise.explains(noise.deviation(judges[at]!, x), x.length));
    if ((distance < Infinity && explained.length / judges.length > SCATTERED.explained) || clock.stopped)
      return undefined;
    const other = await this.perturbed(EFFORT.scattered, clock.share(0.8));
    return totalDistance(judges, await optimaOf(input, judges, other.weights[0]!, clock)) < distance
      ? other
      : undefined;
  }

  private async perturbed(effort: Effort, clock: Clock): Promise<Mixture> {
    const { limits } = this.input;
    const weights = await perturbedWeights(this.input, effort, clock);
    if (!limits.isLimited) return alone(weights);
    const { space } = this.task(QUANTILE);
    return alone(withinLimits(limits, weightsAt(space, coordinatesOf(space, weights))));
  }

  /** Step 5. The start stays where the mean's real optima fit clearly worse. */
  async centre(start: Mixture, clusters: number, clock: Clock): Promise<Mixture> {
    let task = this.task(QUANTILE);
    for (let attempt = 0; attempt < 3 && !clock.stopped; attempt++) {
      const weights = [...start.weights];
      for (let c = 0; c < clusters; c++) {
        const chain = this.chain(task, start, c, tuning.chainWork / clusters);
        const mean = await chain?.mean(await chain.burnIn(tuning.chainWork / clusters, clock), clock);
        if (mean) weights[c] = withinLimits(this.input.limits, mean);
      }
      if (weights.every((one, c) => one === start.weights[c])) break;
      const centred = { ...start, weights };
      const { isUnbounded, isComplete, surprises } = await this.check(task, centred, clock);
      task = this.task(QUANTILE);
      const loss = new Account(task, centred).loss - new Account(task, start).loss;
      // The best weights have fitted some noise: about half a unit of log-likelihood for each of their dimensions.
      const allowed = this.noise.isExact && attempt < 2 ? 1 : 2 + task.space.axes!.length / 2;
      if (!isUnbounded && isComplete && loss <= allowed && (surprises <= FEW_SURPRISES || attempt === 2))
        return centred;
    }
    return start;
  }

  /** A chain of draws for one cluster. A row that another cluster explains says less about this one. */
  chain(task: Task, mixture: Mixture, cluster: number, work: number): Chain | undefined {
    const account = new Account(task, mixture);
    const { assignment } = account;
    const others = account.othersOf(cluster)?.(0);
    // Where few rows are outliers, any one row is unlikely to be another.
    const floor = tuning.outlierLikelihood * Math.min(1, 0.005 + 5 * (1 - account.explained));
    const floors = this.groups.flatMap((pools, g) => {
      const other = pools.length === 1 ? Math.exp(others?.[g] ?? -Infinity) : assignment[g] === cluster ? 0 : Infinity;
      return pools.map(() => floor + other);
    });
    return Chain.from(
      task.table,
      task.space,
      mixture.weights[cluster]!,
      Float64Array.from(floors),
      this.input.random,
      work,
    );
  }

  /** Solves each row with its likeliest cluster's weights. */
  check(task: Task, mixture: Mixture, clock: Clock): Promise<Check> {
    return this.alternatives.check(this.weightsOf(task, mixture), this.noise, clock);
  }

  /** Solves each row with those weights, shaken by anything from a hundredth of their length to all of it. */
  probe(task: Task, mixture: Mixture, clock: Clock): Promise<void> {
    const { random } = this.input;
    const weightsOf = this.weightsOf(task, mixture);
    return this.alternatives.probe((pool) => shaken(task.space, weightsOf(pool), 0.01 ** random(), random), clock);
  }

  private weightsOf(task: Task, mixture: Mixture): (pool: Pool) => Float64Array {
    const assignment = mixture.weights.length > 1 ? new Account(task, mixture).assignment : undefined;
    return (pool) => mixture.weights[assignment?.[this.groupOf.get(pool)!] ?? 0]!;
  }

  private updateNoise(): void {
    if (!this.input.noise && !this.noise.isExact) this.noise = estimateNoise(this.alternatives.pools, this.noise, 1);
  }
}
