import { availableParallelism } from "node:os";
import { Option } from "commander";
import { flagFor } from "./from-table.js";
import { positiveNumber, wholeNumber } from "./values.js";

const MOST_THREADS = 256;

export const solverOption = (): Option =>
  new Option("--solver <name>", "highs, glpk, jslp, or an adapter's package or path").default("highs", "highs");

/** `seconds` is the default; `null` is no limit. */
export function timeLimitOption(
  seconds: number | null = 10,
  description = "stop after this long, with the best result so far",
): Option {
  const option = new Option("--time-limit <seconds>", description).argParser(positiveNumber);
  return seconds === null ? option : option.default(seconds);
}

export const threadsOption = (description = "how many threads may work; small jobs start none"): Option =>
  new Option("--threads <count>", description)
    .argParser(wholeNumber(1, MOST_THREADS))
    .default(availableParallelism(), "all cores");

export const seedOption = (): Option => flagFor("seed").argParser(wholeNumber(0, 2 ** 32 - 1));

export const jsonOption = (): Option => new Option("--json", "print the result as JSON");

export const relaxOption = (): Option => flagFor("relax");

export const queueOption = (description: string): Option =>
  new Option("--queue <url>", `${description}, as redis://HOST:PORT`);
