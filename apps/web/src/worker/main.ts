import { locateHighs } from "./backends.js";
import { fitBothWays, outline } from "./both-fits.js";
import { fitInputs, openFit, reportPage, sectionsPer } from "./fits.js";
import { inspect, kindOf } from "./inputs.js";
import type { Context, Reply, Request } from "./messages.js";
import { predictOne, predictTable } from "./predictions.js";
import { problemOf } from "./problems.js";
import { rowsPage } from "./rows.js";
import { scenario } from "./scenario.js";

const calls = {
  ...{ kindOf, inspect, fitInputs, openFit, sectionsPer, reportPage, rowsPage },
  ...{ scenario, predictOne, predictTable, outline, fitBothWays },
};
/** What the page may ask for. Each takes plain data and a `Context`. */
export type Calls = typeof calls;

const running = new Map<number, AbortController>();
const reply = (message: Reply): void => self.postMessage(message);

async function run(id: number, name: keyof Calls, input: unknown): Promise<void> {
  const controller = new AbortController();
  running.set(id, controller);
  const context: Context = {
    signal: controller.signal,
    onProgress: (progress) => reply({ kind: "progress", id, progress }),
  };
  try {
    reply({ kind: "value", id, value: await calls[name](input as never, context) });
  } catch (error) {
    reply({ kind: "problem", id, problem: await problemOf(error) });
  } finally {
    running.delete(id);
  }
}

self.onmessage = ({ data }: MessageEvent<Request>) => {
  if (data.kind === "start") locateHighs(data.highsWasm);
  else if (data.kind === "abort") running.get(data.id)?.abort();
  else void run(data.id, data.name as keyof Calls, data.input);
};
