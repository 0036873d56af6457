import type { Attributes, Model } from "@quantile-io/core";
import { type OptionsWith, optionEntries, optionSections } from "@quantile-io/core/internal/options";
import type { FitSettings } from "@quantile-io/parallel";
import { type Command, Option } from "commander";
import { loadAttributeTable, loadCostLimits } from "../files/inputs.js";
import { flagFor } from "./from-table.js";
import type { TableFlags } from "./reading.js";
import { seedOption, solverOption, threadsOption } from "./run.js";

type FileOption = OptionsWith<{ value: { kind: "file" } }>;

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

/** The library's options for these flags, as plain data. Reads the files that they name. `ownTable` serves where they name no attribute table. */
export async function fitSettings(
  flags: FitFlags & TableFlags,
  model: Model,
  ownTable?: Attributes,
): Promise<FitSettings> {
  const { attributes, features, constants } = flags;
  const attributeTable =
    flags.attributeTable === undefined ? ownTable : await loadAttributeTable(flags.attributeTable, model, flags);
  const terms = { attributes, attributeTable, features, constants };
  const costLimits =
    flags.costLimits === undefined ? undefined : await loadCostLimits(flags.costLimits, model, terms, flags);
  const files: Record<FileOption, unknown> = { attributeTable, costLimits };
  // The model was relaxed as it was read.
  const given = { ...flags, ...files, relax: undefined };
  return Object.fromEntries(
    optionEntries.flatMap(([name]) => (given[name] === undefined ? [] : [[name, given[name]]])),
  );
}
