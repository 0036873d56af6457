import type { Run } from "../../problem/run.js";
import type { Solution } from "../faces/incumbent.js";
import { runWorker, type WorkerInput, type WorkerOutput } from "./worker.js";

/** The calling thread and the executor's. */
export class Workers {
  private hasFailed = false;
  private warming: Promise<unknown> = Promise.resolve();

  constructor(private readonly run: Run) {}

  get count(): number {
    return this.hasFailed ? 1 : (this.run.settings.executor?.concurrency ?? 1);
  }

  /** Has each thread load and compile the search on a job whose result is dropped. A failure shows in the next job. */
  warmUp(input: WorkerInput): void {
    this.warming = Promise.all(Array.from({ length: this.count - 1 }, () => this.send(input)));
  }

  /** The first input runs here. One whose thread fails runs here too, so the round's result is the same. */
  async runAll(inputs: readonly WorkerInput[], onBest: (best: Solution) => void): Promise<WorkerOutput[]> {
    const { settings, clock } = this.run;
    const { solver } = settings;
    // A job sent to a busy pool would start a cold thread.
    const sent = inputs.slice(1).map((input) => this.warming.then(() => this.send(input)));
    const outputs = [await runWorker(inputs[0]!, solver, clock.signal, onBest)];
    for (const [t, output] of (await Promise.all(sent)).entries()) {
      if (output instanceof Error) {
        this.hasFailed = true;
        this.run.warnOnce(`A thread failed, so the search went on without threads: ${output.message}.`);
      }
      outputs.push(output instanceof Error ? await runWorker(inputs[t + 1]!, solver, clock.signal) : output);
    }
    return outputs;
  }

  private send(input: WorkerInput): Promise<WorkerOutput | Error> {
    const { settings, clock } = this.run;
    return settings.executor!.run({ kind: "search", input }, { signal: clock.signal }).then(
      (output) => output as WorkerOutput,
      (error: unknown) => (error instanceof Error ? error : new Error(String(error))),
    );
  }
}
