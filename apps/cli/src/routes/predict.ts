import { predictRoutes, type RoutePrediction } from "@quantile-io/algorithms";
import { InputError, type Journey, type RoutesFit } from "@quantile-io/core";
import { readJourneys, writeLoads, writeRoutes } from "@quantile-io/problems";
import { doubtsAbout } from "@quantile-io/view/internal";
import { exitWithNoResult } from "../failure.js";
import { readInput } from "../files/bytes.js";
import { tableOptions } from "../files/inputs.js";
import { openOutput } from "../files/output.js";
import type { TableFlags } from "../flags/reading.js";
import type { SavedFitFlags } from "../flags/saved-fit.js";
import { interruptSignal } from "../interrupt.js";
import { warn } from "../terminal/streams.js";
import { loadOtherRoads } from "./saved.js";

export interface RoutesPredictFlags extends SavedFitFlags, TableFlags {
  readonly loads?: string;
  readonly weightColumn?: string;
  readonly attributeTable?: string;
  readonly samples?: number;
  readonly intervals?: boolean;
  readonly chances?: boolean;
  readonly out?: string;
  readonly json?: boolean;
}

const MOST_REMARKS = 5;

export async function runRoutesPredict(
  fit: RoutesFit,
  path: string | undefined,
  flags: RoutesPredictFlags,
): Promise<void> {
  if (path === undefined)
    throw new InputError('a fit of routes predicts journeys; give a table with the columns "from" and "to"');
  if (flags.attributeTable !== undefined)
    throw new InputError("roads hold their own attributes; give a changed table of them with `model`");
  if (flags.samples !== undefined || flags.intervals || flags.chances)
    throw new InputError(
      '`samples`, `intervals` and `chances` need a model file; "qio costs" shows how well the weights are known',
    );
  const roads = await loadOtherRoads(fit, flags);
  const { bytes, file } = await readInput(path, { roles: ["observations"] });
  const journeys = await readJourneys(bytes, roads ?? fit.roads, tableOptions(file, flags));
  const loadsOut = flags.loads === undefined ? undefined : openOutput(flags.loads);
  const out = flags.loads === "-" && (flags.out ?? "-") === "-" ? undefined : openOutput(flags.out ?? "-");

  const { weightColumn } = flags;
  const { predictions, loads, warnings } = await predictRoutes(fit, journeys, {
    roads,
    weightColumn,
    signal: interruptSignal(),
  });
  loadsOut?.write(writeLoads(roads ?? fit.roads, loads));
  out?.write(flags.json ? asJson(journeys, predictions) : writeRoutes(journeys, predictions));
  const troubles = predictions.flatMap((prediction, k) =>
    prediction.status === "infeasible"
      ? new InputError(prediction.reason, { file, line: journeys[k]!.line }).message
      : [],
  );
  const more = troubles.length > MOST_REMARKS ? [`and ${troubles.length - MOST_REMARKS} more such rows`] : [];
  for (const remark of [...doubtsAbout(fit, "predictions"), ...warnings, ...troubles.slice(0, MOST_REMARKS), ...more])
    warn(remark);
  if (predictions.every(({ status }) => status !== "optimal")) exitWithNoResult();
}

function* asJson(journeys: readonly Journey[], predictions: readonly RoutePrediction[]): Iterable<string> {
  for (const [k, prediction] of predictions.entries())
    yield `${k === 0 ? "[" : ","}\n  ${JSON.stringify({ ...journeys[k], ...prediction })}`;
  yield "\n]\n";
}
