import { type CostTerms, type Loss, learnerChoices } from "@quantile-io/core";
import { InvalidArgumentError, Option } from "commander";
import { nameList, numberWhere } from "./values.js";

/** Each is absent unless given, since the library's default may depend on the others. */
export interface LearnerFlags {
  readonly attributes?: string[];
  readonly attributeTable?: string;
  readonly attributeSheet?: string;
  readonly features?: string[];
  readonly constants?: CostTerms["constants"];
  readonly loss?: Loss | "auto";
  readonly clusters?: number | "auto";
  readonly clusterBy?: string;
}

function distinctNames(text: string, earlier?: readonly string[]): string[] {
  if (nameList(text).length === 0) throw new InvalidArgumentError("Give names with commas between.");
  return [...new Set(nameList(text, earlier))];
}

export const attributesOption = (): Option =>
  new Option("--attributes <names>", "a weight for each, from columns such as car.minutes").argParser(distinctNames);

export const attributeTableOption = (): Option =>
  new Option("--attribute-table <file>", "attributes that do not change: a row for each variable, a column for each");

export const attributeSheetOption = (): Option => new Option("--attribute-sheet <name>", "its sheet, in a workbook");

export const featuresOption = (): Option =>
  new Option("--features <names>", "columns on which each variable's cost gets a slope").argParser(distinctNames);

export const constantsOption = (): Option =>
  new Option(
    "--constants <which>",
    "variables with a cost of their own: all, but none with an attribute table",
  ).choices(learnerChoices.constants);

export const lossOption = (): Option =>
  new Option("--loss <loss>", "what the learner minimises, by default auto").choices(learnerChoices.loss);

const clusterCount = numberWhere(
  (value) => Number.isInteger(value) && value >= 1,
  'a whole number, 1 or more, or "auto"',
);

export const clustersOption = (): Option =>
  new Option("--clusters <count>", "how many decision makers there are, or auto").argParser((text) =>
    text === "auto" ? text : clusterCount(text),
  );

export const clusterByOption = (): Option =>
  new Option("--cluster-by <column>", "rows with one value of this column stay in one cluster");
