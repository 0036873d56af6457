import { type Limits, type Model, type Observation, SolverError } from "@quantile-io/core";
import { type Clock, denseOf, dot, reachOf, sparseOf } from "@quantile-io/core/internal";
import { ForwardModel, type Instance, WarmForward } from "@quantile-io/geometry/internal";
import type { Answer, Decision, Forward, Question } from "@quantile-io/learner/internal";
import type { Solver } from "@quantile-io/solver";
import { optionsOf } from "../forward/options.js";

/** Instances are kept for the next baseline, until they hold about this many numbers. */
const MOST_KEPT = 2e6;

/**
 * Decisions of costs other than the fitted one. Costs and decisions are in the user's units. Instances are in natural
 * units, so that the solver sees the same numbers whatever the user's are.
 */
export class OtherCosts implements Forward<Instance> {
  readonly size: number;
  readonly reach: Float64Array;
  readonly units: Float64Array;
  private readonly model: ForwardModel;
  private readonly forward: WarmForward;
  private readonly instances = new Map<Limits | string | undefined, Instance>();
  /** Whether the model has one constraint, as a choice does. Its rows then have few different limits. */
  private readonly isSimple: boolean;
  private readonly options = new WeakMap<Instance, readonly Decision[] | undefined>();

  constructor(model: Model, rows: readonly Observation[], integer: boolean | undefined, solver: Solver) {
    this.size = model.variables.length;
    this.reach = reachOf(model, rows);
    this.units = this.reach.map((unit, j) => (integer && model.variables[j]!.integer ? 1 : unit));
    this.model = new ForwardModel(model, { relax: !integer, units: this.units });
    this.forward = new WarmForward(solver);
    this.isSimple = model.constraints.length === 1;
  }

  under(limits: Limits | undefined): Instance {
    const { instances, size } = this;
    if (instances.size * size > MOST_KEPT) instances.clear();
    const key = this.isSimple ? JSON.stringify(limits) : limits;
    return instances.get(key) ?? instances.set(key, this.model.under(limits)).get(key)!;
  }

  /** A decision in the units of the instances. */
  pointOf(decision: Decision): Float64Array {
    return denseOf(decision, this.size).map((value, j) => value / this.units[j]!);
  }

  async solve(asked: readonly Question<Instance>[], clock: Clock): Promise<Answer[]> {
    const answers: Answer[] = [];
    for (const [k, question] of asked.entries()) {
      const isRepeat = question.at === asked[k - 1]?.at && question.cost === asked[k - 1]?.cost;
      answers.push(isRepeat ? answers[k - 1]! : (this.listedAnswer(question) ?? (await this.answer(question, clock))));
    }
    return answers;
  }

  /** A solver's failure counts as no answer in time. */
  async answer({ at, cost }: Question<Instance>, clock: Clock): Promise<Answer> {
    await clock.breathe();
    if (clock.stopped) return { status: "stopped" };
    const listed = this.listedAnswer({ at, cost });
    if (listed) return listed;
    const { units } = this;
    try {
      const scaled = cost.map((value, j) => value * units[j]!);
      const answer = await this.forward.solve(at, scaled, clock.solveOptions);
      if (answer.status !== "optimal") return { status: answer.status };
      return { status: "optimal", decision: sparseOf(answer.x.map((value, j) => value * units[j]!)) };
    } catch (error) {
      if (error instanceof SolverError) return { status: "stopped" };
      throw error;
    }
  }

  dispose(): void {
    this.forward.dispose();
  }

  /** `undefined` unless the instance is a choice among options. */
  private listedAnswer({ at, cost }: Question<Instance>): Answer | undefined {
    if (!this.isSimple) return undefined;
    if (!this.options.has(at)) {
      const inUnits = ({ columns, values }: Decision): Decision => ({
        columns,
        values: values.map((value, t) => value * this.units[columns[t]!]!),
      });
      this.options.set(at, optionsOf(at)?.map(inUnits));
    }
    const decision = this.options
      .get(at)
      ?.reduce((best, option) => (dot(option, cost) < dot(best, cost) ? option : best));
    return decision && { status: "optimal", decision };
  }
}
