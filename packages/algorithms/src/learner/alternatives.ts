import { type Clock, inner, lowest, normal, type Random, type SparseVector } from "@quantile-io/core/internal";
import { type Instance, normalAlong } from "@quantile-io/geometry/internal";
import type { Backend } from "./backend.js";
import type { Dataset } from "./dataset.js";
import type { Answer, Question } from "./forward-job.js";
import { type Neighbour, Neighbourhood, stepped } from "./neighbours.js";
import type { Noise } from "./noise.js";
import type { Alternative, Pool } from "./pool.js";
import { Rays } from "./rays.js";
import { around, pullOfNearLimits, rounding, withIntegersOf } from "./rounding.js";
import { SharedDecisions } from "./shared-decisions.js";
import { tuning } from "./tuning.js";

/** Of the rows with one set of limits, so many are solved in a round. The others borrow what those find. */
const SOLVED_PER_INSTANCE = 100;
/** Entries of the simplex tableau that one pass may read. */
const TABLEAU_ENTRIES = 2e7;
/** A decision this unlikely beside a row's nearest says nothing about the row, and neither do its neighbours. */
const LEAST_MATCH = 0.02;
const MOST_PARTS = 20;

/** What the backend made of some weights. */
export interface Check {
  /** The share of the solves whose optimum was cheaper than all that its pool held. */
  readonly surprises: number;
  readonly isUnbounded: boolean;
  /** Whether every solve gave an answer. */
  readonly isComplete: boolean;
}

/** Every example's pool, and the ways in which they grow. */
export class Alternatives {
  readonly rays: Rays;
  private readonly shared: SharedDecisions;
  private readonly byInstance = new Map<Instance, Pool[]>();
  private readonly isPureInteger: boolean;
  private turn = 0;
  private lacksEdges = false;

  constructor(
    private readonly dataset: Dataset,
    readonly pools: readonly Pool[],
    private readonly backend: Backend,
    private readonly random: Random,
  ) {
    this.isPureInteger = pools[0]!.example.instance.integers.length === dataset.units.length;
    for (const pool of pools) {
      const { instance } = pool.example;
      if (!this.byInstance.has(instance)) this.byInstance.set(instance, []);
      this.byInstance.get(instance)!.push(pool);
    }
    this.rays = new Rays(dataset);
    this.shared = new SharedDecisions(dataset, this.byInstance, this.isPureInteger);
    for (const pool of pools) this.shared.add(pool, pool.pointOf(pool.nearest));
  }

  /** Before there are any weights: each row's neighbours, the optima of shaken costs, and what other rows found. */
  async explore(noise: Noise, clock: Clock): Promise<void> {
    const { dataset, pools, random } = this;
    const exact = dataset.sizes.map((size) => size * tuning.leastNoise);
    // A neighbour may turn out nearer than the rounded vertex, and then its own neighbours matter.
    for (let pass = 0; pass < 3; pass++) {
      const open = pools.filter(
        (pool) => !pool.nearest.isExpanded && pool.matcher()(pool.nearest) > (pass === 0 ? -1 : 0.5),
      );
      const question = (pool: Pool): Question =>
        rounding(pool.example.instance, pool.pointOf(pool.nearest), exact, "neighbours");
      await this.expand(
        open.map((pool) => ({ pool, from: pool.nearest, question: () => question(pool) })),
        clock,
      );
    }
    // The last cost pushes away from the vertex, which finds some other decision wherever there is one.
    for (const [towards, shake, enough] of [
      [1, 0.6, dataset.units.length],
      [1, 2, dataset.units.length],
      [-1, 0.6, 2],
    ] as const) {
      const poor = this.shakenInTurn().filter((pool) => pool.alternatives.length < (this.isPureInteger ? 2 : enough));
      const questions = poor.map((pool): Question => {
        const { instance } = pool.example;
        const errors = noise.of(pool.example).map((error, j) => (error || 0) + tuning.firstNoise * dataset.sizes[j]!);
        const pull = pullOfNearLimits(instance, pool.pointOf(pool.nearest), errors);
        const size = Math.sqrt(inner(pull, pull) / pull.length) || 1;
        return {
          instance,
          cost: pull.map((value) => towards * value + shake * size * normal(random)),
          wanted: "decision",
        };
      });
      await this.askFor(poor, questions, clock);
    }
    for (const pool of pools) {
      this.shared.lendTo(pool, tuning.borrowed.first, noise.squaresFrom(pool.example));
      await clock.breathe();
    }
    this.trim([]);
  }

