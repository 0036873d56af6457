import { applyLimits, type Conditions, type FoundFit, InputError, type Model } from "@quantile-io/core";
import { checkModel, suggest, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { ConeSource } from "@quantile-io/geometry";
import { checkConeSource } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { Clock, checkSolver } from "@quantile-io/solver/internal";
import { Makers } from "./makers.js";
import { type Prediction, predictRow } from "./prediction.js";
import { Predictor } from "./predictor.js";

export interface PredictOptions {
  readonly solver: Solver;
  /** A changed model, in place of the fit's. Its objective and its sense are ignored. */
  readonly model?: Model;
  /** How many more costs to draw from those that the data leaves open, to see how far their decisions differ. Default 0. */
  readonly samples?: number;
  /** For the samples. Default 0. */
  readonly seed?: number;
  /** Treats integer variables as continuous. Those of the fit's own model are so already if they were in the fit. */
  readonly relax?: boolean;
  /** Aborting marks the rows that are left as "stopped". */
  readonly signal?: AbortSignal;
}

const OPTIONS = ["solver", "model", "samples", "seed", "relax", "signal"] as const;

/** The decision that a fit's cost makes under new conditions, or under the model's own limits in the average row. */
export async function predict(
  fit: ConeSource,
  options: PredictOptions & Omit<Conditions, "line">,
): Promise<Prediction> {
  warnOfUnknownOptions("predict", options, [...OPTIONS, "limits", "attributes", "features", "labels"]);
  const { solver, model, samples, seed, relax, signal, limits, attributes, features, labels } = { ...options };
  const rest = { solver, model, samples, seed, relax, signal };
  const [prediction] = await predictEach(fit, [{ limits, attributes, features, labels }], rest);
  return prediction!;
}

/** One prediction for each set of conditions, in order. A row without an optimum is marked, and the rest go on. */
export async function predictEach(
  fit: ConeSource,
  conditions: readonly Conditions[],
  options: PredictOptions,
): Promise<Prediction[]> {
  warnOfUnknownOptions("predictEach", options, OPTIONS);
  checkConeSource(fit);
  checkSolver(options?.solver);
  if (!Array.isArray(conditions) || conditions.some((row) => typeof row !== "object" || row === null)) {
    throw new InputError("give the conditions as a list, such as [{ limits }]");
  }
  const { solver, samples = 0, seed = 0, signal } = options;
  const model = options.model ? { ...checkedChange(fit.model, options.model), sense: fit.model.sense } : fit.model;
  for (const { limits, line } of conditions)
    applyLimits(model, limits, line === undefined ? {} : { input: "observations", line });

  const makers = await Makers.of(fit, model, conditions, { solver, samples, seed, signal });
  const relax = options.relax === true || !(options.model || (fit as FoundFit).integer);
  const predictor = new Predictor(model, { solver, relax, signal });
  const clock = new Clock(Infinity, signal);
  const predictions: Prediction[] = [];
  try {
    for (const row of conditions) {
      await clock.breathe();
      predictions.push(clock.stopped ? { status: "stopped" } : await predictRow(predictor, makers, row, clock));
    }
  } finally {
    predictor.dispose();
  }
  return predictions;
}

function checkedChange(fitted: Model, model: Model): Model {
  checkModel(model);
  const known = new Set(fitted.variables.map(({ name }) => name));
  const added = model.variables.find(({ name }) => !known.has(name))?.name;
  if (added === undefined) return model;
  throw new InputError(
    `the fit has no cost for the variable "${added}"${suggest(added, known) || "."} Remove it, or fit again with it`,
    { input: "model" },
  );
}
