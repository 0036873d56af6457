import { stability } from "@quantile-io/stability";
import type { Command } from "commander";
import { openSolver } from "../backends.js";
import { printEachCluster } from "../each-cluster.js";
import { loadFoundFit } from "../files/inputs.js";
import { jsonOption, seedOption, solverOption, timeLimitOption } from "../flags/run.js";
import { addSavedFitOptions, type SavedFitFlags } from "../flags/saved-fit.js";
import { nonnegativeNumber } from "../flags/values.js";
import { interruptSignal } from "../interrupt.js";
import { summariseStability } from "../summaries/stability.js";
import { showProgress } from "../terminal/streams.js";

interface Flags extends SavedFitFlags {
  readonly json?: boolean;
  readonly tau?: number;
  readonly estimate?: boolean;
  readonly solver: string;
  readonly timeLimit: number;
  readonly seed: number;
}

export function register(program: Command): void {
  const command = program
    .command("stability")
    .summary("measure how far the data can shift before the fit is lost")
    .description(
      "Measure how far a best decision can be from the data, and how far the data must shift to lose the cost.",
    )
    .argument("<fit>", 'a fit saved by "qio fit --out", or "-" for standard input')
    .addOption(jsonOption())
    .option(
      "--tau <error>",
      "judge shifts at this tau (default: the fit's, or twice it if it was auto)",
      nonnegativeNumber,
    )
    .option("--estimate", "add two random experiments: costs drawn from the cone, and shifts of the data")
    .addOption(solverOption())
    .addOption(timeLimitOption(10, "stop after this long, with what is proved so far"))
    .addOption(seedOption());
  addSavedFitOptions(command).action(run);
}

async function run(path: string, { tau, estimate, seed, ...flags }: Flags): Promise<void> {
  const whole = await loadFoundFit(path, flags);
  const options = { solver: await openSolver(flags.solver), tau, estimate, seed, signal: interruptSignal() };
  showProgress("Measuring stability", { atOnce: true });
  await printEachCluster(whole, flags, summariseStability, (fit, timeLimit) =>
    stability(fit, { ...options, timeLimit }),
  );
}
