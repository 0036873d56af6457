import { learnerChoices } from "@quantile-io/core";
import { Argument, type Command, Option } from "commander";
import { adapterOf, openSolver } from "../backends.js";
import { count, listOf, oneOf, outOption, positive, whole } from "../flags.js";
import { parseShape } from "../generator.js";
import { thisMachine } from "../machine.js";
import { drawAmounts } from "../prediction/amounts/cases.js";
import { type AmountName, amountFamilies, amountNames } from "../prediction/amounts/families.js";
import { describeAmounts, measureAmounts } from "../prediction/amounts/measure.js";
import { type CaseSize, drawCase, type FamilyName, familyNames } from "../prediction/cases.js";
import { type Grid, measure } from "../prediction/measure.js";
import { describePrediction } from "../prediction/tables.js";
import { provenance } from "../results/documents.js";
import { refuseToReplace, saveFiles } from "../streams.js";

const quick: Grid = {
  families: familyNames,
  amounts: ["farm", "battery"],
  losses: ["auto"],
  solvers: ["highs"],
  seeds: [0],
  sizes: ["n15-m100-k35"],
  unseen: 200,
  timeLimit: 10,
  threads: 1,
};
const losses: Grid = { ...quick, losses: learnerChoices.loss, seeds: [0, 1, 2] };
const presets = { quick, losses, full: { ...losses, solvers: ["highs", "glpk", "jslp"] } };

type PredictFlags = Partial<Grid> & { readonly preset: keyof typeof presets; readonly out: string };

export function registerPredict(program: Command): void {
  program
    .command("predict")
    .summary("measure predictions on unseen rows")
    .description(
      "Fits generated cases with each loss and backend, and scores what they predict for rows that they did not see.",
    )
    .addOption(new Option("--preset <name>", "the grid's defaults").choices(Object.keys(presets)).default("quick"))
    .option("--families <list>", `${familyNames.join(", ")}, or "none"`, someOf(familyNames))
    .option("--amounts <list>", `${amountNames.join(", ")}, or "none"`, someOf(amountNames))
    .option("--losses <list>", learnerChoices.loss.join(", "), listOf(oneOf(learnerChoices.loss)))
    .option("--solvers <list>", "highs, glpk, jslp, or an adapter's package or path", listOf(String))
    .option("--seeds <list>", "one case of each family for each", listOf(whole))
    .option("--sizes <list>", 'cases for timing the exact search\'s verdict, or "none"', sizeList)
    .option("--rows <count>", "decisions to fit (default: the family's)", count)
    .option("--unseen <count>", "rows to predict", count)
    .option("--time-limit <seconds>", "for each fit", positive)
    .option("--threads <count>", "for each fit", count)
    .addOption(outOption("predict"))
    .action(async ({ preset, out, ...flags }: PredictFlags) => {
      const grid = { ...presets[preset], ...flags };
      for (const solver of grid.solvers) await adapterOf(solver);
      const measured = await measure(grid, await openSolver("highs"));
      const amounts = await measureAmounts(grid, await openSolver("highs"));
      const tables = [...(measured.runs.length > 0 ? describePrediction(measured) : []), ...describeAmounts(amounts)];
      const text = `${["# Prediction", provenance(), ...tables].join("\n\n")}\n`;
      process.stdout.write(text);
      const json = JSON.stringify({ machine: thisMachine(), grid, ...measured, amounts }, null, 1);
      saveFiles(out, { "predict.md": text, "predict.json": `${json}\n` });
      if (measured.runs.some(({ infeasible }) => infeasible)) process.exitCode = 1;
    });

  program
    .command("family")
    .summary("write a case of a prediction family as files")
    .description("Writes model.lp, decisions.csv, and conditions.csv with rows to predict.")
    .addArgument(new Argument("<name>", "the family").choices([...familyNames, ...amountNames]))
    .option("--seed <number>", "chooses the true cost and the rows", whole, 0)
    .option("--rows <count>", "decisions (default: the family's)", count)
    .option("--unseen <count>", "rows to predict", count, 5)
    .addOption(outOption("family"))
    .action(async (name: FamilyName | AmountName, { out, ...size }: CaseSize & { readonly out: string }) => {
      const { caseFiles } = await import("../prediction/case-files.js");
      const solver = await openSolver("highs");
      const drawn = isAmount(name) ? await drawAmounts(name, size, solver) : await drawCase(name, size, solver);
      const files = caseFiles("outside" in drawn ? { ...drawn, unseen: drawn.outside } : drawn);
      refuseToReplace(out, Object.keys(files));
      saveFiles(out, files);
    });
}

const isAmount = (name: string): name is AmountName => name in amountFamilies;

function someOf<Name extends string>(names: readonly Name[]): (text: string) => Name[] {
  return (text) => (text === "none" ? [] : listOf(oneOf(names))(text));
}

function sizeList(text: string): string[] {
  const sizes = text === "none" ? [] : listOf(String)(text);
  for (const size of sizes) parseShape(size);
  return sizes;
}
