// Which shapes of cost a fit tries. This much is decided without loading the smooth learner.
import { type Fit, InputError, isFound, type Model, type Observation } from "@quantile-io/core";
import type { FitOptions } from "../problem/options.js";
import type { Run } from "../problem/run.js";

/** The steps of `fit` that these fits are made from. */
export interface Steps {
  /** Starts a run on the caller's rows. */
  open(model: Model, options: FitOptions): Promise<Run>;
  fitLinear(run: Run): Promise<Fit>;
}

/** Where a curved cost may follow, the linear fit has this share of the time. */
export const LINEAR_SHARE = 0.75;
/** A few odd rows do not stop a table from being one of 0s and 1s. */
const MOSTLY = 0.9;

/** The options that ask for a linear cost by their nature. */
const LINEAR_OPTIONS = ["tau", "method", "faces", "loss"] as const;

function linearOptionIn(options: FitOptions): string | undefined {
  return LINEAR_OPTIONS.find((name) => options[name] !== undefined && options[name] !== "auto");
}

/** Throws an `InputError` where a curved cost or learned limits are asked for and cannot be had. */
export function checkShape(model: Model, rows: readonly Observation[], options: FitOptions): void {
  const { shape, learnLimits, relax, clusters } = options;
  if (shape !== "curved" && !learnLimits?.length) return;
  const wanted = shape === "curved" ? "`shape: curved`" : "`learnLimits`";
  const integer = relax ? undefined : model.variables.find((variable) => variable.integer);
  if (integer) {
    const reason = `"${integer.name}" is an integer variable, and ${wanted} needs continuous ones; use \`relax\` to treat it as continuous`;
    throw new InputError(reason, { input: "model" });
  }
  const linear = shape === "curved" && (rows.some(({ tau }) => tau !== undefined) ? "tau" : linearOptionIn(options));
  if (linear)
    throw new InputError(`\`${linear}\` belongs to a linear cost, so it cannot go with ${wanted}; drop one of the two`);
  if (learnLimits?.length && clusters !== undefined)
    throw new InputError(
      "`learnLimits` cannot go with `clusters`; learn the limits first, and then put them in the model",
    );
}

/** Whether the best decision can differ from one row to the next, without which no curvature shows. */
export function conditionsDiffer({ problem, settings: { terms } }: Run): boolean {
  return problem.varies || (terms !== undefined && terms.attributes.length + terms.features.length > 0);
}

/** Whether the options leave the kind of fit to the held-out rows. */
export function isShapeOpen({ observations }: Run, options: FitOptions): boolean {
  const { shape = "auto", clusters } = options;
  return shape === "auto" && !linearOptionIn(options) && clusters === undefined && observations[0]!.tau === undefined;
}

/** Whether `shape: auto` will try a curved cost, should the linear fit not be good. */
export function mayBend(run: Run, options: FitOptions): boolean {
  if (!isShapeOpen(run, options) || !conditionsDiffer(run)) return false;
  if (!options.relax && run.model.variables.some(({ integer }) => integer)) return false;
  const choices = run.observations.filter(({ values }) =>
    Object.values(values).every((value) => !value || value === 1),
  );
  return choices.length < MOSTLY * run.observations.length;
}

export const needsNoCurve = (linear: Fit): boolean =>
  linear.stopped === "interrupted" || (isFound(linear) && linear.quality?.verdict === "good");
