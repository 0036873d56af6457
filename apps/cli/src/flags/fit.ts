import { type OptionsWith, optionEntries, optionSections } from "@quantile-io/core/internal/options";
import type { FitSettings } from "@quantile-io/parallel";
import { type Command, Option } from "commander";
import { flagFor } from "./from-table.js";
import { seedOption, solverOption, threadsOption } from "./run.js";

export type FileOption = OptionsWith<{ value: { kind: "file" } }>;

/** What `addFitOptions` gives. A flag that the user left out is absent, since a default may depend on the data. */
export interface FitFlags extends Omit<FitSettings, FileOption>, Readonly<Partial<Record<FileOption, string>>> {
  readonly attributeSheet?: string;
  readonly solver: string;
  readonly threads: number;
}

/** Flags that are no options of the library, by the option that they follow in the help. */
const companions: Partial<Record<keyof FitSettings, () => Option>> = {
  attributeTable: () => new Option("--attribute-sheet <name>", "its sheet, in a workbook"),
  fixWeightsAfter: solverOption,
  timeLimit: () => threadsOption(),
};

/** Adds every flag that steers a fit, in sections of the help. */
export function addFitOptions(command: Command): Command {
  for (const [section, heading] of Object.entries(optionSections)) {
    command.optionsGroup(heading);
    for (const [name] of optionEntries.filter(([, entry]) => entry.section === section)) {
      command.addOption(name === "seed" ? seedOption() : flagFor(name));
      const companion = companions[name]?.();
      if (companion) command.addOption(companion);
    }
  }
  // The help shows the defaults, and the library applies them.
  return command.hook("preAction", () => {
    for (const [name] of optionEntries) {
      if (command.getOptionValueSource(name) === "default") command.setOptionValue(name, undefined);
    }
  });
}
