import { expectedShares } from "@quantile-io/algorithms";
import { doubtsAbout, sharesParts } from "@quantile-io/view/internal";
import type { Command } from "commander";
import { openSolver } from "../backends.js";
import { loadConditions, loadFitAndModel } from "../files/inputs.js";
import { addModelTableOptions, type ModelTableFlags } from "../flags/reading.js";
import { jsonOption, solverOption } from "../flags/run.js";
import { addSavedFitOptions, type SavedFitFlags } from "../flags/saved-fit.js";
import { summarisePart } from "../summaries/part.js";
import { print, printJson, warn } from "../terminal/streams.js";

interface Flags extends ModelTableFlags, SavedFitFlags {
  readonly json?: boolean;
  readonly elasticities: boolean;
  readonly solver: string;
}

export function register(program: Command): void {
  const command = program
    .command("shares")
    .summary("give each option's expected share, and its elasticities")
    .description(
      "For a fit of choices among options, give the share that each option is expected to get over a table, how the " +
        "shares change in a second table, and each attribute's elasticities.",
    )
    .argument("<fit>", 'a fit saved by qio fit --out, or "-" for standard input')
    .argument("[conditions]", "a table of the options on offer; without it, the fit's own rows")
    .argument("[changed]", "a second table, such as the first at new prices")
    .option("--no-elasticities", "leave the elasticities out, which is quicker")
    .addOption(jsonOption())
    .addOption(solverOption());
  addSavedFitOptions(command, "a changed model, in place of the fit's; or the model of a group's fit");
  addModelTableOptions(command);
  command.action(run);
}

async function run(
  fitPath: string,
  first: string | undefined,
  second: string | undefined,
  flags: Flags,
): Promise<void> {
  const { fit, otherModel: model } = await loadFitAndModel(fitPath, flags);
  const load = (path: string | undefined) =>
    path === undefined ? undefined : loadConditions(path, model ?? fit.model, fit, flags);
  const [conditions = fit.observations, changed] = [await load(first), await load(second)];
  const solver = await openSolver(flags.solver);
  const result = await expectedShares(fit, conditions, { solver, model, changed, elasticities: flags.elasticities });
  for (const warning of [...doubtsAbout(fit, "predictions"), ...result.warnings]) warn(warning);
  if (flags.json) printJson(result);
  else
    print(
      sharesParts(result)
        .map((part) => summarisePart(part))
        .join("\n\n"),
    );
}
