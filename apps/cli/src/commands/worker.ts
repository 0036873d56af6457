import { once } from "node:events";
import { startWorker } from "@quantile-io/parallel/queue";
import { countOf } from "@quantile-io/view/internal";
import type { Command } from "commander";
import { adapterOf } from "../backends.js";
import { reportFailure } from "../failure.js";
import { queueOption, solverOption, threadsOption } from "../flags/run.js";
import { interruptSignal } from "../interrupt.js";
import { note, showProgress, warn } from "../terminal/streams.js";
import { safe } from "../terminal/text.js";

interface Flags {
  readonly queue: string;
  readonly solver: string;
  readonly threads: number;
}

export function register(program: Command): void {
  program
    .command("worker")
    .summary("do the fits that others put on a Redis queue")
    .description("Do the fits that fit --group-by --queue submits, until Ctrl-C or SIGTERM.")
    .addOption(queueOption("the Redis queue to serve").makeOptionMandatory())
    .addOption(solverOption())
    .addOption(threadsOption("how many fits run at once"))
    .action(run);
}

async function run({ queue, solver, threads }: Flags): Promise<void> {
  const jobs = { started: 0, finished: 0 };
  const worker = await startWorker({
    url: queue,
    solver: await adapterOf(solver),
    threads,
    onWarning: warn,
    onFailure: (error) => process.exit(reportFailure(error)),
    onJob(state) {
      jobs[state]++;
      showProgress(`${countOf(jobs.finished, "job")} done, ${jobs.started - jobs.finished} running`);
    },
  });
  const stop = Promise.race([once(interruptSignal(), "abort"), once(process, "SIGTERM")]);
  note(safe(`Serving ${worker.address} with ${solver} on ${countOf(threads, "thread")}. Ctrl-C stops.`));
  await stop;
  if (jobs.started > jobs.finished) note("Finishing the jobs in hand. A second Ctrl-C leaves them to other workers.");
  await worker.close();
  note(`Stopped after ${countOf(jobs.finished, "job")}.`);
}
