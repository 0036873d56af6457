import { tauPath } from "@quantile-io/algorithms";
import type { TauPath } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
import { formatFlagValue } from "@quantile-io/view/internal";
import type { Command } from "commander";
import { openSolver, withThreads } from "../backends.js";
import { exitWithNoResult } from "../failure.js";
import { loadModel, loadObservations } from "../files/inputs.js";
import { addModelTableOptions, decisionsArgument, type ModelTableFlags } from "../flags/reading.js";
import { jsonOption, relaxOption, seedOption, solverOption, threadsOption, timeLimitOption } from "../flags/run.js";
import { type DistanceFlags, normOption, scaleOption, thetaOption, unobservedOption } from "../flags/settings.js";
import { interruptSignal } from "../interrupt.js";
import { showFitProgress } from "../terminal/progress.js";
import { note, print, printJson } from "../terminal/streams.js";
import { table } from "../terminal/table.js";
import { wrap } from "../terminal/text.js";

interface Flags extends DistanceFlags, ModelTableFlags {
  readonly json?: boolean;
  readonly relax?: boolean;
  readonly solver: string;
  readonly timeLimit: number;
  readonly threads: number;
  readonly seed: number;
}

const LONGEST_BAR = 40;

export function register(program: Command): void {
  const command = program
    .command("path")
    .summary("show the smallest tau for each size of fit")
    .description("Show the smallest tau at which each number of limits can bind, to help choose --tau.")
    .argument("<model>", "the limits: an LP, MPS or JSON file")
    .argument("<decisions...>", decisionsArgument);
  const options = [jsonOption, thetaOption, normOption, scaleOption, unobservedOption, relaxOption, solverOption];
  for (const option of [...options, timeLimitOption, threadsOption, seedOption]) command.addOption(option());
  addModelTableOptions(command).action(run);
}

async function run(modelPath: string, decisionsPaths: string[], flags: Flags): Promise<void> {
  const model = await loadModel(modelPath, flags);
  const observations = await loadObservations(decisionsPaths, model, flags);
  const { theta, norm, scale, unobserved, timeLimit, seed } = flags;
  const solver = await openSolver(flags.solver);
  const options = { theta, norm, scale, unobserved, timeLimit, seed, solver, signal: interruptSignal() };
  const path = await withThreads(flags, (executor) =>
    tauPath(model, observations, { ...options, faces: "shared", executor, onProgress: showFitProgress }),
  );
  if (path.tauBySize.every((tau) => tau === null)) exitWithNoResult();
  if (observations.some(({ limits }) => limits)) {
    note("The limits vary by row. These taus are for one tight set in all rows, as in qio fit --faces shared.");
  }
  if (flags.json) printJson(path);
  else print(summarise(path));
}

function summarise({ theta, tauBySize, proved, stopped }: TauPath): string {
  const largest = Math.max(...tauBySize.map((tau) => tau ?? 0));
  const entries = tauBySize.map((tau, at) => [
    tau === null ? "none" : formatFlagValue(tau, "up"),
    proved[at] ? "yes" : "no",
    "#".repeat(tau ? Math.ceil((LONGEST_BAR * tau) / largest) : 0),
  ]);
  // Sizes with the same entry share a line, which keeps a large model on one screen.
  const lasts = [...entries.keys()].filter((at) => String(entries[at]) !== String(entries[at + 1]));
  const rows = lasts.map((last, at) => {
    const first = (lasts[at - 1] ?? -1) + 1;
    return [first === last ? `${last + 1}` : `${first + 1} to ${last + 1}`, ...entries[last]!];
  });
  const advice =
    "A fit's size is how many independent limits bind, and a larger size says more about the cost. " +
    "Choose a tau from just before a jump, and pass it to fit as --tau.";
  const unproved = proved.includes(false) ? " A smaller tau may exist where it is not proved." : "";
  const more = stopped === "time-limit" ? " The time ran out; allow more with --time-limit." : "";
  return [
    `The smallest error that ${percent(theta, { decimals: 1 })} of the rows must be allowed, for each size of fit:`,
    table(["size", "tau", "proved", ""], rows),
    wrap(advice + unproved + more),
  ].join("\n\n");
}