  /**
   * Adds what needs no solver: cheap decisions that other rows found, and whole-number moves from the cheapest. Gives the
   * share of the rows whose cheapest changed.
   */
  improve(weightsOf: (pool: Pool) => Float64Array): number {
    const improved = this.pools.filter((pool) => {
      const weights = weightsOf(pool);
      const cost = this.dataset.cost(pool.example.terms, weights);
      const before = pool.cheapest(weights);
      this.shared.lendTo(pool, tuning.borrowed.later, (x) => inner(cost, x));
      for (let from = pool.cheapest(weights); this.isPureInteger && !from.isExpanded; from = pool.cheapest(weights)) {
        from.isExpanded = true;
        const x = pool.pointOf(from);
        this.shared.add(pool, x);
        const moves = new Neighbourhood(pool.example.instance, x).moves().map((move) => stepped(x, move));
        for (const moved of lowest(moves, (point) => inner(cost, point), tuning.borrowed.later)) pool.add(moved);
      }
      return pool.cheapest(weights) !== before;
    });
    return improved.length / this.pools.length;
  }

  /** Solves the rows for their weights, and adds the optima, with the neighbours of those that explain their rows. */
  async check(weightsOf: (pool: Pool) => Float64Array, noise: Noise, clock: Clock): Promise<Check> {
    const pools = this.inTurn(this.dataset.map.varies ? undefined : weightsOf);
    const questions = pools.map((pool): Question => {
      const [{ instance, terms }, weights] = [pool.example, weightsOf(pool)];
      const start = instance.integers.length > 0 ? pool.pointOf(pool.cheapest(weights)) : undefined;
      return { instance, cost: this.dataset.cost(terms, weights), wanted: "optimum", start };
    });
    const known = pools.map((pool, at) => inner(questions[at]!.cost, pool.pointOf(pool.cheapest(weightsOf(pool)))));
    const answers = await this.askFor(pools, questions, clock);
    const surprises = answers.filter(
      ({ x }, at) => x && inner(questions[at]!.cost, x) < known[at]! - 1e-9 * Math.abs(known[at]!),
    );

    const optima = pools.flatMap((pool, at) => {
      const { x, status } = answers[at]!;
      if (!x || status !== "optimal" || this.isPureInteger) return [];
      const { instance, cost } = questions[at]!;
      const question = (): Question => ({ instance: withIntegersOf(instance, x), cost, wanted: "neighbours" });
      return { pool, from: pool.add(x), question };
    });
    await this.expand(
      optima.filter(({ pool, from }) => !from.isExpanded && pool.matcher()(from) > LEAST_MATCH),
      clock,
    );
    await this.fillGaps(weightsOf, noise, clock);
    this.improve(weightsOf);
    return {
      surprises: surprises.length / pools.length,
      isUnbounded: answers.some(({ status }) => status === "unbounded"),
      isComplete: answers.every(({ status }) => status !== "stopped"),
    };
  }

  /** Adds the optima of other weights, which `shake` draws for each row. */
  async probe(shake: (pool: Pool) => Float64Array, clock: Clock): Promise<void> {
    if (this.isPureInteger) return void this.improve(shake);
    const pools = this.shakenInTurn();
    const questions = pools.map((pool): Question => {
      const { instance, terms } = pool.example;
      return { instance, cost: this.dataset.cost(terms, shake(pool)), wanted: "decision" };
    });
    await this.askFor(pools, questions, clock);
  }

  /** Brings the pools within their budget, and keeps what matters near these weights. */
  trim(mixture: readonly Float64Array[]): void {
    const all = this.pools.flatMap((pool) => pool.alternatives);
    const entries = all.reduce((sum, { gradient }) => sum + gradient.columns.length + 8, 0);
    const count = Math.max(tuning.borrowed.first, ((tuning.poolEntries / entries) * all.length) / this.pools.length);
    if (entries > tuning.poolEntries) for (const pool of this.pools) pool.trim(count, mixture);
  }

  /** A row with gaps is explained by whichever decision fills them most cheaply, so that one must be in its pool. */
  private async fillGaps(weightsOf: (pool: Pool) => Float64Array, noise: Noise, clock: Clock): Promise<void> {
    const pools = this.pools.filter((pool) => pool.example.values.some(Number.isNaN));
    const questions = pools.map((pool): Question => {
      const { instance, terms, values } = pool.example;
      return {
        instance: around(instance, values, noise.of(pool.example), 2),
        cost: this.dataset.cost(terms, weightsOf(pool)),
        wanted: "decision",
      };
    });
    for (const [at, { x, status }] of (await this.backend.ask(questions, clock)).entries()) {
      if (x && status === "optimal") pools[at]!.add(x, false);
    }
  }

