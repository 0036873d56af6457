import { fitRoutes } from "@quantile-io/algorithms";
import { ROUTES_OPTIONS } from "@quantile-io/algorithms/internal";
import { type Constraint, InputError, type Road } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
import { optionEntries } from "@quantile-io/core/internal/options";
import { writeRoutesFit } from "@quantile-io/io";
import type { RoutesProblem } from "@quantile-io/problems";
import { flowModel } from "@quantile-io/problems/internal";
import { openSolver } from "../backends.js";
import { loadCostLimits } from "../files/inputs.js";
import { openOutput } from "../files/output.js";
import type { FitFlags } from "../flags/fit.js";
import type { TableFlags } from "../flags/reading.js";
import { interruptSignal } from "../interrupt.js";
import { print, printChunks, showProgress, warn } from "../terminal/streams.js";
import { summariseRoutes } from "./summary.js";

interface Flags extends FitFlags, TableFlags {
  readonly json?: boolean;
  readonly out?: string;
  readonly report?: string;
  readonly groupBy?: string;
  readonly tauColumn?: string;
}

/** These apply too. `attributes` has done its work when the roads are read. */
const OTHERS = ["attributes", "costLimits"];

export async function runRoutesFit({ roads, trips }: RoutesProblem, flags: Flags): Promise<void> {
  refuseOtherFlags(flags);
  const options = Object.fromEntries(ROUTES_OPTIONS.map((name) => [name, flags[name]]));
  const costLimits = await loadWeightLimits(roads, flags);
  const out = flags.out === undefined || flags.out === "-" ? undefined : openOutput(flags.out);
  const page = flags.report === undefined ? undefined : openOutput(flags.report);

  showProgress("Learning the weights", { atOnce: true });
  const fit = await fitRoutes(roads, trips, {
    ...options,
    ...(costLimits && { costLimits, solver: await openSolver(flags.solver) }),
    signal: interruptSignal(),
    onProgress: ({ seconds, explained }) =>
      showProgress(
        `Learning the weights, ${seconds.toFixed(1)} s, ${percent(explained)} of trips explained, Ctrl-C keeps this`,
      ),
  });
  for (const warning of fit.warnings) warn(warning);
  // Files come first, since a reader that closes the pipe ends the run. If one fails, the fit is still printed.
  try {
    out?.write(writeRoutesFit(fit));
    if (page) {
      const { makeReport } = await import("../run-report.js");
      page.write((await makeReport(fit, { solver: flags.solver }, interruptSignal())).html);
    }
  } finally {
    if (flags.json || flags.out === "-") printChunks(writeRoutesFit(fit));
    else print(await summariseRoutes(fit, await openSolver(flags.solver)));
  }
}

function refuseOtherFlags(flags: Flags): void {
  const names = [...optionEntries.map(([name]) => name), "groupBy", "tauColumn"] as const;
  const stray = names.find((name) => flags[name] !== undefined && ![...ROUTES_OPTIONS, ...OTHERS].includes(name));
  if (stray === undefined) return;
  const remedy = stray === "groupBy" ? "use `clusterBy` with `clusters`, or split the table of trips" : "leave it out";
  throw new InputError(`\`${stray}\` does not apply to routes, which are fitted by shortest paths; ${remedy}`);
}

async function loadWeightLimits(roads: readonly Road[], flags: Flags): Promise<Constraint[] | undefined> {
  if (flags.costLimits === undefined) return undefined;
  const { model, attributeTable } = flowModel(roads);
  const constants = flags.constants ?? (Object.keys(attributeTable).length > 0 ? "none" : "all");
  return loadCostLimits(flags.costLimits, model, { attributeTable, constants }, flags);
}
