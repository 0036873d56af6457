import { readModel, readObservations, writeFit } from "@quantile-io/io";
import type { Command } from "commander";
import decisionsText from "../../../../examples/bakery/decisions.csv";
import modelText from "../../../../examples/bakery/model.lp";
import { openSolver } from "../backends.js";
import { jsonOption, solverOption } from "../flags/run.js";
import { runFit } from "../run-fit.js";
import { summariseFit } from "../summaries/fit.js";
import { print, printChunks } from "../terminal/streams.js";
import { wrap } from "../terminal/text.js";

export function register(program: Command): void {
  program
    .command("demo")
    .summary("fit a built-in example and explain the result")
    .description("Fit a month of a bakery's decisions, and explain the result.")
    .addOption(jsonOption())
    .addOption(solverOption())
    .action(run);
}

async function run({ json, solver }: { readonly json?: boolean; readonly solver: string }): Promise<void> {
  const model = await readModel(modelText);
  const observations = await readObservations(decisionsText, model);
  const fit = await runFit(model, observations, { nonnegative: true }, { solver, threads: 1 });
  if (json) return printChunks(writeFit(fit));
  const story =
    `A bakery knows its limits: oven time, labour, flour and butter. It also has ${observations.length} days of ` +
    "what its bakers really made, with some miscounts and a few odd days. What were they trying to maximise?";
  const lesson =
    "The odd days are named, and do not pull the answer as they would pull an average. The gains found can now " +
    "predict what the bakers would do under other limits. With your own files:";
  const next = "  qio fit model.lp decisions.csv --out fit.json\n  qio predict fit.json conditions.csv";
  print([wrap(story), await summariseFit(fit, await openSolver(solver)), `${wrap(lesson)}\n${next}`].join("\n\n"));
}
