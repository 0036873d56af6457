import type { ModelTableOptions } from "@quantile-io/io";
import { type Command, InvalidArgumentError, Option } from "commander";
import { nameList } from "./values.js";

/** What `addTableOptions` gives. The names are those of io's options. */
export interface TableFlags {
  readonly sheet?: string;
  readonly delimiter?: string;
  readonly decimal?: "point" | "comma";
  readonly encoding?: string;
  readonly transpose?: boolean;
}

/** What `addModelTableOptions` gives. */
export type ModelTableFlags = TableFlags &
  Pick<
    ModelTableOptions,
    "nameColumn" | "valueColumn" | "missingRows" | "choiceColumn" | "choiceOptions" | "rename" | "labels"
  >;

export const decisionsArgument = 'tables with a row for each decision, or solution files; "-" is standard input';

export const encodingOption = (): Option =>
  new Option("--encoding <name>", "the files' encoding, such as utf-8 or windows-1252");

export const tauColumnOption = (): Option =>
  new Option("--tau-column <name>", "the column that gives each row its own tau");

/** Adds the flags that settle how a table is read. Call it last, since it starts a section of the help. */
export function addTableOptions(command: Command): Command {
  return command
    .optionsGroup("Reading tables (each is detected unless given):")
    .option("--sheet <name>", "the sheet of a workbook")
    .option("--delimiter <character>", 'what separates cells: one character, "tab" or "space"')
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices(["point", "comma"]))
    .addOption(encodingOption())
    .option("--transpose", "the names run down the first column")
    .option("--no-transpose", "the names run along the first row");
}

/** As `addTableOptions`, for a table whose headers are a model's names. */
export function addModelTableOptions(command: Command): Command {
  return addTableOptions(command)
    .option("--name-column <name>", "in a long table, the column of names")
    .option("--value-column <name>", "in a long table, the column of values")
    .addOption(new Option("--missing-rows <meaning>", "what a variable with no row is").choices(["zero", "unobserved"]))
    .option("--choice-column <name>", "in a table of choices, the column that holds or marks the option taken")
    .option("--choice-options <names>", "the options, in the order in which the table numbers them", nameList)
    .option("--rename <old=new>", "read a column as if it had another header; may be repeated", renaming)
    .option("--labels <names>", "columns that are only labels, with commas between", nameList);
}

function renaming(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, old, header] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (!old?.trim() || !header?.trim()) throw new InvalidArgumentError('Give two headers, as "Oven minutes=oven.rhs".');
  return { ...earlier, [old.trim()]: header.trim() };
}
