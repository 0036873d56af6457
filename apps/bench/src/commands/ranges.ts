import { learnerChoices } from "@quantile-io/core";
import { type Command, Option } from "commander";
import { openSolver } from "../backends.js";
import { count, listOf, oneOf, outOption } from "../flags.js";
import { type RangeCaseName, rangeCaseNames, rangeCases } from "../ranges/cases.js";
import type { Checked, Coverage } from "../ranges/coverage.js";
import { provenance } from "../results/documents.js";
import { note, saveFiles } from "../streams.js";

interface Flags {
  readonly cases?: RangeCaseName[];
  readonly runs: number;
  readonly loss: (typeof learnerChoices.loss)[number];
  readonly out: string;
}

export function registerRanges(program: Command): void {
  program
    .command("ranges")
    .summary("measure how often ranges hold the true weights")
    .description("Fits generated cases with known weights, and checks each range that has an end.")
    .option("--cases <list>", rangeCaseNames.join(", "), listOf(oneOf(rangeCaseNames)))
    .option("--runs <count>", "fits of each case, with seeds from 0", count, 20)
    .addOption(new Option("--loss <name>", "for each fit").choices(learnerChoices.loss).default("auto"))
    .addOption(outOption("ranges"))
    .action(async ({ cases = rangeCaseNames, runs, loss, out }: Flags) => {
      const { checkCase, coverageTable } = await import("../ranges/coverage.js");
      const solver = await openSolver("highs");
      const results: Coverage[] = [];
      for (const name of cases) {
        note(name);
        const checked: Checked[] = [];
        for (let seed = 0; seed < runs; seed++)
          checked.push(...(await checkCase(rangeCases[name], seed, { solver, loss })));
        results.push({ name, has: rangeCases[name].has, checked });
      }
      const text = `${["# Ranges", provenance(), coverageTable(results)].join("\n\n")}\n`;
      process.stdout.write(text);
      saveFiles(out, { "ranges.md": text, "ranges.json": `${JSON.stringify({ runs, loss, results })}\n` });
    });
}
