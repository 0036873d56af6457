import type { Command } from "commander";
import { wholeNumber } from "../flags/values.js";
import { note, print } from "../terminal/streams.js";

export function register(program: Command): void {
  program
    .command("ui")
    .summary("fit, explore and predict in a browser")
    .description("Serve the browser app on this machine only, and print its address. Your files stay in the browser.")
    .option("--port <number>", "the port to listen on (default: any that is free)", wholeNumber(0, 65_535))
    .action(run);
}

async function run({ port = 0 }: { readonly port?: number }): Promise<void> {
  const { serveSite } = await import("../site-server.js");
  // The build puts the app beside the command's own chunks.
  print(await serveSite(new URL("./ui/", import.meta.url), port));
  note("Open this address in a browser. Ctrl-C stops the server.");
}
