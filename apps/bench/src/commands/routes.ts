import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { scoreRoutes } from "@quantile-io/algorithms";
import { readRoutesFit, writeCsv } from "@quantile-io/io";
import type { Command } from "commander";
import { count, outOption, whole } from "../flags.js";
import { thisMachine } from "../machine.js";
import { markdownTable } from "../markdown.js";
import { provenance } from "../results/documents.js";
import { type Usage, usageOf } from "../scale/measure.js";
import { town } from "../scale/town.js";
import { note, saveFiles } from "../streams.js";

interface RoutesFlags {
  readonly roads: number;
  readonly trips: number;
  readonly seed: number;
  readonly out: string;
}

interface Measured extends Usage {
  readonly roads: number;
  readonly trips: number;
  /** The share of other journeys whose true route the fit predicts. */
  readonly right: number;
}

const METHOD =
  "Whole processes of `qio fit --kind routes --out`, with their reading and writing, on generated grids. " +
  '"times" is the CPU time over that of the first row, and "right" is the share of 200 other journeys that get their true route.';

export function registerRoutes(program: Command): void {
  program
    .command("routes")
    .summary("measure time and memory against the numbers of roads and trips")
    .description(
      "Fits trips in a generated town, then ten times the trips, and then the same trips on ten times the roads.",
    )
    .option("--roads <count>", "in the smaller town", count, 4000)
    .option("--trips <count>", "in the smaller table", count, 1000)
    .option("--seed <number>", "chooses the town and the trips", whole, 0)
    .addOption(outOption("routes"))
    .action(async ({ roads, trips, seed, out }: RoutesFlags) => {
      const results = [
        await measure(roads, trips, seed),
        await measure(roads, 10 * trips, seed),
        await measure(10 * roads, trips, seed),
      ];
      const rows = results.map((one) => [
        one.roads,
        one.trips,
        one.seconds,
        one.cpuSeconds,
        one.cpuSeconds / results[0]!.cpuSeconds,
        one.megabytes,
        one.right,
      ]);
      const table = markdownTable(["roads", "trips", "s", "CPU s", "times", "MB", "right"], rows);
      const text = `${["# Routes", provenance(), METHOD, table].join("\n\n")}\n`;
      process.stdout.write(text);
      saveFiles(out, {
        "routes.md": text,
        "routes.json": `${JSON.stringify({ machine: thisMachine(), seed, results }, null, 1)}\n`,
      });
    });
}

async function measure(roadCount: number, tripCount: number, seed: number): Promise<Measured> {
  note(`${roadCount} roads, ${tripCount} trips`);
  const { roads, trips, later } = town(roadCount, tripCount, seed);
  const folder = mkdtempSync(join(tmpdir(), "qio-routes-"));
  try {
    const header = ["from", "to", ...Object.keys(roads[0]!.attributes)];
    writeFileSync(
      join(folder, "roads.csv"),
      writeCsv([header, ...roads.map(({ from, to, attributes }) => [from, to, ...Object.values(attributes)])]),
    );
    writeFileSync(join(folder, "trips.csv"), writeCsv([["path"], ...trips.map(({ path }) => [path.join(" ")])]));
    const usage = usageOf(["fit", "--kind", "routes", "roads.csv", "trips.csv", "--out", "fit.json"], folder);
    const { fit } = await scoreRoutes(await readRoutesFit(readFileSync(join(folder, "fit.json"))), later);
    return { roads: roads.length, trips: trips.length, ...usage, right: fit.hits! };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
