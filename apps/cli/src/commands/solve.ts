import { solveModel } from "@quantile-io/algorithms";
import type { ByName, Model } from "@quantile-io/core";
import { describeConflict, type SolveResult } from "@quantile-io/geometry";
import { formatNumber } from "@quantile-io/view/internal";
import type { Command } from "commander";
import { openSolver } from "../backends.js";
import { exitWithNoResult } from "../failure.js";
import { loadModel } from "../files/inputs.js";
import { encodingOption } from "../flags/reading.js";
import { jsonOption, relaxOption, solverOption, timeLimitOption } from "../flags/run.js";
import { print, printJson, warn } from "../terminal/streams.js";
import { table } from "../terminal/table.js";
import { wrap } from "../terminal/text.js";

interface Flags {
  readonly json?: boolean;
  readonly relax?: boolean;
  readonly solver: string;
  readonly timeLimit?: number;
  readonly encoding?: string;
}

const DIGITS = 8;

export function register(program: Command): void {
  program
    .command("solve")
    .summary("find the best decision under a model's own objective")
    .description("Solve the forward problem: the best decision under the model's own objective.")
    .argument("<model>", 'an LP, MPS or JSON file, or "-" for standard input')
    .addOption(jsonOption())
    .addOption(relaxOption())
    .addOption(solverOption())
    .addOption(timeLimitOption(null, "stop after this long"))
    .addOption(encodingOption())
    .action(run);
}

// One solve has no result so far, so Ctrl-C is left to end the process.
async function run(modelPath: string, flags: Flags): Promise<void> {
  const model = await loadModel(modelPath, flags);
  const result = await solveModel(model, { solver: await openSolver(flags.solver), timeLimit: flags.timeLimit });
  for (const warning of result.warnings ?? []) warn(warning);
  if (result.status !== "optimal") exitWithNoResult();
  if (flags.json) printJson(result);
  else print(summarise(result, model));
}

function summarise(result: SolveResult, model: Model): string {
  const rises = model.sense === "maximize";
  switch (result.status) {
    case "optimal": {
      const verdict = result.warnings ? "Optimal, if the solver is right" : "Optimal";
      const head = `${verdict}: the ${rises ? "maximum" : "minimum"} is ${formatNumber(result.objective, DIGITS)}.`;
      return `${head}\n\n${decisionTable(result.decision)}`;
    }
    case "infeasible":
      return result.conflict.length === 0 && model.variables.some(({ integer }) => integer)
        ? "Infeasible: the limits can all hold, but not in whole numbers. --relax allows fractions."
        : wrap(`Infeasible: these limits cannot all hold: ${describeConflict(model, result.conflict)}.`);
    case "unbounded":
      return `Unbounded: the objective can ${rises ? "rise" : "fall"} without end, so some limit is missing.`;
    case "stopped": {
      const { decision, objective, bound } = result;
      if (!decision) return "Stopped: the time ran out before an optimum was found. Allow more with --time-limit.";
      const limit = bound === undefined ? "" : ` None is ${rises ? "above" : "below"} ${formatNumber(bound, DIGITS)}.`;
      const best = `The best decision so far has the objective ${formatNumber(objective!, DIGITS)}.${limit}`;
      const head = `Stopped: the time ran out before an optimum was proved. ${best} Allow more with --time-limit.`;
      return `${wrap(head)}\n\n${decisionTable(decision)}`;
    }
  }
}

function decisionTable(decision: ByName): string {
  const rows = Object.entries(decision).map(([name, value]) => [name, formatNumber(value, DIGITS)]);
  return table(["variable", "decision"], rows);
}
