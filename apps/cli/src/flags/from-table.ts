import {
  flagOf,
  type OptionEntry,
  type OptionName,
  type OptionValue,
  optionTable,
} from "@quantile-io/core/internal/options";
import { InvalidArgumentError, Option } from "commander";
import { nameList, numberWhere } from "./values.js";

function distinctNames(text: string, earlier?: readonly string[]): string[] {
  if (nameList(text).length === 0) throw new InvalidArgumentError("Give names with commas between.");
  return [...new Set(nameList(text, earlier))];
}

function withParser(option: Option, value: OptionValue): Option {
  if (value.kind === "choice") return option.choices(value.choices);
  if (value.kind === "names") return option.argParser(option.name() === "unobserved" ? nameList : distinctNames);
  if (value.kind !== "number") return option;
  const number = numberWhere(value.holds, value.wanted);
  return option.argParser((text) => (value.words?.includes(text) ? text : number(text)));
}

/** The flag for one of a fit's options, with its default. `help` replaces the table's. */
export function flagFor(name: OptionName, help?: string): Option {
  const entry: OptionEntry = optionTable[name];
  const flags = `--${flagOf(name)}${entry.argument ? ` <${entry.argument}>` : ""}`;
  const option = withParser(new Option(flags, help ?? entry.help), entry.value);
  return entry.default === undefined ? option : option.default(entry.default, String(entry.default));
}
