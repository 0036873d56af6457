import { writeKindModel, writeRoadsModel } from "@quantile-io/problems";
import type { Command } from "commander";
import { openOutput } from "../files/output.js";
import { loadKind } from "../files/problem.js";
import { loadRoads } from "../files/routes.js";
import { addKindOptions, type KindFlags } from "../flags/kind.js";
import { addModelTableOptions, type ModelTableFlags } from "../flags/reading.js";
import { nameList } from "../flags/values.js";

interface Flags extends KindFlags, ModelTableFlags {
  readonly kind: string;
  readonly attributes?: string[];
  readonly features?: string[];
  readonly out?: string;
}

export function register(program: Command): void {
  const command = program
    .command("model")
    .summary("print the model that a plain table implies")
    .description("Print the model that qio fit --kind would use, as an LP file with comments, to add limits to.")
    .argument("<table>", 'a table of choices, shares or roads, or "-" for standard input')
    .option("--out <file>", "write to a file, in place of standard output");
  addKindOptions(command, { mandatory: true })
    .option("--attributes <names>", "the attributes, as for qio fit", nameList)
    .option("--features <names>", "the features, as for qio fit", nameList);
  addModelTableOptions(command).action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { kind } = flags;
  const text =
    kind === "routes"
      ? writeRoadsModel(await loadRoads(path, flags))
      : writeKindModel(kind, (await loadKind(kind, path, flags)).model);
  openOutput(flags.out ?? "-").write(text);
}
