import { type Command, Option } from "commander";
import { nameList } from "./values.js";

/** What `addKindOptions` gives. */
export interface KindFlags {
  readonly kind?: string;
  readonly amounts?: string[];
}

const KINDS = ["choice", "shares", "routes"];

/** Adds the flags that stand in for a model file, as a section of the help. */
export function addKindOptions(command: Command, { mandatory = false } = {}): Command {
  const kind = new Option("--kind <kind>", "what the table holds; routes takes a table of roads and one of trips");
  return command
    .optionsGroup("With no model file:")
    .addOption(kind.choices(KINDS).makeOptionMandatory(mandatory))
    .option("--amounts <names>", "for shares: the columns that split the total (default: detected)", nameList);
}
