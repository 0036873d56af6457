import { InputError } from "@quantile-io/core";
import {
  type Day,
  type DietTable,
  exampleDiary,
  exampleTable,
  learnPreferences,
  readDiary,
  readFoods,
  readNutrientLimits,
  recommendDiets,
} from "@quantile-io/diet";
import { type Command, InvalidArgumentError } from "commander";
import { openSolver, withThreads } from "../backends.js";
import { exitWithNoResult } from "../failure.js";
import { readInput } from "../files/bytes.js";
import { tableOptions } from "../files/inputs.js";
import { openResults } from "../files/results.js";
import { addTableOptions, type TableFlags } from "../flags/reading.js";
import { addResultOptions, type ResultFlags } from "../flags/results.js";
import { seedOption, solverOption, threadsOption, timeLimitOption } from "../flags/run.js";
import { tauOption, thetaOption } from "../flags/settings.js";
import { nonnegativeNumber, positiveNumber, wholeNumber } from "../flags/values.js";
import { interruptSignal } from "../interrupt.js";
import { EXAMPLE_NOTE, summariseDiet, summariseNoPreferences } from "../summaries/diet.js";
import { showFitProgress } from "../terminal/progress.js";
import { warn } from "../terminal/streams.js";
import { wrap } from "../terminal/text.js";

type NewLimits = Record<string, number | null>;

interface Flags extends TableFlags, ResultFlags {
  readonly foods?: string;
  readonly nutrients?: string;
  readonly emptyIsZero?: boolean;
  readonly count: number;
  readonly without?: string[];
  readonly min?: NewLimits;
  readonly max?: NewLimits;
  readonly halfLife?: number;
  readonly theta: number;
  readonly tau?: number | "auto";
  readonly solver: string;
  readonly timeLimit: number;
  readonly threads: number;
  readonly seed: number;
}

export function register(program: Command): void {
  const command = program
    .command("diet")
    .summary("recommend diets from a food diary")
    .description(
      "Learn what somebody likes to eat from a food diary, and recommend diets that meet every limit. " +
        "With no files it runs on a built-in example.",
    )
    .argument("[diary]", "servings: a row for each day and a column for each food, or the columns date, food, servings")
    .option("--foods <file>", "a table: food, a column for each nutrient, min servings, max servings")
    .option("--nutrients <file>", "a table of daily limits: nutrient, min, max");
  addResultOptions(command)
    .optionsGroup("Recommending (--without, --min and --max may be repeated):")
    .option("--count <diets>", "the most diets to recommend", wholeNumber(1, 100), 3)
    .option("--without <food>", "a food that is not available", (food, earlier: string[] = []) => [...earlier, food])
    .option("--min <name=amount>", 'a new minimum for a food or a nutrient, or "none"', newLimit)
    .option("--max <name=amount>", 'a new maximum for a food or a nutrient, or "none"', newLimit)
    .optionsGroup("Learning:")
    .option("--half-life <days>", "weigh recent days more: a day this much older counts half", positiveNumber)
    .option("--empty-is-zero", "an empty cell of the diary means none eaten, and not unrecorded");
  const tau = tauOption("servings by which a day may differ in any food (default: auto, the least that pins one diet)");
  for (const option of [thetaOption(), tau, solverOption(), timeLimitOption(), threadsOption(), seedOption()]) {
    command.addOption(option);
  }
  addTableOptions(command).action(run);
}

function newLimit(text: string, earlier: NewLimits = {}): NewLimits {
  const [, name, amount] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (!name || !amount) throw new InvalidArgumentError("Give a name and an amount, such as Sodium=2000.");
  return { ...earlier, [name.trim()]: amount.trim() === "none" ? null : nonnegativeNumber(amount) };
}

async function run(diaryPath: string | undefined, flags: Flags): Promise<void> {
  const table = await loadTable(flags);
  if (diaryPath === undefined && table !== exampleTable) {
    throw new InputError("these foods need a diary; name its file after the command, as in: qio diet diary.csv");
  }
  const diary = diaryPath === undefined ? exampleDiary() : await loadDiary(diaryPath, table, flags);
  const deliver = openResults(flags);
  const { theta, tau, halfLife, timeLimit, seed, count, without, min, max } = flags;
  const shared = { solver: await openSolver(flags.solver), seed, signal: interruptSignal() };
  const preferences = await withThreads(flags, (executor) =>
    learnPreferences(table, diary, {
      ...shared,
      theta,
      tau,
      halfLife,
      timeLimit,
      executor,
      onProgress: showFitProgress,
    }),
  );
  for (const warning of preferences.fit.warnings) warn(warning);
  const { stopped } = preferences.fit;
  if (!("liking" in preferences)) {
    exitWithNoResult();
    // With a half-life, the fit's own remedies speak of the oldest day's tau and of another share.
    const wouldWork = halfLife === undefined ? preferences.fit.wouldWork : undefined;
    return deliver({ status: preferences.status, stopped, wouldWork }, summariseNoPreferences(preferences, wouldWork));
  }

  const advice = await recommendDiets(preferences, { ...shared, count, without, min, max });
  const { fit, table: _learnedUnder, days, ...learned } = preferences;
  const limits = {
    foods: advice.table.foods.map(({ name, min, max }) => ({ name, min, max })),
    nutrients: advice.table.nutrients,
  };
  const summary = summariseDiet(preferences, advice, count);
  deliver(
    { ...learned, stopped, changed: advice.changed, diets: advice.diets, limits, days },
    diaryPath === undefined ? `${wrap(EXAMPLE_NOTE)}\n\n${summary}` : summary,
    fit,
  );
}

async function loadTable(flags: Flags): Promise<DietTable> {
  if (flags.foods === undefined && flags.nutrients === undefined) return exampleTable;
  if (flags.foods === undefined || flags.nutrients === undefined) {
    throw new InputError("`foods` and `nutrients` go together; give both, or neither for the built-in table");
  }
  const foods = await readInput(flags.foods);
  const limits = await readInput(flags.nutrients, { roles: ["model"] });
  const nutrients = await readNutrientLimits(limits.bytes, tableOptions(limits.file, flags));
  return { foods: await readFoods(foods.bytes, nutrients, tableOptions(foods.file, flags)), nutrients };
}

async function loadDiary(path: string, table: DietTable, flags: Flags): Promise<Day[]> {
  const { bytes, file } = await readInput(path, { roles: ["observations"] });
  try {
    return await readDiary(bytes, table.foods, { ...tableOptions(file, flags), emptyIsZero: flags.emptyIsZero });
  } catch (error) {
    if (!(error instanceof InputError) || table !== exampleTable) throw error;
    throw new InputError(
      `${error.reason} (these are the built-in foods; give your own with \`foods\` and \`nutrients\`)`,
      error.place,
    );
  }
}
