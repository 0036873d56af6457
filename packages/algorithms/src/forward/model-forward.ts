// A model as the learner's `Forward`. This folder is the only place where the learner's questions meet a matrix.
import { addScaled, type Clock, denseOf, sparseOf } from "@quantile-io/core/internal";
import type { Instance } from "@quantile-io/geometry/internal";
import {
  type Answer,
  combined,
  type Decision,
  type Forward,
  type LocalSearch,
  type NoisyRecord,
  type Question,
  type Rounded,
  type Step,
  tuning,
} from "@quantile-io/learner/internal";
import type { Backend } from "./backend.js";
import { Completions } from "./completion.js";
import { isFeasible, Neighbourhood } from "./neighbours.js";
import { optionsOf } from "./options.js";
import { around, costOfNearLimits, isCorner, withIntegersOf } from "./rounding.js";

/** Entries of the simplex tableau that one pass may read. */
const TABLEAU_ENTRIES = 2e7;
/** What reading a tableau's column takes beside its entries, in entries. */
const COLUMN_OVERHEAD = 100;
/**
 * At a degenerate vertex, such as a route, nearly every column of the tableau allows no step. Edges are read only where the
 * first few vertices have at least this share of one for each variable.
 */
const EDGES = { trial: 10, leastShare: 0.03 };
/** A decision agrees with a record to within this many standard deviations. */
const AGREEING = 2;

type Asked = Parameters<NonNullable<Forward<Instance>["neighbours"]>>[0];

export class ModelForward implements Forward<Instance> {
  readonly size: number;
  readonly listsAll: boolean;
  readonly isDear: boolean;
  readonly localSearch: LocalSearch<Instance> | undefined;
  private readonly completions: Completions;
  private hasEdges: boolean | undefined;

  /** Takes all the instances that it will be asked about. */
  constructor(
    private readonly backend: Backend,
    readonly sizes: Float64Array,
    instances: readonly Instance[],
  ) {
    const { integers } = instances[0]!;
    this.size = sizes.length;
    this.listsAll = instances.every((instance) => optionsOf(instance));
    this.isDear = integers.length > 0 && !this.listsAll;
    this.completions = new Completions(backend, sizes);
    if (!this.isDear || integers.length < this.size) return;
    const scratch = new Float64Array(this.size);
    this.localSearch = {
      moves: (at, decision, cost, count) => new Neighbourhood(at, this.dense(decision)).cheapestMoves(cost, count),
      allows: (at, decision) => {
        addScaled(scratch, decision, 1);
        const isAllowed = isFeasible(at, scratch);
        scratch.fill(0);
        return isAllowed;
      },
    };
  }

  async solve(asked: readonly Question<Instance>[], clock: Clock): Promise<Answer[]> {
    const questions = asked.map(({ at, cost, known }) => ({
      instance: at,
      cost,
      wanted: "ray" as const,
      start: this.isDear && known ? this.dense(known) : undefined,
    }));
    // A question with a known decision holds fitted weights to account. The others only look for alternatives.
    const answers = await this.backend[asked.some(({ known }) => known) ? "ask" : "search"](questions, clock);
    return answers.map(({ status, x, ray }) =>
      status === "optimal" ? { status, decision: sparseOf(x!) } : { status, ...(ray && { ray }) },
    );
  }

  /** The vertex on the limits near each record, with its integers rounded. */
  async near(asked: readonly NoisyRecord<Instance>[], clock: Clock): Promise<(Rounded | undefined)[]> {
    const completions = await this.completions.of(asked, clock);
    const found: (Rounded | undefined)[] = [];
    const open = asked.flatMap(({ at, record, errors }, k) => {
      const point = completions[k]?.x ?? this.dense(record);
      if (point.some(Number.isNaN)) return [];
      if (completions[k] || !isCorner(at, point) || !isFeasible(at, point))
        return { k, at, point, errors: errors.map((error, j) => error || tuning.noise.first * this.sizes[j]!) };
      found[k] = { decision: record, isVertex: true };
      return [];
    });
    const round = async (
      rows: typeof open,
      within: (at: Instance, point: Float64Array) => Instance,
    ): Promise<typeof open> => {
      const questions = rows.map(({ at, point, errors }) => {
        const instance = within(at, point);
        return { instance, cost: costOfNearLimits(instance, point, errors) };
      });
      const answers = await this.backend.search(questions, clock);
      for (const [t, { x, status }] of answers.entries())
        if (x) found[rows[t]!.k] = { decision: sparseOf(x), isVertex: status === "optimal" };
      return rows.filter((_, t) => answers[t]!.status === "infeasible");
    };
    const broken = await round(open, withIntegersOf);
    // Where the rounded integers break a limit, any decision nearby will do.
    if (this.isDear) await round(broken, (at) => at);
    return found;
  }

  async neighbours(asked: Asked, clock: Clock): Promise<Step[][]> {
    if (this.listsAll)
      return asked.map(({ at, decision }) => optionsOf(at)!.map((option) => combined(option, decision, -1)));
    const found: Step[][] = [];
    for (const { at, decision } of asked) {
      found.push(clock.stopped ? [] : new Neighbourhood(at, this.dense(decision)).moves());
      await clock.breathe();
    }
    if (this.localSearch) return found;
    const most = Math.floor(TABLEAU_ENTRIES / (this.size * (asked[0]!.at.matrix.length + COLUMN_OVERHEAD)));
    const trial =
      this.hasEdges === undefined ? await this.edges(asked.slice(0, Math.min(most, EDGES.trial)), clock) : [];
    this.hasEdges ??= trial.flat().length >= EDGES.leastShare * this.size * trial.length;
    const rest = this.hasEdges ? await this.edges(asked.slice(trial.length, most), clock) : [];
    for (const [k, steps] of [...trial, ...rest].entries()) found[k] = [...found[k]!, ...steps];
    return found;
  }

  favouring({ at, record, errors }: NoisyRecord<Instance>): Float64Array {
    return costOfNearLimits(at, this.dense(record), errors);
  }

  async agreeing(asked: readonly NoisyRecord<Instance>[], clock: Clock): Promise<(Instance | undefined)[]> {
    const completions = await this.completions.of(asked, clock);
    return asked.map(({ at, record, errors }, k) => {
      const least = completions[k]?.share ?? 0;
      const widths = errors.map((error, j) => Math.max(AGREEING * error, least * this.sizes[j]!));
      return around(at, this.dense(record), widths, 1);
    });
  }

  /** The backend shows a vertex's edges after a solve that ends there. */
  private async edges(asked: Asked, clock: Clock): Promise<Step[][]> {
    const exact = this.sizes.map((size) => size * tuning.noise.least);
    const questions = asked.map(({ at, decision, cost }) => {
      const x = this.dense(decision);
      const instance = withIntegersOf(at, x);
      return { instance, cost: cost ?? costOfNearLimits(instance, x, exact), wanted: "neighbours" as const };
    });
    return (await this.backend.search(questions, clock)).map(({ x, neighbours = [] }, k) => {
      const offset = x && combined(sparseOf(x), asked[k]!.decision, -1);
      return offset?.columns.length
        ? neighbours.map((step) => (step.isRay ? step : combined(offset, step)))
        : [...neighbours];
    });
  }

  private dense(decision: Decision): Float64Array {
    return denseOf(decision, this.size);
  }
}
