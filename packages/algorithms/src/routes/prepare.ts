import { InputError, type Trip } from "@quantile-io/core";
import { type Clock, checkArgument } from "@quantile-io/core/internal";
import type { Design } from "@quantile-io/learner/internal";
import { type Network, type Steps, stepsOf, withoutLoops } from "@quantile-io/problems/internal/network";
import { checkClusters } from "../problem/clusters.js";
import type { TimedRun } from "../problem/follow-time.js";
import { designOf } from "../rows/design.js";
import { withRowFields } from "../rows/row-fields.js";
import { unusedWeights } from "../rows/unused-weights.js";
import type { FitRoutesOptions } from "./options.js";

interface Prepared {
  readonly rows: readonly Trip[];
  readonly recorded: readonly Steps[];
  /** The same without their loops. */
  readonly direct: readonly Steps[];
  readonly run: TimedRun;
}

/** Checks the trips, and says how each counts. It adds to `warnings`. */
export function prepare(
  network: Network,
  trips: readonly Trip[],
  options: FitRoutesOptions,
  clock: Clock,
  warnings: string[],
): Prepared {
  checkArgument("fitRoutes", "trips", trips, "a list");
  if (trips.length === 0) throw new InputError("there are no trips to fit", { input: "observations" });
  const recorded = trips.map((trip, k) => stepsOf(network, trip, k));
  const direct = recorded.map(withoutLoops);
  const { rows, dated } = withRowFields(trips, options, (warning) => warnings.push(warning));
  checkClusters(
    options,
    rows,
    rows.map((_, k) => k + 1),
  );
  warnings.push(...unusedWeights(rows));

  const given = designOf(rows, options);
  const counts = given.counts.map((count, k) => (direct[k]!.roads.length > 0 ? count : 0));
  if (counts.every((count) => count === 0))
    throw new InputError("every trip ends where it began, so none shows a choice of route; split them at their stops", {
      input: "observations",
    });
  const tell = (applies: (steps: Steps, k: number) => boolean, sentence: (which: string) => string): void => {
    const found = [...direct.keys()].filter((k) => applies(direct[k]!, k));
    if (found.length === 0) return;
    const { line } = rows[found[0]!]!;
    const first = line === undefined ? `number ${found[0]! + 1}` : `on line ${line}`;
    warnings.push(sentence(found.length === 1 ? `the trip ${first}` : `${found.length} trips, the first ${first}`));
  };
  tell(
    ({ roads }) => roads.length === 0,
    (which) => `A trip that ends where it began shows no choice of route, so the fit leaves out ${which}.`,
  );
  tell(
    (steps, k) => steps !== recorded[k] && steps.roads.length > 0,
    (which) => `No cheapest route passes a node twice, so the fit leaves out the loops in ${which}.`,
  );

  let design: Design = { ...given, counts };
  const run: TimedRun = {
    settings: { halfLife: options.halfLife, seed: options.seed ?? 0 },
    clock,
    recency: given.times && { dated, chosen: false },
    get design() {
      return design;
    },
    recount(_, changed) {
      design = changed;
    },
  };
  return { rows, recorded, direct, run };
}
