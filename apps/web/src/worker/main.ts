import { locateHighs } from "./backends.js";
import { fitBothWays, outline } from "./both-fits.js";
import { casesPage } from "./cases.js";
import { kindOf } from "./file-kind.js";
import { fitInputs } from "./fits.js";
import { inspect, modelText } from "./inputs.js";
import { laterColumns } from "./later-tables.js";
import type { Context, Reply, Request } from "./messages.js";
import { predictOne } from "./predictions.js";
import { problemOf } from "./problems.js";
import { journeyNames, predictJourney } from "./routes/journey.js";
import { findRoads } from "./routes/problem.js";
import { rowsPage } from "./rows.js";
import { openFit, reportPage, sectionsPer } from "./saved.js";
import { scenario } from "./scenario.js";
import { scoreTable } from "./score.js";

const calls = {
  ...{ kindOf, inspect, modelText, fitInputs, openFit, sectionsPer, reportPage, rowsPage },
  ...{ scenario, predictOne, casesPage, laterColumns, scoreTable, outline, fitBothWays },
  ...{ findRoads, journeyNames, predictJourney },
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
