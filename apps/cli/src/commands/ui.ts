import type { Command } from "commander";
import { wholeNumber } from "../flags/values.js";
import { note, print } from "../terminal/streams.js";

/** A browser keeps the app's work under its address, so each run asks for the same one. */
const USUAL_PORT = 4716;

export function register(program: Command): void {
  program
    .command("ui")
    .summary("fit, explore and predict in a browser")
    .description("Serve the browser app on this machine only, and print its address. Your files stay in the browser.")
    .option(
      "--port <number>",
      `the port to listen on (default: ${USUAL_PORT}, or any that is free)`,
      wholeNumber(0, 65_535),
    )
    .action(run);
}

async function run({ port }: { readonly port?: number }): Promise<void> {
  const { serveSite } = await import("../site-server.js");
  // The build puts the app beside the command's own chunks.
  const serve = (at: number): Promise<string> => serveSite(new URL("./ui/", import.meta.url), at);
  print(await (port === undefined ? serve(USUAL_PORT).catch(() => serve(0)) : serve(port)));
  note("Open this address in a browser. Ctrl-C stops the server.");
}
