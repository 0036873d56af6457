import { score } from "@quantile-io/algorithms";
import type { Score } from "@quantile-io/core";
import { readRecordsFor } from "@quantile-io/problems";
import type { Command } from "commander";
import { openSolver } from "../backends.js";
import { readInput } from "../files/bytes.js";
import { loadFoundFit, observationOptions } from "../files/inputs.js";
import { addModelTableOptions, type ModelTableFlags } from "../flags/reading.js";
import { jsonOption, seedOption, solverOption } from "../flags/run.js";
import { addSavedFitOptions, type SavedFitFlags } from "../flags/saved-fit.js";
import { loadRoutesFit } from "../routes/saved.js";
import { scoreTrips } from "../routes/score.js";
import { summariseScore } from "../summaries/score.js";
import { print, printJson, warn } from "../terminal/streams.js";

interface Flags extends ModelTableFlags, SavedFitFlags {
  readonly json?: boolean;
  readonly seed: number;
  readonly solver: string;
}

export function register(program: Command): void {
  const command = program
    .command("score")
    .summary("judge a saved fit on other recorded decisions")
    .description(
      "Predict each row of a table with a saved fit, and compare that with what was recorded, overall and by " +
        "variable. Plain baselines, which know only the fit's own rows, are scored beside it.",
    )
    .argument("<fit>", 'a fit saved by qio fit --out, or "-" for standard input')
    .argument("<decisions>", "a table like the one that was fitted, with other rows")
    .addOption(jsonOption())
    .addOption(solverOption())
    .addOption(seedOption());
  addSavedFitOptions(command, "the model, for a group's fit; or other roads, for a fit of routes");
  addModelTableOptions(command);
  command.action(run);
}

async function run(fitPath: string, tablePath: string, flags: Flags): Promise<void> {
  const routes = await loadRoutesFit(fitPath, flags);
  const result = await (routes ? scoreTrips(routes, tablePath, flags) : scoreRows(fitPath, tablePath, flags));
  for (const warning of result.warnings ?? []) warn(warning);
  if (flags.json) printJson(result);
  else print(summariseScore(result));
}

async function scoreRows(fitPath: string, tablePath: string, flags: Flags): Promise<Score> {
  const fit = await loadFoundFit(fitPath, flags);
  const { bytes, file } = await readInput(tablePath, { roles: ["observations"] });
  const rows = await readRecordsFor(fit, bytes, observationOptions(file, flags));
  return score(fit, rows, { solver: await openSolver(flags.solver), seed: flags.seed });
}
