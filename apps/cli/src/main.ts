import { entry } from "@quantile-io/core";
import { Command } from "commander";
import manifest from "../package.json" with { type: "json" };
import * as fit from "./commands/fit.js";
import { exitCodes, reportFailure } from "./failure.js";
import { safeLines, screenWidth, withoutPasswords } from "./terminal/text.js";

/** In the order of the help. A run loads only `fit`, whose start-up matters most, and the command that it names. */
const commands: Record<string, () => Promise<{ register(program: Command): void }>> = {
  demo: () => import("./commands/demo.js"),
  ui: () => import("./commands/ui.js"),
  fit: async () => fit,
  model: () => import("./commands/model.js"),
  costs: () => import("./commands/costs.js"),
  solve: () => import("./commands/solve.js"),
  path: () => import("./commands/path.js"),
  predict: () => import("./commands/predict.js"),
  score: () => import("./commands/score.js"),
  shares: () => import("./commands/shares.js"),
  stability: () => import("./commands/stability.js"),
  report: () => import("./commands/report.js"),
  learn: () => import("./commands/learn.js"),
  diet: () => import("./commands/diet.js"),
  transshipment: () => import("./commands/transshipment.js"),
  solvers: () => import("./commands/solvers.js"),
  worker: () => import("./commands/worker.js"),
};

function fail(error: unknown): never {
  process.exit(reportFailure(error));
}

export async function main(): Promise<void> {
  // A reader that has seen enough, such as `head`, is no fault.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => (error.code === "EPIPE" ? process.exit() : fail(error)));
  process.stderr.on("error", () => {});
  process.on("uncaughtException", fail);
  // Once all is written, there is no need to take the heap apart.
  process.on("beforeExit", () => process.exit());

  const program = new Command("qio")
    .description("Given a linear program's limits and decisions that people made, find what they were optimising.")
    .version(manifest.version)
    .exitOverride()
    .configureHelp({ helpWidth: screenWidth(), subcommandTerm: (command) => command.name() })
    .configureOutput({
      outputError: (text, write) => write(safeLines(withoutPasswords(text).replace(/^error:/, "qio:"))),
    })
    .addHelpText(
      "after",
      `
Start with:
  qio demo
  qio ui
  qio fit model.lp decisions.csv

Exit codes: ${exitCodes.result} a result, ${exitCodes.failure} a failure, ${exitCodes.badInput} bad input, \
${exitCodes.noResult} no fit or no optimum, ${exitCodes.interrupted} interrupted`,
    );

  try {
    const named = entry(commands, process.argv[2] ?? "");
    const loaded = await Promise.all((named ? [named] : Object.values(commands)).map((load) => load()));
    for (const { register } of loaded) register(program);
    for (const command of program.commands) command.showHelpAfterError(`See "qio ${command.name()} --help".`);
    await program.parseAsync();
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}
