import type { Command } from "commander";
import { relaxOption } from "./run.js";
import { wholeNumber } from "./values.js";

/** What `addSavedFitOptions` gives. */
export interface SavedFitFlags {
  readonly group?: string;
  /** Counted from 1. */
  readonly cluster?: number;
  readonly model?: string;
  readonly relax?: boolean;
  readonly encoding?: string;
}

/** The flags that turn one line of a fit by groups into a saved fit, and pick one of its clusters. */
export function addSavedFitOptions(command: Command, aboutModel = "the model, for a group's fit"): Command {
  return command
    .option("--group <name>", "use this group's line of a file from qio fit --group-by")
    .option(
      "--cluster <number>",
      "use only this cluster of a fit with clusters, where 1 is the largest",
      wholeNumber(1),
    )
    .option("--model <file>", aboutModel)
    .addOption(relaxOption());
}
