import { type CostTerms, type Loss, learnerChoices } from "@quantile-io/core";
import { type Command, InvalidArgumentError, Option } from "commander";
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

const clusterCount = numberWhere(
  (value) => Number.isInteger(value) && value >= 1,
  'a whole number, 1 or more, or "auto"',
);

/** Adds the flags of `LearnerFlags`, as a section of the help. */
export function addLearnerOptions(command: Command): Command {
  const constants = new Option(
    "--constants <which>",
    "variables with a cost of their own: all, but none with an attribute table",
  );
  return command
    .optionsGroup("Costs that vary, and several decision makers:")
    .option("--attributes <names>", "a weight for each, from columns such as car.minutes", distinctNames)
    .option("--attribute-table <file>", "attributes that do not change: a row for each variable, a column for each")
    .option("--attribute-sheet <name>", "its sheet, in a workbook")
    .option("--features <names>", "columns on which each variable's cost gets a slope", distinctNames)
    .addOption(constants.choices(learnerChoices.constants))
    .addOption(new Option("--loss <loss>", "what the learner minimises, by default auto").choices(learnerChoices.loss))
    .option("--clusters <count>", "how many decision makers there are, or auto", (text) =>
      text === "auto" ? text : clusterCount(text),
    )
    .option("--cluster-by <column>", "rows with one value of this column stay in one cluster");
}
