import type { Attributes, Model } from "@quantile-io/core";
import { optionEntries } from "@quantile-io/core/internal/options";
import type { FitSettings } from "@quantile-io/parallel";
import type { FileOption, FitFlags } from "../flags/fit.js";
import type { TableFlags } from "../flags/reading.js";
import { loadAttributeTable, loadCostLimits } from "./inputs.js";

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
