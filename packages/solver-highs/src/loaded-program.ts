import { SolverError } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import type { Edge, Program, Solution, SolveOptions, WarmProgram } from "@quantile-io/solver";
import { asSolverError } from "@quantile-io/solver/internal";
import type { Highs, Model } from "highs";
import { edgesOf } from "./edges.js";
import { type Data, effort, modelData, settings, suitsLightSearch } from "./model-data.js";
import { pointOf, readAnswer } from "./read-answer.js";
import { Restarts } from "./restarts.js";
import type { Runtime } from "./runtime.js";

/** Seconds by which a solve may overrun, so that the limit need not be sent before each one. */
const LIMIT_SLACK = 0.1;
/** A smaller LP ends sooner than anyone could interrupt it, and a callback would cost it time at each iteration. */
const INTERRUPTIBLE_ENTRIES = 20_000;
/** With fewer rows, any start takes so few iterations that counting them would cost more than it saves. */
const RESTARTED_ROWS = 30;

/** A program in HiGHS. Its data is kept here too, so that it outlives a crash of the instance that holds it. */
export class LoadedProgram implements WarmProgram {
  private readonly data: Data;
  private readonly restarts: Restarts | undefined;
  private held: { readonly instance: Highs; readonly model: Model; timeLimit: number } | undefined;

  constructor(
    private readonly runtime: Runtime,
    program: Program,
  ) {
    this.data = modelData(program);
    if (!this.data.integrality && program.rows.length >= RESTARTED_ROWS) this.restarts = new Restarts();
  }

  setCost(cost: ArrayLike<number>): void {
    const { colCost } = this.data;
    if (colCost.every((value, j) => value === cost[j])) return;
    colCost.set(cost);
    this.change("cost", (model) => model.changeColsCost({ kind: "range", from: 0, to: colCost.length - 1 }, colCost));
  }

  setColumnLimits(lower: ArrayLike<number>, upper: ArrayLike<number>): void {
    const changes = updateLimits(this.data.colLower, this.data.colUpper, lower, upper);
    if (changes) this.change("limits", (model) => model.changeColsBounds(...changes));
  }

  setRowLimits(lower: ArrayLike<number>, upper: ArrayLike<number>): void {
    const changes = updateLimits(this.data.rowLower, this.data.rowUpper, lower, upper);
    if (changes) this.change("limits", (model) => model.changeRowsBounds(...changes));
  }

  solve(options: SolveOptions = {}): Solution | Promise<Solution> {
    const { instance } = this.runtime;
    const clock = new Clock(options.timeLimit, options.signal);
    if (!instance) {
      return this.runtime.ready().then(() => this.solve({ ...options, timeLimit: clock.remaining }));
    }
    try {
      return this.run(instance, clock, options.start);
    } catch (error) {
      this.recover(error);
      throw asSolverError({ name: "highs" }, error);
    }
  }

  edges(): readonly Edge[] {
    const { held, data } = this;
    if (!held || held.instance !== this.runtime.instance || data.integrality) return [];
    try {
      return edgesOf(held.instance, held.model, data);
    } catch (error) {
      this.recover(error);
      throw asSolverError({ name: "highs" }, error);
    }
  }

  dispose(): void {
    const { held } = this;
    this.held = undefined;
    try {
      if (held && held.instance === this.runtime.instance) held.model.dispose();
    } catch {
      this.runtime.discard();
    }
  }

  private run(instance: Highs, clock: Clock, start: SolveOptions["start"], level?: "full"): Solution {
    if (clock.stopped) return { status: "stopped" };
    const { data } = this;
    if (this.held?.instance !== instance) {
      this.held = { instance, model: instance.createModel(), timeLimit: Infinity };
      this.held.model.options.set(settings(data));
      this.held.model.passModel(data);
    }
    const { held } = this;
    const { model } = held;
    // Loading a large model takes its share of the time.
    const { remaining: timeLimit, signal } = clock;
    if (timeLimit === 0) return { status: "stopped" };
    if (held.timeLimit < timeLimit || held.timeLimit > timeLimit + LIMIT_SLACK) {
      model.options.set("time_limit", Math.min(timeLimit, Number.MAX_VALUE));
      held.timeLimit = timeLimit;
    }
    // HiGHS counts its limit over all of a model's runs.
    if (timeLimit < Infinity) model.zeroAllClocks();
    if (suitsLightSearch(data)) model.options.set(effort(level ?? "light"));
    if (start && data.integrality) model.setSolution({ colValue: Float64Array.from(start) });
    if (this.restarts?.isDue()) model.clearSolver();

    const poll = (event: { interrupt(): void }): undefined => {
      if (signal?.aborted) event.interrupt();
    };
    const { mipInterrupt, simplexInterrupt } = instance.constants.callbackType;
    if (signal && data.integrality) model.run({ [mipInterrupt]: poll });
    else if (signal && data.matrix.values.length > INTERRUPTIBLE_ENTRIES) model.run({ [simplexInterrupt]: poll });
    else model.run();
    this.restarts?.count(Number(model.info.get("simplex_iteration_count")));
    if (level || model.getModelStatus() !== instance.constants.modelStatus.solutionLimit) {
      return readAnswer(instance, model, data);
    }
    const best = pointOf(model) ?? start;
    const answer = this.run(instance, clock, best, "full");
    return answer.status === "stopped" ? { ...answer, x: answer.x ?? best } : answer;
  }

  /** A change that fails only unloads the model: the next solve loads it from the data, and reports any fault. */
  private change(what: "cost" | "limits", apply: (model: Model) => unknown): void {
    this.restarts?.note(what);
    try {
      if (this.held && this.held.instance === this.runtime.instance) apply(this.held.model);
    } catch (error) {
      this.recover(error);
    }
  }

  /** An error that HiGHS reported spoils this model at most. Any other may have left the instance's memory broken. */
  private recover(error: unknown): void {
    const reported = error instanceof SolverError || (error instanceof Error && error.name.startsWith("Highs"));
    if (!reported) this.runtime.discard();
    this.dispose();
  }
}

/** Stores new limits, and returns those that differ as the arguments that HiGHS takes. */
function updateLimits(
  keptLower: Float64Array,
  keptUpper: Float64Array,
  lower: ArrayLike<number>,
  upper: ArrayLike<number>,
): Parameters<Model["changeColsBounds"]> | undefined {
  const indices: number[] = [];
  for (let i = 0; i < keptLower.length; i++) {
    if (keptLower[i] !== lower[i] || keptUpper[i] !== upper[i]) indices.push(i);
  }
  if (indices.length === 0) return undefined;
  keptLower.set(lower);
  keptUpper.set(upper);
  return [{ kind: "set", indices }, indices.map((i) => lower[i]!), indices.map((i) => upper[i]!)];
}
