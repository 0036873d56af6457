import type { Command } from "commander";
import { count, listOf, oneOf, positive } from "../flags.js";
import { presets } from "../grid.js";
import { markdownTable } from "../markdown.js";
import { provenance, remarks, resultsJson } from "../results/documents.js";
import { note, saveFiles } from "../streams.js";
import { againstExactMethods, againstHeuristics } from "../targets/baselines.js";
import { predictOnly } from "../targets/bundle.js";
import { largeModel } from "../targets/large-model.js";
import { proofTimes } from "../targets/proofs.js";
import { quality } from "../targets/quality.js";
import { manyRows } from "../targets/scaling.js";
import { startup } from "../targets/startup.js";
import { Bench, type Target, type TargetOptions, verdictOf } from "../targets/target.js";
import { addCampaignOptions, type CampaignFlags, chosenCases, failIfWrong, openCampaign } from "./campaign-flags.js";

const TARGETS: Readonly<Record<string, readonly [title: string, measure: Target]>> = {
  1: ["Sizes within the time limit", quality],
  2: ["Proofs against the paper's exact methods", againstExactMethods],
  3: ["Sizes against the paper's heuristics", againstHeuristics],
  4: ["Time to a proof, on one thread and on two", proofTimes],
  5: ["Many observations", manyRows],
  6: ["Start-up", startup],
  7: ["A large model against one forward solve", largeModel],
  8: ["A program that only predicts", predictOnly],
};

const PROOF_SIZES = ["n25-m150-k35", "n35-m210-k35", "n40-m240-k35", "n45-m270-k35"];

type TargetFlags = CampaignFlags & TargetOptions & { readonly only?: string[] };

export function registerTargets(program: Command): void {
  const titles = Object.entries(TARGETS).map(([number, [title]]) => `  ${number}. ${title}`);
  const command = program
    .command("targets")
    .summary("measure qio's speed targets")
    .description(`Prints each figure beside its target, as Markdown.\n\n${titles.join("\n")}`)
    .option("--only <list>", "the targets to measure, such as 2,3", listOf(oneOf(Object.keys(TARGETS))))
    .option("--all", "every tau and theta of Table 1 for targets 2 and 3, which takes longer")
    .option("--repeats <count>", "runs of each short measurement", count, 3)
    .option("--jobs <count>", "runs of mip or dbar-exact at a time", count, 1)
    .option("--time-limit <seconds>", "for search", positive, 10)
    .option("--mip-limit <seconds>", "for mip and dbar-exact", positive, 60)
    .option("--proof-sizes <list>", "the generated cases of target 4", listOf(String), PROOF_SIZES)
    .option("--proof-taus <list>", "for target 4", listOf(positive), [3])
    .option("--proof-limit <seconds>", "for target 4", positive, 120)
    .option("--dbar-limit <seconds>", "for dbar and dtilde", positive, 300)
    .option("--most-rows <count>", "the largest number of observations in target 5", count, 50_000);
  addCampaignOptions(command).action(measureTargets);
}

async function measureTargets(flags: TargetFlags): Promise<void> {
  const cases = chosenCases(flags, presets.table1.sizes);
  const campaign = openCampaign(flags);
  const bench = await Bench.open(campaign, cases, flags);
  const verdicts: string[][] = [];
  const sections: string[] = [];
  for (const [number, [title, measure]] of Object.entries(TARGETS)) {
    if (flags.only && !flags.only.includes(number)) continue;
    note(`Target ${number}: ${title}`);
    const { claims, details } = await measure(bench);
    verdicts.push(...claims.map((claim) => [number, claim.what, claim.wanted, claim.measured, verdictOf(claim)]));
    sections.push(`## ${number}. ${title}`, ...details);
  }

  const { rows, options } = campaign;
  const overview = markdownTable(["target", "figure", "wanted", "measured", "result"], verdicts);
  const checks = rows.length > 0 ? ["## Checks", remarks(rows, options.build)] : [];
  const text = `${["# Targets", provenance(), overview, ...sections, ...checks].join("\n\n")}\n`;
  process.stdout.write(text);
  saveFiles(flags.out, { "targets.md": text, "results.json": resultsJson(rows, options.build) });
  failIfWrong(rows);
}
