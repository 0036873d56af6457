import { choices } from "@quantile-io/core";
import { type Command, Option } from "commander";
import { adapterOf } from "../backends.js";
import { count, listOf, oneOf, positive, tau, theta, whole } from "../flags.js";
import { type Axes, type Preset, presets, settingsOf, trialsOf } from "../grid.js";
import { provenance, remarks, resultsCsv, resultsJson, resultsTable } from "../results/documents.js";
import { performanceProfile, profileChart, toBestFound, toProof } from "../results/profile.js";
import { summarise } from "../results/summary.js";
import { note, saveFiles } from "../streams.js";
import { processRunner, queueRunner } from "../trial/runner.js";
import { variants } from "../trial/trial.js";
import { addCampaignOptions, type CampaignFlags, chosenCases, failIfWrong, openCampaign } from "./campaign-flags.js";

const FORMATS = { table: "results.md", csv: "results.csv", json: "results.json" } as const;

interface RunFlags extends CampaignFlags, Partial<Preset>, Partial<Pick<Axes, "norm">> {
  readonly preset: keyof typeof presets;
  readonly seeds?: number[];
  readonly threads?: number[];
  readonly repeats: number;
  readonly jobs: number;
  readonly queue?: string;
  readonly format: keyof typeof FORMATS;
}

/** A user's own cases have no known scale, so they get the defaults of `qio fit`. */
const OWN_CASES: Preset = {
  sizes: [],
  methods: ["search"],
  solvers: ["highs"],
  tau: ["auto"],
  theta: [0.75],
  timeLimit: 10,
  grace: 30,
};

export function registerRun(program: Command): void {
  const generated = (flags: string, text: string): Option => new Option(flags, text).conflicts("cases");
  const command = program
    .command("run")
    .summary("measure a grid of methods, backends and cases")
    .description("Measures a grid, each run in its own process, and rechecks every answer. Lists have commas.")
    .addOption(generated("--preset <name>", "the grid's defaults").choices(Object.keys(presets)).default("quick"))
    .addOption(generated("--sizes <list>", "cases to generate, such as n15-m100-k35").argParser(listOf(String)))
    .addOption(generated("--seeds <list>", "one case of each size for each seed (default: 0)").argParser(listOf(whole)))
    .option("--methods <list>", variants.join(", "), listOf(oneOf(variants)))
    .option("--solvers <list>", "highs, glpk, jslp, or an adapter's package or path", listOf(String))
    .option("--tau <list>", "numbers, or auto", listOf(tau))
    .option("--theta <list>", "shares of rows that must lie within tau", listOf(theta))
    .option("--norm <list>", choices.norm.join(", "), listOf(oneOf(choices.norm)))
    .option("--threads <list>", "threads for each fit (default: 1)", listOf(count))
    .option("--time-limit <seconds>", "for each fit", positive)
    .option("--grace <seconds>", "how long after its limit a run counts as hung", positive)
    .option("--repeats <count>", "runs of each, of which medians are shown", count, 1)
    .option("--jobs <count>", "runs at a time; more than one disturbs their times", count, 1)
    .addOption(new Option("--queue <url>", "run on the workers of a Redis queue").conflicts(["jobs", "threads"]))
    .addOption(new Option("--format <name>", "what is printed").choices(Object.keys(FORMATS)).default("table"));
  addCampaignOptions(command).action(run);
}

async function run(flags: RunFlags): Promise<void> {
  const defaults = flags.cases === undefined ? presets[flags.preset] : OWN_CASES;
  const grid = { threads: [1], ...defaults, ...flags };
  const { solvers, grace, timeLimit, repeats } = grid;
  for (const solver of solvers) await adapterOf(solver);
  const problems = chosenCases(flags, grid.sizes, flags.seeds).flatMap((found) =>
    settingsOf(found, flags, defaults).map((setting) => ({ ...setting, case: found })),
  );
  const trials = trialsOf(problems, grid);
  const campaign = openCampaign(flags);
  const runner =
    flags.queue === undefined
      ? processRunner(flags.jobs, grace)
      : await queueRunner(flags.queue, { solvers, grace, onWarning: note });
  note(`Runs: ${trials.length}, of up to ${timeLimit} s each. If you stop, the same command resumes.`);
  const rows = await campaign.measure(trials, runner).finally(() => runner.close?.());

  const { build } = campaign.options;
  const summaries = summarise(rows);
  const limits = `Time limit ${timeLimit} s. ${repeats === 1 ? "One run of each" : `Medians of ${repeats} runs`}.`;
  const files = {
    [FORMATS.table]: `${[provenance(), limits, resultsTable(summaries), remarks(rows, build)].join("\n\n")}\n`,
    [FORMATS.csv]: resultsCsv(summaries),
    [FORMATS.json]: resultsJson(rows, build),
  };
  process.stdout.write(files[FORMATS[flags.format]]);
  saveFiles(flags.out, {
    ...files,
    "profile-best.svg": await profileChart("Time to the best fit found", performanceProfile(summaries, toBestFound)),
    "profile-proof.svg": await profileChart("Time to a proof", performanceProfile(summaries, toProof)),
  });
  failIfWrong(rows);
}
