import type { Batch, Fit, FoundFit, LearnerState, Model } from "@quantile-io/core";
import { isFound } from "@quantile-io/core";
import { warnOfUnknownOptions } from "@quantile-io/core/internal";
import { rowsOf } from "@quantile-io/geometry/internal";
import { finish, fit } from "../fit.js";
import type { FaceOptions, FitOptions } from "../problem/options.js";
import { prepare } from "../problem/prepare.js";
import { checkBatch, notBatches } from "./learn.js";
import { checkState, fitOptionsOf } from "./state.js";

/**
 * The online learner's current cone as a verified fit, for `predict` and the cone functions; `null` until it has one.
 * Its observations are the examples that the state keeps.
 */
export async function learnedFit(
  state: LearnerState,
  options: Pick<FitOptions, "solver" | "costNorm">,
): Promise<FoundFit | null> {
  warnOfUnknownOptions("learnedFit", options, ["solver", "costNorm"]);
  checkState(state);
  const { model, tight, support, batches } = state;
  const { supporting } = await import("./patterns.js");
  const examples = supporting(state.patterns, tight).map(({ example }) => example);
  if (examples.length === 0) return null;

  const settings = fitOptionsOf(state, { solver: options?.solver });
  const run = await prepare(model, examples, {
    ...settings,
    tau: state.tau!,
    method: "dbar",
    costNorm: options?.costNorm,
  });
  const { sides, reference, frame } = run.problem;
  const face = rowsOf(sides, tight).filter((row) => row >= 0 && row < reference.inequalities);
  if (face.length === 0) return null;
  run.warnings.push(
    `This cone was learned online, and ${support} of ${batches} batches support it. The rows here are only examples.`,
  );
  const outcome = { face, upperBound: reference.inequalities, proved: false };
  const result = await finish(run, outcome, (run.settings.tau as number) / frame.unit);
  return isFound(result) ? result : null;
}

type PooledOptions = FaceOptions &
  Pick<
    FitOptions,
    | "tau"
    | "costNorm"
    | "maxTight"
    | "attributes"
    | "attributeTable"
    | "features"
    | "constants"
    | "loss"
    | "clusters"
    | "clusterBy"
  >;

/** The paper's pooled program: MQIO over every batch at once, with one tight set and one quorum. */
export async function fitPooled(model: Model, batches: Iterable<Batch>, options: PooledOptions): Promise<Fit> {
  if (!(Symbol.iterator in Object(batches))) throw notBatches();
  const observations = [...batches].flatMap((batch) => {
    checkBatch(model, batch);
    return batch.observations;
  });
  return fit(model, observations, { ...options, method: "mip", faces: "shared" });
}
