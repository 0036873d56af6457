import { type Command, Option } from "commander";
import { nameList } from "./values.js";

/** What `addKindOptions` gives. */
export interface KindFlags {
  readonly kind?: string;
  readonly amounts?: string[];
  readonly twoWay?: boolean;
  readonly roadSheet?: string;
}

const KINDS = ["choice", "shares", "routes"];

/** Adds the flags that stand in for a model file, as a section of the help. */
export function addKindOptions(command: Command, { mandatory = false } = {}): Command {
  const kind = new Option("--kind <kind>", "what the table holds; routes takes a table of roads and one of trips");
  return command
    .optionsGroup("With no model file:")
    .addOption(kind.choices(KINDS).makeOptionMandatory(mandatory))
    .option("--amounts <names>", "for shares: the columns that split the total (default: detected)", nameList)
    .option("--two-way", "for routes: each road also leads back, where no column says (default: detected)")
    .option("--no-two-way", "for routes: it does not")
    .option("--road-sheet <name>", "for routes: the sheet of the roads, where --sheet is that of the trips");
}
