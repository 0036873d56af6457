import type { Criterion, Faces, Method, Model, Norm } from "@quantile-io/core";
import type { FitSettings } from "@quantile-io/parallel";
import type { Command } from "commander";
import { loadAttributeTable, loadCostLimits } from "../files/inputs.js";
import { addLearnerOptions, type LearnerFlags } from "./learner.js";
import type { TableFlags } from "./reading.js";
import { seedOption, solverOption, threadsOption, timeLimitOption } from "./run.js";
import * as settings from "./settings.js";
import { wholeNumber } from "./values.js";

/** What `addFitOptions` gives. */
export interface FitFlags extends settings.DistanceFlags, LearnerFlags {
  readonly tau?: number | "auto";
  readonly method: Method;
  readonly criterion?: Criterion;
  readonly faces: Faces;
  readonly costLimits?: string;
  readonly nonnegative?: boolean;
  readonly costNorm: Norm;
  readonly maxTight?: number;
  readonly fixWeightsAfter?: number;
  readonly solver: string;
  readonly timeLimit: number;
  readonly threads: number;
  readonly seed: number;
}

/** Adds every flag that steers a fit, in sections of the help. */
export function addFitOptions(command: Command): Command {
  command
    .optionsGroup("What counts as a fit:")
    .addOption(settings.thetaOption())
    .addOption(settings.tauOption())
    .addOption(settings.normOption())
    .addOption(settings.scaleOption())
    .addOption(settings.facesOption())
    .addOption(settings.unobservedOption())
    .optionsGroup("The cost:")
    .addOption(settings.costLimitsOption())
    .addOption(settings.nonnegativeOption())
    .addOption(settings.costNormOption());
  return addLearnerOptions(command)
    .optionsGroup("The search:")
    .addOption(settings.methodOption())
    .addOption(settings.criterionOption())
    .option("--max-tight <count>", "for mip: the most limits that may bind", wholeNumber(1))
    .option(
      "--fix-weights-after <rows>",
      "for dbar: fix the weights here, and solve the rest on threads",
      wholeNumber(1),
    )
    .addOption(solverOption())
    .addOption(timeLimitOption())
    .addOption(threadsOption())
    .addOption(seedOption());
}

/** The library's options for these flags, as plain data. Reads the files that they name. */
export async function fitSettings(flags: FitFlags & TableFlags, model: Model): Promise<FitSettings> {
  const { theta, tau, norm, scale, faces, unobserved, nonnegative, costNorm } = flags;
  const { method, criterion, maxTight, fixWeightsAfter, timeLimit, seed } = flags;
  const { attributes, features, constants, loss, clusters, clusterBy } = flags;
  const attributeTable =
    flags.attributeTable === undefined ? undefined : await loadAttributeTable(flags.attributeTable, model, flags);
  const terms = { attributes, attributeTable, features, constants };
  const costLimits =
    flags.costLimits === undefined ? undefined : await loadCostLimits(flags.costLimits, model, terms, flags);
  return {
    ...{ theta, tau, norm, scale, faces, unobserved, costLimits, nonnegative, costNorm },
    ...{ method, criterion, maxTight, fixWeightsAfter, timeLimit, seed },
    ...{ ...terms, loss, clusters, clusterBy },
  };
}
