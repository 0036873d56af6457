import { type Clock, dot, inner, normal, type Random, type SparseVector } from "@quantile-io/core/internal";
import { hasGaps, keyOf, signatureOf } from "../decisions.js";
import type { Answer, Forward, Question } from "../forward.js";
import type { Noise } from "../noise/noise.js";
import { sizesOf, type Task } from "../task.js";
import { tuning } from "../tuning.js";
import type { Alternative, Pool } from "./pool.js";
import { Rota } from "./rota.js";
import { estimateNoise, seed } from "./seeding.js";
import { SharedDecisions } from "./shared-decisions.js";

const { borrowed, solvedPerCase, leastMatch, mostRays, firstCosts } = tuning.pools;
/** A neighbour may turn out nearer than the rounded vertex, and then its own neighbours matter. */
const PASSES = 3;
/** What an alternative takes beside its gradient, in numbers. */
const OVERHEAD = 8;
/** A relative difference between two costs that is only rounding error. */
const SAME_COST = 1e-9;

/** What the solver made of some weights. */
export interface Check {
  /** The share of the solves whose optimum was cheaper than all that its pool held. */
  readonly misses: number;
  readonly isUnbounded: boolean;
  /** Whether every solve gave an answer. */
  readonly isComplete: boolean;
}

export type WeightsOf<Case> = (pool: Pool<Case>) => Float64Array;

interface Expansion<Case> {
  readonly pool: Pool<Case>;
  readonly from: Alternative;
  readonly cost?: Float64Array;
}

/** Every example's pool, and the ways in which they grow. */
export class Pools<Case> {
  readonly all: readonly Pool<Case>[];
  /** The gradients of directions in which a decision can go on for ever. No weights may gain along one. */
  readonly rays: SparseVector[];
  /** Whether solves are the only source of alternatives. */
  lacksNeighbours: boolean;
  private readonly raySignatures: number[];
  private readonly forward: Forward<Case>;
  private readonly shared: SharedDecisions<Case>;
  private readonly byCase = new Map<Case, Pool<Case>[]>();
  private readonly rotas: { readonly check: Rota<Case>; readonly probe: Rota<Case> };

  private constructor(
    readonly task: Task<Case>,
    readonly groups: readonly (readonly Pool<Case>[])[],
    public noise: Noise,
    private readonly isNoiseKnown: boolean,
    from?: Pools<Case>,
  ) {
    this.forward = task.forward;
    this.all = groups.flat();
    for (const pool of this.all) {
      if (!this.byCase.has(pool.example.at)) this.byCase.set(pool.example.at, []);
      this.byCase.get(pool.example.at)!.push(pool);
    }
    const cases = [...this.byCase.values()];
    this.rotas = { check: new Rota(cases), probe: new Rota(cases) };
    this.rays = [...(from?.rays ?? [])];
    this.raySignatures = this.rays.map(signatureOf);
    this.shared = new SharedDecisions(
      this.forward.listsAll ? new Map() : this.byCase,
      this.forward.localSearch,
      from?.shared,
    );
    this.lacksNeighbours = from?.lacksNeighbours ?? !this.forward.neighbours;
  }

  /** Rounds the rows, and pools what lies around each. `undefined` where no example got a feasible decision in time. */
  static async open<Case>(
    task: Task<Case>,
    random: Random,
    clock: Clock,
    known?: Noise,
  ): Promise<Pools<Case> | undefined> {
    const { pools, noise } = await seed(task, clock.share(tuning.time.rounding), known);
    if (pools.length === 0) return undefined;
    const poolOf = new Map(pools.map((pool) => [pool.example, pool]));
    const groups = task.groups
      .map((examples) => examples.flatMap((example) => poolOf.get(example) ?? []))
      .filter(({ length }) => length > 0);
    const opened = new Pools(task, groups, noise, known !== undefined);
    await opened.explore(random, clock);
    opened.updateNoise();
    return opened;
  }

  /** Pools that grow by themselves from here on, so that no candidate depends on what another found. */
  copy(): Pools<Case> {
    if (this.isFinal) return this;
    const groups = this.groups.map((pools) => pools.map((pool) => pool.copy()));
    return new Pools(this.task, groups, this.noise, this.isNoiseKnown, this);
  }

  /** Whether nothing about them can change any more. */
  get isFinal(): boolean {
    return this.forward.listsAll === true && this.noise.isExact;
  }

  /** With weights, the errors are those from their optima, and otherwise from the nearest vertices. */
  updateNoise(start = this.noise, steps = 1, weightsOf?: WeightsOf<Case>): void {
    if (!this.isNoiseKnown && !start.isExact)
      this.noise = estimateNoise(this.all, start, steps, weightsOf && ((pool) => pool.cheapest(weightsOf(pool))));
  }

