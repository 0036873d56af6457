import { type Prediction, predictEach, unfamiliarConditions, unknownPeople } from "@quantile-io/algorithms";
import { type Conditions, InputError } from "@quantile-io/core";
import { listed } from "@quantile-io/core/internal";
import { writePredictions } from "@quantile-io/io";
import { doubtsAbout } from "@quantile-io/view/internal";
import type { Command } from "commander";
import { openSolver } from "../backends.js";
import { exitWithNoResult } from "../failure.js";
import { loadAttributeTable, loadConditions, loadFitAndModel } from "../files/inputs.js";
import { openOutput } from "../files/output.js";
import { addModelTableOptions, type ModelTableFlags } from "../flags/reading.js";
import { jsonOption, seedOption, solverOption } from "../flags/run.js";
import { addSavedFitOptions, type SavedFitFlags } from "../flags/saved-fit.js";
import { wholeNumber } from "../flags/values.js";
import { interruptSignal } from "../interrupt.js";
import { runRoutesPredict } from "../routes/predict.js";
import { loadRoutesFit } from "../routes/saved.js";
import { predictionRemarks, predictionsJson } from "../summaries/predictions.js";
import { warn } from "../terminal/streams.js";

interface Flags extends ModelTableFlags, SavedFitFlags {
  readonly attributeTable?: string;
  readonly attributeSheet?: string;
  readonly samples?: number;
  readonly intervals?: boolean;
  readonly chances?: boolean;
  readonly loads?: string;
  readonly weightColumn?: string;
  readonly out?: string;
  readonly json?: boolean;
  readonly seed: number;
  readonly solver: string;
}

export function register(program: Command): void {
  const command = program
    .command("predict")
    .summary("predict decisions under new limits from a saved fit")
    .description(
      "Solve with a saved fit's cost under each row of limits, and print one decision for each row as CSV. " +
        "A row with no optimum is marked in the status column, and the rest go on.",
    )
    .argument("<fit>", 'a fit saved by qio fit --out, or "-" for standard input')
    .argument("[conditions]", "a table with columns such as NAME.rhs; without it, the model's own limits")
    .option(
      "--samples <count>",
      "also solve with this many costs from the cone, to show the spread",
      wholeNumber(1, 1e5),
    )
    .option("--intervals", "with a curved cost, add the ends between which 90% of recorded values lie")
    .option("--chances", "with choices or plans of 0s and 1s, add the chance that each variable is 1")
    .option("--out <file>", "write to a file, in place of standard output")
    .addOption(jsonOption())
    .addOption(solverOption())
    .addOption(seedOption());
  addSavedFitOptions(command, "a changed model, in place of the fit's; or the model of a group's fit");
  command
    .option("--attribute-table <file>", "the fixed attributes of new variables, and new amounts for any others")
    .option("--attribute-sheet <name>", "its sheet, in a workbook")
    .optionsGroup("With a fit of routes, where --model is another table of roads:")
    .option("--loads <file>", 'write how many journeys take each road, or print that with "-"')
    .option("--weight-column <name>", "the column that says how many journeys a row stands for");
  addModelTableOptions(command);
  command.action(run);
}

async function run(fitPath: string, conditionsPath: string | undefined, flags: Flags): Promise<void> {
  const routes = await loadRoutesFit(fitPath, flags);
  if (routes) return runRoutesPredict(routes, conditionsPath, flags);
  if (flags.loads !== undefined || flags.weightColumn !== undefined)
    throw new InputError("`loads` and `weightColumn` are for a fit of routes; leave them out");
  const { fit, otherModel: changed } = await loadFitAndModel(fitPath, flags);
  const model = changed ?? fit.model;
  const conditions: Conditions[] =
    conditionsPath === undefined ? [{}] : await loadConditions(conditionsPath, model, fit, flags);
  const attributeTable =
    flags.attributeTable === undefined ? undefined : await loadAttributeTable(flags.attributeTable, model, flags);
  if (flags.intervals && !fit.curved)
    throw new InputError(
      "`intervals` needs a curved cost, and this fit has none; use `samples`, or fit again with `shape: curved`",
    );
  if (flags.chances && fit.logitScale === undefined)
    throw new InputError("`chances` needs a fit that gives them, and this one does not; fit again with `loss: logit`");
  const out = openOutput(flags.out ?? "-");
  const varying = [...(fit.terms?.attributes ?? []), ...(fit.terms?.features ?? [])];
  if (conditionsPath === undefined && varying.length > 0) {
    const names = listed(
      varying.map((name) => `"${name}"`),
      3,
    );
    warn(`the cost varies with ${names}, so this is for the fit's average row; give a table of conditions for others`);
  }

  const { samples, seed } = flags;
  const solver = await openSolver(flags.solver);
  const predictions: Prediction[] = await predictEach(fit, conditions, {
    solver,
    model: changed,
    attributeTable,
    samples,
    seed,
    signal: interruptSignal(),
  });
  const outside = unfamiliarConditions(fit, conditions, { model: changed });
  const rows = {
    model,
    conditions,
    predictions,
    outside,
    withSpread: samples !== undefined,
    withIntervals: flags.intervals,
    withChances: flags.chances,
    clusterBy: fit.clusterBy,
  };
  out.write(flags.json ? predictionsJson(rows) : writePredictions(rows));
  for (const remark of [
    ...doubtsAbout(fit, "predictions"),
    ...unknownPeople(fit, conditions),
    ...predictionRemarks(rows),
  ])
    warn(remark);
  if (predictions.every(({ status }) => status !== "optimal")) exitWithNoResult();
}
