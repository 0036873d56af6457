import { locateAdapter } from "@quantile-io/parallel";
import type { Command } from "commander";
import { type Backend, backends, installCommand, openSolver } from "../backends.js";
import { describeFailure } from "../failure.js";
import { jsonOption } from "../flags/run.js";
import { print, printJson } from "../terminal/streams.js";
import { table } from "../terminal/table.js";
import { wrap } from "../terminal/text.js";

interface Listing extends Omit<Backend, "module"> {
  readonly installed: boolean;
  /** What the loaded solver says that it can do. */
  readonly integers?: boolean;
  readonly warmStarts?: boolean;
  readonly install?: string;
  readonly error?: string;
}

export function register(program: Command): void {
  program
    .command("solvers")
    .summary("list the solvers, and what each can do")
    .description("List the solvers that --solver can name: which are installed, and what each can do.")
    .addOption(jsonOption())
    .action(async ({ json }: { readonly json?: boolean }) => {
      const listings = await Promise.all(backends.map(inspect));
      if (json) printJson(listings);
      else print(summarise(listings));
    });
}

async function inspect(backend: Backend): Promise<Listing> {
  const { module, ...facts } = backend;
  if ((await locateAdapter(module)) === undefined)
    return { ...facts, installed: false, install: installCommand(backend) };
  try {
    const solver = await openSolver(backend.name);
    return { ...facts, installed: true, integers: solver.integers, warmStarts: solver.load !== undefined };
  } catch (error) {
    return { ...facts, installed: false, install: installCommand(backend), error: describeFailure(error) };
  }
}

function summarise(listings: readonly Listing[]): string {
  const word = (fact: boolean | undefined): string | null => (fact === undefined ? null : fact ? "yes" : "no");
  const rows = listings.map(({ name, installed, integers, warmStarts, licence, suits }) => [
    name,
    ...[installed, integers, warmStarts].map(word),
    licence,
    suits,
  ]);
  const remarks = listings.flatMap(({ name, install, error }) => [
    ...(error ? [wrap(`${name}: ${error}`)] : []),
    ...(install ? [`To add ${name}: ${install}`] : []),
  ]);
  return [
    table(["solver", "installed", "MIPs", "warm starts", "licence", "suits"], rows),
    [...remarks, "--solver also takes the package name or the path of any other adapter."].join("\n"),
  ].join("\n\n");
}
