import type { Command } from "commander";
import { jsonOption } from "./run.js";

/** What `addResultOptions` gives. */
export interface ResultFlags {
  readonly json?: boolean;
  readonly out?: string;
  readonly saveFit?: string;
}

/** For an application, whose result is in its own words and has a general fit behind it. */
export function addResultOptions(command: Command): Command {
  return command
    .addOption(jsonOption())
    .option("--out <file>", "save the result as JSON")
    .option("--save-fit <file>", "save the fit behind it, for predict, stability and report");
}
