import { InputError } from "@quantile-io/core";
import { listed } from "@quantile-io/core/internal";
import type { ChartName } from "@quantile-io/report";
import { type Command, Option } from "commander";
import { loadFit } from "../files/inputs.js";
import { openOutput } from "../files/output.js";
import { solverOption, timeLimitOption } from "../flags/run.js";
import { addSavedFitOptions, type SavedFitFlags } from "../flags/saved-fit.js";
import { interruptSignal } from "../interrupt.js";
import { loadWithOwnRoads } from "../routes/saved.js";
import type { ReportFlags } from "../run-report.js";
import { note } from "../terminal/streams.js";
import { safe } from "../terminal/text.js";

interface Flags extends ReportFlags, SavedFitFlags {
  readonly out: string;
  readonly chart?: ChartName;
}

/** What a fit must have for each chart to be drawn. */
const NEEDS: Record<ChartName, string> = {
  region: "a cost and exactly two variables",
  cost: "a cost",
  decision: "rows",
  distances: "a cost",
  binding: "a cost and a limit that binds",
  path: "a cost, shared faces, 2 to 60 sizes and the time to prove most of them",
};

export function register(program: Command): void {
  const command = program
    .command("report")
    .summary("draw a fit as one HTML page")
    .description("Explain a fit in words and charts, as one HTML file that works offline.")
    .argument("<fit>", 'a fit saved by "qio fit --out", or "-" for standard input')
    .requiredOption("--out <file>", 'where to write it, or "-" for standard output')
    .addOption(
      new Option("--chart <name>", "write this one chart as SVG, in place of the page").choices(Object.keys(NEEDS)),
    )
    .addOption(new Option("--title <text>", "the page's heading").conflicts("chart"))
    .option("--per <name>", "the variable or attribute to count the costs in")
    .addOption(solverOption())
    .addOption(timeLimitOption(5, "time for the ranges, stability and the tau path"));
  addSavedFitOptions(command).action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { chart } = flags;
  if (chart === undefined && /\.svg$/i.test(flags.out)) {
    throw new InputError("the page is HTML; name a `chart` to write as SVG, or end the name in .html", {
      file: flags.out,
    });
  }
  const fit = (await loadWithOwnRoads(path, flags)) ?? (await loadFit(path, flags));
  const out = openOutput(flags.out);
  const { makeReport } = await import("../run-report.js");
  // Only the page, the costs and the path use what takes time to measure.
  const signal = chart === undefined || chart === "cost" || chart === "path" ? interruptSignal() : AbortSignal.abort();
  const { html, charts } = await makeReport(fit, flags, signal);
  const text = chart === undefined ? html : charts[chart];
  if (text === undefined) {
    const others = listed(Object.keys(charts));
    throw new InputError(`the ${chart} chart needs a fit with ${NEEDS[chart!]}; this one has ${others}`);
  }
  out.write(text);
  if (flags.out !== "-") note(`Wrote ${safe(flags.out)}.`);
}
