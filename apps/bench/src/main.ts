import { InputError } from "@quantile-io/core";
import { ExecutorError } from "@quantile-io/parallel";
import { Command, CommanderError } from "commander";
import { registerGenerate } from "./commands/generate.js";
import { registerPredict } from "./commands/predict.js";
import { registerQueue } from "./commands/queue.js";
import { registerRanges } from "./commands/ranges.js";
import { registerRoutes } from "./commands/routes.js";
import { registerRun } from "./commands/run.js";
import { registerScale } from "./commands/scale.js";
import { registerTargets } from "./commands/targets.js";
import { registerExperiments } from "./experiments/index.js";
import { note } from "./streams.js";

const program = new Command("bench")
  .description("Benchmarks of qio, and the paper's experiments. Start with: npm run bench -- run")
  .exitOverride()
  // A message about a mistyped flag repeats its value, which may be a URL with a password.
  .configureOutput({ outputError: (text, write) => write(text.replace(/:\/\/.*@/g, "://")) });
for (const register of [
  registerRun,
  registerPredict,
  registerRanges,
  registerTargets,
  registerScale,
  registerRoutes,
  registerQueue,
  registerGenerate,
  registerExperiments,
]) {
  register(program);
}

// An orderly exit ends the child processes. What has been measured is already in the journal.
process.once("SIGINT", () => process.exit(130)).once("SIGTERM", () => process.exit(143));
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  const usersFault = error instanceof InputError || (error instanceof Error && "syscall" in error);
  if (!usersFault && !(error instanceof ExecutorError)) throw error;
  note(`error: ${(error as Error).message}`);
  process.exit(usersFault ? 2 : 1);
}
