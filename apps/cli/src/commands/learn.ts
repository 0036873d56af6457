import { learn, learnedFit } from "@quantile-io/algorithms";
import { type Batch, choices, type LearnerState, type Norm, type Observation, type Scale } from "@quantile-io/core";
import { labelNamed, labelWarnings, writeFit } from "@quantile-io/io";
import { splitGroups } from "@quantile-io/parallel";
import { type Command, Option } from "commander";
import { openSolver } from "../backends.js";
import { exitWithNoResult } from "../failure.js";
import { loadCostLimits, loadModel, loadObservations } from "../files/inputs.js";
import { openState } from "../files/learner-state.js";
import { openOutput } from "../files/output.js";
import { addModelTableOptions, decisionsArgument, type ModelTableFlags, tauColumnOption } from "../flags/reading.js";
import { jsonOption, relaxOption, solverOption, timeLimitOption } from "../flags/run.js";
import {
  costLimitsOption,
  costNormOption,
  nonnegativeOption,
  normOption,
  tauOption,
  thetaOption,
  unobservedOption,
} from "../flags/settings.js";
import { ifGiven } from "../flags/values.js";
import { interruptSignal } from "../interrupt.js";
import { type Learning, summariseLearning } from "../summaries/online.js";
import { note, print, printJson, showProgress, warn } from "../terminal/streams.js";
import { safe } from "../terminal/text.js";

interface Flags extends ModelTableFlags {
  readonly batchColumn: string;
  readonly state: string;
  readonly out?: string;
  readonly json?: boolean;
  readonly theta: number;
  readonly tau?: number | "auto";
  readonly tauColumn?: string;
  readonly norm: LearnerState["norm"];
  readonly scale?: Scale | "auto";
  readonly costLimits?: string;
  readonly nonnegative?: boolean;
  readonly costNorm: Norm;
  readonly unobserved?: string[];
  readonly relax?: boolean;
  readonly solver: string;
  readonly timeLimit: number;
}

export function register(program: Command): void {
  const command = program
    .command("learn")
    .summary("learn from batches of decisions as they arrive")
    .description("Learn a cone of costs batch by batch. Run it again with new batches, and it goes on from its state.")
    .argument("<model>", "the limits: an LP, MPS or JSON file")
    .argument("<decisions...>", decisionsArgument)
    .requiredOption("--batch-column <name>", "the column that names each row's batch")
    .requiredOption("--state <file>", "where the learner keeps what it knows, its settings included")
    .option("--out <file>", "save the current cone as a fit, for qio predict");
  for (const option of [
    jsonOption(),
    thetaOption(),
    tauOption("error allowed (default: auto, fixed from the first batches)"),
    tauColumnOption(),
    normOption().choices(["inf", "1"]),
    new Option(
      "--scale <scale>",
      "spread measures each variable in its own noise (default: auto, where that is uneven and no tau is given)",
    ).choices(["auto", ...choices.scale]),
    costLimitsOption(),
    nonnegativeOption(),
    costNormOption(),
    unobservedOption(),
    relaxOption(),
    solverOption(),
    timeLimitOption(10, "stop each batch after this long, with its best result so far"),
  ]) {
    command.addOption(option);
  }
  addModelTableOptions(command).action(run);
}

async function run(modelPath: string, decisionsPaths: string[], flags: Flags, command: Command): Promise<void> {
  const model = await loadModel(modelPath, flags);
  const batches = batchesOf(await loadObservations(decisionsPaths, model, flags), flags.batchColumn);
  const costLimits =
    flags.costLimits === undefined ? undefined : await loadCostLimits(flags.costLimits, model, {}, flags);
  const stateFile = await openState(flags.state);
  const earlier = stateFile.state;
  const out = flags.out === undefined ? undefined : openOutput(flags.out);
  const solver = await openSolver(flags.solver);

  const known = new Set(earlier?.learned.map(({ name }) => name));
  labelWarnings(flags.batchColumn, [...known, ...batches.map(({ name }) => name)]).forEach(warn);
  const fresh = batches.filter(({ name }) => !known.has(name)).length;
  let learned = 0;
  const onBatch = (state: LearnerState): void => {
    showProgress(`Learned ${++learned} of ${fresh} batches`);
    stateFile.update(state);
  };

  const { tau, scale, nonnegative, unobserved, timeLimit, costNorm } = flags;
  const settings = {
    theta: ifGiven(command, flags, "theta"),
    norm: ifGiven(command, flags, "norm"),
    tau,
    scale,
    costLimits,
    nonnegative,
    unobserved,
    timeLimit,
  };
  const watch = { signal: interruptSignal(), onBatch, onWarning: warn };
  const state = await learn(model, batches, { ...settings, ...watch, solver, state: earlier }).finally(stateFile.flush);

  const fit = await learnedFit(state, { solver, costNorm });
  if (!fit) exitWithNoResult();
  if (out && !fit) note(`There is no cone to save, so ${safe(flags.out!)} was not written.`);
  const learning = { state, fit, learned, skipped: batches.length - fresh, remaining: fresh - learned };
  // The file comes first. If it fails, the result is still printed.
  try {
    if (fit) out?.write(writeFit(fit));
  } finally {
    if (flags.out !== "-") {
      if (flags.json) printJson(asJson(learning));
      else print(summariseLearning(learning));
    }
  }
}

/** The batches in the order of their first rows. */
function batchesOf(observations: readonly Observation[], column: string): Required<Batch>[] {
  const rows = splitGroups(observations, labelNamed(column, observations), "batchColumn");
  return Array.from(rows, ([name, members]) => ({ name, observations: members }));
}

function asJson({ state, fit, ...counts }: Learning): object {
  const { tight, support, batches, changedAt, tau, autoTau, theta, norm, spreads, warmUp } = state;
  const cone = { tight, cost: fit?.cost ?? null, support, batches, changedAt };
  return { ...cone, tau, tauFixed: !autoTau || warmUp === undefined, theta, norm, spreads, ...counts };
}
