import { InputError } from "@quantile-io/core";
import { withReading, writeFit } from "@quantile-io/io";
import type { Command } from "commander";
import { adapterOf, openSolver } from "../backends.js";
import { exitWithNoResult } from "../failure.js";
import { fitSettings } from "../files/fit-settings.js";
import { openOutput } from "../files/output.js";
import { loadProblem } from "../files/problem.js";
import { addFitOptions, type FitFlags } from "../flags/fit.js";
import { addKindOptions, type KindFlags } from "../flags/kind.js";
import { addModelTableOptions, decisionsArgument, type ModelTableFlags, tauColumnOption } from "../flags/reading.js";
import { jsonOption, queueOption, relaxOption } from "../flags/run.js";
import { positiveNumber } from "../flags/values.js";
import { interruptSignal } from "../interrupt.js";
import { runFit } from "../run-fit.js";
import { summariseFit } from "../summaries/fit.js";
import { print, printChunks, warn } from "../terminal/streams.js";

interface Flags extends FitFlags, KindFlags, ModelTableFlags {
  readonly json?: boolean;
  readonly out?: string;
  readonly report?: string;
  readonly tauColumn?: string;
  readonly relax?: boolean;
  readonly groupBy?: string;
  readonly csv?: string;
  readonly queue?: string;
  readonly queueWait?: number;
}

export function register(program: Command): void {
  const command = program
    .command("fit")
    .summary("find the cost that explains a table of decisions")
    .description("Find a cost under which most of the decisions are nearly optimal, and the rows that disagree.")
    .argument("<model>", "the limits: an LP, MPS or JSON file; with --kind, a table")
    .argument("[decisions...]", decisionsArgument)
    .addOption(jsonOption())
    .option("--out <file>", "save the fit, for costs, predict, stability and report")
    .option("--report <file>", "draw the fit as an HTML page")
    .addOption(tauColumnOption())
    .addOption(relaxOption());
  addFitOptions(addKindOptions(command))
    .optionsGroup("One fit for each group:")
    .option(
      "--group-by <column>",
      "fit each value of this column: a table, or JSON lines in a pipe; with --out, a rerun resumes",
    )
    .option("--csv <file>", 'save a row for each group, or print them with "-"')
    .addOption(queueOption("run the groups on the workers of this Redis queue"))
    .option("--queue-wait <seconds>", "how long the queue may have no worker (default: 15)", positiveNumber);
  addModelTableOptions(command).action(run);
}

async function run(modelPath: string, decisionsPaths: string[], flags: Flags): Promise<void> {
  const { groupBy } = flags;
  if (flags.queue !== undefined && groupBy === undefined) {
    throw new InputError("`queue` shares out the fits of `groupBy`; name a column to group by, or leave it out");
  }
  if (flags.csv !== undefined && groupBy === undefined) {
    throw new InputError("`csv` has a row for each group of `groupBy`; name a column to group by, or leave it out");
  }
  if (flags.report === "-" || /\.svg$/i.test(flags.report ?? "")) {
    throw new InputError('`report` names an HTML file; for one chart or for standard output, use "qio report"');
  }
  await adapterOf(flags.solver);
  const problem = await loadProblem(modelPath, decisionsPaths, flags);
  if ("trips" in problem) return (await import("../routes/fit.js")).runRoutesFit(problem, flags);
  const { model, observations, kind, settings: settled, attributeTable } = problem;
  const settings = await fitSettings({ ...flags, ...settled }, model, attributeTable);
  if (groupBy !== undefined) {
    const { runGroups } = await import("../run-groups.js");
    return runGroups(model, observations, settings, { ...flags, groupBy });
  }
  const out = flags.out === undefined || flags.out === "-" ? undefined : openOutput(flags.out);
  const page = flags.report === undefined ? undefined : openOutput(flags.report);

  const fit = withReading({ ...(await runFit(model, observations, settings, flags)), ...(kind && { kind }) }, flags);
  for (const warning of fit.warnings) warn(warning);
  if (fit.status === "infeasible" || fit.status === "unknown") exitWithNoResult();
  // Files come first, since a reader that closes the pipe ends the run. If one fails, the fit is still printed.
  try {
    out?.write(writeFit(fit));
    if (page) {
      const { makeReport } = await import("../run-report.js");
      page.write((await makeReport(fit, { solver: flags.solver }, interruptSignal())).html);
    }
  } finally {
    if (flags.json || flags.out === "-") printChunks(writeFit(fit));
    else print(await summariseFit(fit, await openSolver(flags.solver)));
  }
}
