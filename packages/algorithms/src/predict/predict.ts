import { applyLimits, type ByName, type Conditions, InputError, type Limits, type Model } from "@quantile-io/core";
import { checkModel, entry, suggest } from "@quantile-io/core/internal";
import { type ConeSource, costCone, type SolveResult } from "@quantile-io/geometry";
import { checkConeSource, refuseIntegers } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { Clock, checkSolver } from "@quantile-io/solver/internal";
import { WarmForward } from "./warm-forward.js";

export interface PredictOptions {
  readonly solver: Solver;
  /** A changed model, in place of the fit's. Its objective and its sense are ignored. */
  readonly model?: Model;
  /** How many more costs to draw from the fit's cone, to see how far their decisions differ. Default 0. */
  readonly samples?: number;
  /** For the samples. Default 0. */
  readonly seed?: number;
  /** Treats the integer variables of `model` as continuous. Without it they are refused. */
  readonly relax?: boolean;
  /** Aborting marks the rows that are left as "stopped". */
  readonly signal?: AbortSignal;
}

/** How the decisions of sampled costs lie around a prediction. */
export interface Spread {
  /** The share of samples that give the same decision. */
  readonly agreement: number;
  /** The share of samples that have no optimum under these limits. */
  readonly unbounded: number;
  /** Each variable's range, over the prediction and the samples that have an optimum. */
  readonly lowest: ByName;
  readonly highest: ByName;
}

/** What `solve` gives with the fitted cost as the objective. With `samples`, an optimum has a spread. */
export type Prediction =
  | (Extract<SolveResult, { status: "optimal" }> & { readonly spread?: Spread })
  | Exclude<SolveResult, { status: "optimal" }>;

/** The decision that a fit's cost makes under new limits, or under the model's own. */
export async function predict(
  fit: ConeSource,
  options: PredictOptions & { readonly limits?: Limits },
): Promise<Prediction> {
  const [prediction] = await predictEach(fit, [{ limits: options?.limits }], options);
  return prediction!;
}

/** One prediction for each set of conditions, in order. A row without an optimum is marked, and the rest go on. */
export async function predictEach(
  fit: ConeSource,
  conditions: readonly Conditions[],
  options: PredictOptions,
): Promise<Prediction[]> {
  checkConeSource(fit);
  checkSolver(options?.solver);
  if (!Array.isArray(conditions) || conditions.some((row) => typeof row !== "object" || row === null)) {
    throw new InputError("give the conditions as a list, such as [{ limits }]");
  }
  const { solver, samples = 0, seed, signal } = options;
  const model = options.model ? checkedChange(fit.model, options.model, options.relax) : fit.model;
  const under = ({ limits, line }: Conditions): Model =>
    applyLimits(model, limits, line === undefined ? {} : { input: "observations", line });
  for (const row of conditions) under(row);

  const cone = samples === 0 && fit.cost ? undefined : await costCone(fit, { solver });
  const objectiveOf = (cost: ByName): ByName =>
    Object.fromEntries(model.variables.map(({ name }) => [name, entry(cost, name) ?? 0]));
  const central = objectiveOf(fit.cost ?? cone!.central);
  const sampled = (await cone?.sample(samples, { seed, signal }))?.map(objectiveOf) ?? [];

  const clock = new Clock(Infinity, signal);
  const forward = new WarmForward(solver, signal);
  const predictions: Prediction[] = [];
  try {
    for (const row of conditions) {
      await clock.breathe();
      if (clock.stopped) {
        predictions.push({ status: "stopped" });
        continue;
      }
      const changed = { ...under(row), sense: fit.model.sense, objective: central, objectiveConstant: 0 };
      const result = await forward.solve(changed);
      if (result.status !== "optimal" || sampled.length === 0) {
        predictions.push(result);
        continue;
      }
      const spread = await spreadAround(result.decision, sampled, forward, clock);
      predictions.push(spread ? { ...result, spread } : { status: "stopped" });
    }
  } finally {
    forward.dispose();
  }
  return predictions;
}

function checkedChange(fitted: Model, model: Model, relax: boolean | undefined): Model {
  checkModel(model);
  refuseIntegers(model, relax);
  const known = new Set(fitted.variables.map(({ name }) => name));
  const added = model.variables.find(({ name }) => !known.has(name))?.name;
  if (added === undefined) return model;
  throw new InputError(
    `the fit has no cost for the variable "${added}"${suggest(added, known) || "."} Remove it, or fit again with it`,
    { input: "model" },
  );
}

/** `undefined` where the clock stopped it. */
async function spreadAround(
  decision: ByName,
  costs: readonly ByName[],
  forward: WarmForward,
  clock: Clock,
): Promise<Spread | undefined> {
  const names = Object.keys(decision);
  const centre = Object.values(decision);
  const noise = 1e-9 * centre.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const [lowest, highest] = [[...centre], [...centre]];
  let [agreeing, unbounded] = [0, 0];
  for (const cost of costs) {
    await clock.breathe();
    const other = await forward.solveAgain(cost);
    if (other === "stopped") return undefined;
    if (other === "unbounded") {
      unbounded++;
      continue;
    }
    let agrees = true;
    Object.values(other).forEach((value, j) => {
      if (Math.abs(value - centre[j]!) <= noise + 1e-7 * Math.abs(value)) return;
      agrees = false;
      lowest[j] = Math.min(lowest[j]!, value);
      highest[j] = Math.max(highest[j]!, value);
    });
    if (agrees) agreeing++;
  }
  const named = (values: readonly number[]): ByName => Object.fromEntries(names.map((name, j) => [name, values[j]!]));
  const count = costs.length;
  return { agreement: agreeing / count, unbounded: unbounded / count, lowest: named(lowest), highest: named(highest) };
}
