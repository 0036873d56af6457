import type { Command } from "commander";
import { openSolver } from "../backends.js";
import { count, listOf, outOption, positive, whole } from "../flags.js";
import { thisMachine } from "../machine.js";
import { markdownTable } from "../markdown.js";
import { provenance } from "../results/documents.js";
import { measureSize, type ScaleOptions, type SizeResult } from "../scale/measure.js";
import { note, saveFiles } from "../streams.js";

type ScaleFlags = ScaleOptions & { readonly variables: readonly number[]; readonly out: string };

export function registerScale(program: Command): void {
  program
    .command("scale")
    .summary("measure time and memory against model size")
    .description("Fits noisy copies of a generated network's optimum, and compares each fit with one forward solve.")
    .option("--variables <list>", "the networks' arcs", listOf(count), [1000, 10_000, 100_000])
    .option("--rows <count>", "decisions to fit", count, 40)
    .option("--seed <number>", "chooses the network and the noise", whole, 0)
    .option("--time-limit <seconds>", "for each fit", positive, 45)
    .addOption(outOption("scale"))
    .action(async ({ variables, out, ...options }: ScaleFlags) => {
      const solver = await openSolver("highs");
      const results: SizeResult[] = [];
      for (const size of variables) {
        note(`${size} variables`);
        results.push(await measureSize(size, options, solver));
      }
      const text = `${["# Model size", provenance(), METHOD, ...tablesOf(results)].join("\n\n")}\n`;
      process.stdout.write(text);
      const json = JSON.stringify({ machine: thisMachine(), options, results }, null, 1);
      saveFiles(out, { "scale.md": text, "scale.json": `${json}\n` });
    });
}

const METHOD =
  "Whole processes of `qio solve` and `qio fit --out`, with their reading and writing. " +
  "\"distance\" is the quorum's from the fitted cost's optimum, over its distance from the true one.";

function tablesOf(results: readonly SizeResult[]): string[] {
  const sizes = results.map(({ variables, solve, fit, status, stopped, distanceRatio }) => [
    ...[variables, solve.seconds, fit.seconds, fit.seconds / solve.seconds],
    ...[solve.megabytes, fit.megabytes, fit.megabytes / solve.megabytes],
    ...[stopped ? `${status}, ${stopped}` : status, distanceRatio],
  ]);
  const steps = results.slice(1).map(({ variables, solve, fit }, at) => {
    const before = results[at]!;
    const growth = [solve.seconds / before.solve.seconds, fit.seconds / before.fit.seconds];
    return [before.variables, variables, ...growth, fit.megabytes / before.fit.megabytes];
  });
  const header = ["variables", "solve s", "fit s", "times", "solve MB", "fit MB", "times", "status", "distance"];
  const stepHeader = ["from", "to", "growth of solve s", "of fit s", "of fit MB"];
  return [markdownTable(header, sizes), ...(steps.length > 0 ? [markdownTable(stepHeader, steps)] : [])];
}
