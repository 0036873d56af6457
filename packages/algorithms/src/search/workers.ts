import type { Solution } from "../faces/incumbent.js";
import type { Run } from "../problem/run.js";
import { runWorker, type WorkerInput, type WorkerOutput } from "./worker.js";

/** The calling thread and the executor's. */
export class Workers {
  private threads: "waiting" | "running" | "failed" = "waiting";

  constructor(private readonly run: Run) {}

  get count(): number {
    return this.threads === "failed" ? 1 : (this.run.settings.executor?.concurrency ?? 1);
  }

  /** Whether the threads have yet to load. */
  get areCold(): boolean {
    return this.threads === "waiting";
  }

  /** The first input runs here. One whose thread fails runs here too, so the round's result is the same. */
  async runAll(inputs: readonly WorkerInput[], onBest: (best: Solution) => void): Promise<WorkerOutput[]> {
    const { settings, clock } = this.run;
    const { executor, solver } = settings;
    const sent = inputs.slice(1).map((input) =>
      executor!.run({ kind: "search", input }, { signal: clock.signal }).then(
        (output) => output as WorkerOutput,
        (error: unknown) => (error instanceof Error ? error : new Error(String(error))),
      ),
    );
    const outputs = [await runWorker(inputs[0]!, solver, clock.signal, onBest)];
    for (const [t, output] of (await Promise.all(sent)).entries()) {
      if (this.threads === "waiting") this.threads = "running";
      if (output instanceof Error) {
        this.threads = "failed";
        this.run.warnOnce(`A thread failed, so the search went on without threads: ${output.message}.`);
      }
      outputs.push(output instanceof Error ? await runWorker(inputs[t + 1]!, solver, clock.signal) : output);
    }
    return outputs;
  }
}