  /**
   * Adds what needs no solver: cheap decisions that other rows found, all those within `reach` of the cheapest, and
   * moves from the cheapest. Gives the share of the rows whose cheapest changed.
   */
  improve(weightsOf: WeightsOf<Case>, reach = 0): number {
    const { localSearch } = this.forward;
    const improved = this.all.filter((pool) => {
      if (!this.shared.serves(pool)) return false;
      const weights = weightsOf(pool);
      const cost = this.task.costs.of(pool.example.terms, weights);
      const before = pool.cheapest(weights);
      this.shared.lendCheapest(pool, cost, borrowed.later);
      if (reach > 0) this.shared.lendCheapest(pool, cost, borrowed.likely, dot(pool.decisionOf(before), cost) + reach);
      let from = pool.cheapest(weights);
      for (; localSearch && !pool.isExpanded[from]; from = pool.cheapest(weights)) {
        pool.isExpanded[from] = true;
        const decision = pool.decisionOf(from);
        this.shared.add(pool, decision);
        pool.addSteps(from, localSearch.moves(pool.example.at, decision, cost, borrowed.later));
      }
      return from !== before;
    });
    return improved.length / this.all.length;
  }

  /** Solves the rows, or the next `most`, for their weights. It adds the optima, with the neighbours of those that explain their rows. */
  async check(weightsOf: WeightsOf<Case>, clock: Clock, most = Infinity): Promise<Check> {
    const { costs } = this.task;
    const pools = this.forward.listsAll ? [] : this.rotas.check.next(most, costs.map.varies ? undefined : weightsOf);
    const questions = pools.map((pool) => {
      const weights = weightsOf(pool);
      const { at, terms } = pool.example;
      return { at, cost: costs.of(terms, weights), known: pool.decisionOf(pool.cheapest(weights)) };
    });
    const answers = await this.ask(pools, questions, clock);
    let misses = 0;
    const expansions: Expansion<Case>[] = [];
    for (const [k, answer] of answers.entries()) {
      if (answer.status !== "optimal") continue;
      const [pool, { cost, known }] = [pools[k]!, questions[k]!];
      const knownCost = dot(known, cost);
      if (dot(answer.decision, cost) < knownCost - SAME_COST * Math.abs(knownCost)) misses++;
      const from = pool.add(answer.decision);
      if (!pool.isExpanded[from] && pool.matcher()(from) > leastMatch) expansions.push({ pool, from, cost });
    }
    await this.expand(expansions, clock);
    await this.fillGaps(weightsOf, clock);
    this.improve(weightsOf);
    return {
      misses: misses / pools.length || 0,
      isUnbounded: answers.some(({ status }) => status === "unbounded"),
      isComplete: answers.every(({ status }) => status !== "stopped"),
    };
  }

  /** Adds the optima of other weights, which `draw` gives for each row. */
  async probe(draw: WeightsOf<Case>, clock: Clock, most = Infinity): Promise<void> {
    if (this.forward.listsAll) return;
    if (this.forward.localSearch && !this.lacksNeighbours) return void this.improve(draw);
    const pools = this.toProbe(most);
    const questions = pools.map((pool) => ({
      at: pool.example.at,
      cost: this.task.costs.of(pool.example.terms, draw(pool)),
    }));
    await this.ask(pools, questions, clock);
  }

  /** Brings the pools within their budget, and keeps what matters near these weights. */
  trim(mixture: readonly Float64Array[]): void {
    let [entries, count] = [0, 0];
    for (const { gradients } of this.all) {
      count += gradients.count;
      entries += gradients.entries + OVERHEAD * gradients.count;
    }
    if (entries <= tuning.pools.entries || this.forward.listsAll) return;
    const each = Math.max(borrowed.first, ((tuning.pools.entries / entries) * count) / this.all.length);
    for (const pool of this.all) pool.trim(each, mixture);
  }

  /** Before there are any weights: each row's neighbours, the optima of costs that lean its way, and what others found. */
  private async explore(random: Random, clock: Clock): Promise<void> {
    const { forward, all } = this;
    for (let pass = 0; pass < PASSES; pass++) {
      const open = all.filter(
        (pool) => !pool.isExpanded[pool.nearest] && (pass === 0 || pool.matcher()(pool.nearest) > 0.5),
      );
      await this.expand(
        open.map((pool) => ({ pool, from: pool.nearest })),
        clock,
      );
    }
    if (forward.listsAll) return;
    for (const { towards, perturbation } of forward.favouring ? firstCosts : []) {
      // A cost that leans away finds some other decision wherever there is one.
      const wanted = Math.min(forward.size, this.task.limits.scales.length) * (this.lacksNeighbours ? 1 : 0.5);
      const enough = towards > 0 && !forward.localSearch ? Math.max(2, wanted) : 2;
      const poor = this.toProbe(
        Math.max(tuning.rounds.rows.least, Math.ceil(tuning.pools.firstEntries / forward.size)),
      ).filter(({ size }) => size < enough);
      const questions = poor.map((pool) => {
        const cost = this.favouring(pool);
        const size = Math.sqrt(inner(cost, cost) / cost.length) || 1;
        return {
          at: pool.example.at,
          cost: cost.map((value) => towards * value + perturbation * size * normal(random)),
        };
      });
      await this.ask(poor, questions, clock);
    }
    for (const pool of all) {
      this.shared.lendNearest(pool, this.noise, borrowed.first);
      await clock.breathe();
    }
    this.trim([]);
  }

