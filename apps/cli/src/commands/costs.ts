import { checkObjective } from "@quantile-io/algorithms";
import { weightsAsFit } from "@quantile-io/algorithms/internal";
import { allWeights, entry, type FoundFit } from "@quantile-io/core";
import { costRanges } from "@quantile-io/geometry";
import { curvedCostParts, doubtsAbout, learnedLimitsPart } from "@quantile-io/view/internal";
import type { Command } from "commander";
import { openSolver } from "../backends.js";
import { printEachCluster } from "../each-cluster.js";
import { loadFoundFit } from "../files/inputs.js";
import { jsonOption, solverOption, timeLimitOption } from "../flags/run.js";
import { addSavedFitOptions, type SavedFitFlags } from "../flags/saved-fit.js";
import { interruptSignal } from "../interrupt.js";
import { loadWithOwnRoads } from "../routes/saved.js";
import { summariseCosts } from "../summaries/costs.js";
import { summarisePart } from "../summaries/part.js";
import { showProgress, warn } from "../terminal/streams.js";
import { paragraph } from "../terminal/text.js";

interface Flags extends SavedFitFlags {
  readonly per?: string;
  readonly json?: boolean;
  readonly solver: string;
  readonly timeLimit: number;
}

/** Of the time limit, for the model's own objective. */
const OBJECTIVE_SHARE = 0.25;

export function register(program: Command): void {
  const command = program
    .command("costs")
    .summary("show what the data settles about the costs")
    .description(
      "Give each cost's lowest and highest value as a multiple of one of them, the rankings that always hold, " +
        "and whether the decisions agree with the model file's own objective.",
    )
    .argument("<fit>", 'a fit saved by "qio fit --out", or "-" for standard input')
    .option("--per <name>", "the variable or attribute to count in (default: one whose sign is settled)")
    .addOption(jsonOption())
    .addOption(solverOption())
    .addOption(timeLimitOption(10, "stop after this long, with what is known so far"));
  addSavedFitOptions(command).action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const routes = await loadWithOwnRoads(path, flags);
  const whole = routes ? weightsAsFit(routes) : await loadFoundFit(path, flags);
  const shared = { solver: await openSolver(flags.solver), signal: interruptSignal() };
  if (whole.model.quadraticObjective)
    warn("the model's own objective is quadratic, so it is not compared with the fit");
  if (whole.curved && flags.per !== undefined && flags.per !== whole.curved.measuredIn && !flags.json)
    warn("--per does not rescale a curved cost; to count in one weight, fit with a cost limit that sets it to 1");
  showProgress("Ranging the costs", { atOnce: true });
  let firstUnit: string | undefined;
  await printEachCluster(whole, flags, summarise, async (fit, timeLimit) => {
    // Clusters are compared in one unit, where each has it.
    const per = flags.per ?? (firstUnit !== undefined && entry(allWeights(fit), firstUnit) ? firstUnit : undefined);
    const ranges = await costRanges(fit, { ...shared, per, timeLimit: (1 - OBJECTIVE_SHARE) * timeLimit });
    firstUnit ??= ranges.per;
    const objective = await checkObjective(fit, { ...shared, timeLimit: OBJECTIVE_SHARE * timeLimit });
    const verdict = fit.quality && { verdict: fit.quality.verdict };
    return { ...ranges, ...(objective && { objective }), ...verdict, ...smoothFields(fit) };
  });
}

/** A curved cost without what only predictions and charts need, and the learned limits. */
function smoothFields({ curved, learnedLimits }: FoundFit): object {
  const { draws: _draws, examples: _examples, errors: _errors, outliers: _outliers, ...stated } = { ...curved };
  return { ...(curved && { curved: stated }), ...(learnedLimits && { learnedLimits }) };
}

function summarise(result: Parameters<typeof summariseCosts>[0], fit: FoundFit): string {
  const sections = fit.curved
    ? [
        ...doubtsAbout(fit, "ranges").map((doubt) => paragraph([doubt])),
        ...curvedCostParts(fit, fit.curved).map((part) => summarisePart(part)),
      ]
    : [summariseCosts(result, fit), ...[learnedLimitsPart(fit) ?? []].flat().map((part) => summarisePart(part))];
  return sections.join("\n\n");
}