  /** The rows to solve now. Of those with the same limits it takes one for each of `weightsOf`, or else some in turn. */
  private inTurn(weightsOf?: (pool: Pool) => Float64Array): Pool[] {
    const start = SOLVED_PER_INSTANCE * this.turn++;
    return [...this.byInstance.values()].flatMap((pools) => {
      if (weightsOf) return [...new Map(pools.map((pool) => [weightsOf(pool), pool])).values()];
      return pools.length <= SOLVED_PER_INSTANCE
        ? pools
        : Array.from({ length: SOLVED_PER_INSTANCE }, (_, at) => pools[(start + at) % pools.length]!);
    });
  }

  /** The rows to solve for shaken costs. Without edges, those are their only alternatives, so a few rows repeat. */
  private shakenInTurn(): Pool[] {
    const pools = this.inTurn();
    const wanted = this.lacksEdges ? Math.min(SOLVED_PER_INSTANCE, 4 * this.dataset.units.length) : 0;
    return Array.from({ length: Math.max(wanted, pools.length) }, (_, at) => pools[at % pools.length]!);
  }

  private async askFor(pools: readonly Pool[], questions: readonly Question[], clock: Clock): Promise<Answer[]> {
    const answers = await this.backend.ask(questions, clock);
    for (const [at, { x, status }] of answers.entries()) {
      if (!x) continue;
      const pool = pools[at]!;
      const from = pool.pointOf(pool.nearest);
      if (status === "unbounded") {
        const way = x.map((value, j) => value - from[j]!);
        this.addRay(pool, from, normalAlong(way));
        continue;
      }
      const isNew = !pool.has(x);
      pool.add(x);
      this.shared.add(pool, x);
      const parts = isNew ? new Neighbourhood(pool.example.instance, from).partsOfWayTo(x) : [];
      for (const part of parts.length > 1 ? parts.slice(0, MOST_PARTS) : []) pool.add(stepped(from, part));
    }
    return answers;
  }

  /** Adds the neighbours of some alternatives. Rows with the same limits and the same vertex share one solve. */
  private async expand(
    wanted: readonly { pool: Pool; from: Alternative; question: () => Question }[],
    clock: Clock,
  ): Promise<void> {
    const byVertex = new Map<string, { x: Float64Array; pools: Pool[]; question: () => Question }>();
    for (const { pool, from, question } of wanted) {
      const x = pool.pointOf(from);
      const key = `${this.byInstance.get(pool.example.instance)![0]!.example.position} ${this.dataset.keyOf(x)}`;
      if (!byVertex.has(key)) byVertex.set(key, { x, pools: [], question });
      byVertex.get(key)!.pools.push(pool);
      from.isExpanded = true;
    }
    const vertices = [...byVertex.values()];
    for (const { x, pools } of vertices) {
      this.addNeighbours(pools, x, new Neighbourhood(pools[0]!.example.instance, x).moves());
      await clock.breathe();
      if (clock.stopped) return;
    }
    const { matrix, lower } = this.pools[0]!.example.instance;
    const asked = this.isPureInteger
      ? []
      : vertices.slice(0, Math.floor(TABLEAU_ENTRIES / (lower.length * (matrix.length + 100))));
    const answers = await this.backend.ask(
      asked.map(({ question }) => question()),
      clock,
    );
    if (asked.length > 0) this.lacksEdges = answers.every(({ neighbours }) => neighbours?.length === 0);
    answers.forEach(({ x, neighbours }, at) => {
      if (x && neighbours) this.addNeighbours(asked[at]!.pools, x, neighbours);
    });
  }

  private addNeighbours(pools: readonly Pool[], x: Float64Array, neighbours: readonly Neighbour[]): void {
    for (const neighbour of neighbours) {
      const point = stepped(x, neighbour);
      for (const pool of pools) {
        if (neighbour.isRay) this.addRay(pool, x, neighbour);
        else pool.add(point);
      }
    }
  }

  private addRay(pool: Pool, from: Float64Array, way: SparseVector): void {
    pool.add(stepped(from, way), false);
    this.rays.add(pool.example, way);
  }
}