  private favouring(pool: Pool<Case>): Float64Array {
    const sizes = sizesOf(this.forward);
    const errors = this.noise.of(pool.example).map((error, j) => (error || 0) + tuning.noise.first * sizes[j]!);
    return this.forward.favouring!({ at: pool.example.at, record: pool.decisionOf(pool.nearest), errors });
  }

  /** A row with gaps is explained by whichever decision fills them most cheaply, so that one must be in its pool. */
  private async fillGaps(weightsOf: WeightsOf<Case>, clock: Clock): Promise<void> {
    const gapped = this.all.filter(({ example }) => hasGaps(example.record));
    if (gapped.length === 0 || !this.forward.agreeing) return;
    const records = gapped.map(({ example }) => this.noise.recordOf(example));
    const cases = await this.forward.agreeing(records, clock);
    const asked = gapped.flatMap((pool, k) =>
      cases[k] === undefined
        ? []
        : { pool, at: cases[k], cost: this.task.costs.of(pool.example.terms, weightsOf(pool)) },
    );
    for (const [k, answer] of (await this.forward.solve(asked, clock)).entries())
      if (answer.status === "optimal") asked[k]!.pool.add(answer.decision, false);
  }

  /** The rows to solve for perturbed costs. Without neighbours those are their only alternatives, so a few rows repeat. */
  private toProbe(most: number): Pool<Case>[] {
    const pools = this.rotas.probe.next(this.forward.neighbours ? most : Infinity);
    const repeats = this.lacksNeighbours && this.all.length < solvedPerCase;
    const wanted = repeats ? Math.min(solvedPerCase, 4 * this.forward.size) : 0;
    return Array.from({ length: Math.max(wanted, pools.length) }, (_, k) => pools[k % pools.length]!);
  }

  private async ask(
    pools: readonly Pool<Case>[],
    questions: readonly Question<Case>[],
    clock: Clock,
  ): Promise<Answer[]> {
    const answers = questions.length > 0 ? await this.forward.solve(questions, clock) : [];
    for (const [k, answer] of answers.entries()) {
      const pool = pools[k]!;
      if (answer.status === "unbounded" && answer.ray) this.addRay(pool, pool.nearest, answer.ray);
      if (answer.status !== "optimal") continue;
      pool.add(answer.decision);
      this.shared.add(pool, answer.decision);
    }
    return answers;
  }

  /** Adds the neighbours of some alternatives. Rows with the same limits and the same vertex share one question. */
  private async expand(wanted: readonly Expansion<Case>[], clock: Clock): Promise<void> {
    if (!this.forward.neighbours || wanted.length === 0) return;
    const byVertex = new Map<string, Expansion<Case>[]>();
    for (const expansion of wanted) {
      const { pool, from } = expansion;
      const vertex = keyOf(pool.signatureOf(from));
      const key = `${this.byCase.get(pool.example.at)![0]!.example.row} ${vertex}`;
      if (!byVertex.has(key)) byVertex.set(key, []);
      byVertex.get(key)!.push(expansion);
      pool.isExpanded[from] = true;
    }
    const vertices = [...byVertex.values()];
    const asked = vertices.map(([first]) => {
      const { pool, from, cost } = first!;
      return { at: pool.example.at, decision: pool.decisionOf(from), cost };
    });
    const found = await this.forward.neighbours(asked, clock);
    this.lacksNeighbours = found.every(({ length }) => length === 0);
    for (const [k, steps] of found.entries()) {
      const [rays, ends] = [steps.filter(({ isRay }) => isRay), steps.filter(({ isRay }) => !isRay)];
      for (const { pool, from } of vertices[k]!) {
        pool.addSteps(from, ends);
        for (const ray of rays) this.addRay(pool, from, ray);
      }
      await clock.breathe();
    }
  }

  private addRay(pool: Pool<Case>, from: Alternative, ray: SparseVector): void {
    pool.addSteps(from, [ray], false);
    if (this.rays.length === mostRays) return;
    const gradient = this.task.costs.gradient(pool.example.terms, ray);
    const signature = signatureOf(gradient);
    const isKnown = (other: number): boolean => Math.abs(other - signature) <= SAME_COST * Math.abs(signature);
    if (this.raySignatures.some(isKnown)) return;
    this.rays.push(gradient);
    this.raySignatures.push(signature);
  }
}
