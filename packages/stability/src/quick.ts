import { type FittedObservation, type FoundFit, InputError } from "@quantile-io/core";
import {
  countsOf,
  entry,
  largestCluster,
  significant,
  warnOfUnknownOptions,
  whyNoFace,
} from "@quantile-io/core/internal";
import { type Measured, type Note, noteOf, type QuickStability } from "./result.js";
import { fewestToLose } from "./rows-to-lose.js";

export interface QuickStabilityOptions {
  /**
   * The tau at which shifts are judged. Default: the fit's, or twice the fit's where that came from the data. Rows'
   * own taus keep their proportions, and this becomes the largest.
   */
  readonly tau?: number | undefined;
}

export const FORWARD_MEANING =
  "No decision that is best under the fitted cost is farther than this from a row that fits";

/** The measures that need no solver: `margin`, and `forward` where the fit pins one decision. */
export function quickStability(fit: FoundFit, options: QuickStabilityOptions = {}): QuickStability {
  warnOfUnknownOptions("quickStability", options, ["tau"]);
  check(fit, options);
  if (fit.clusters) return quickStability(largestCluster(fit), options);
  // At the smallest tau that a quorum meets, the margin is zero by construction.
  const tau = options.tau ?? (fit.autoTau ? 2 * fit.tau : fit.tau);
  const margin = marginOf(fit, tau);
  const forward = withoutFaces(fit) ?? forwardAtVertex(fit);
  return {
    tau,
    forward: forward.value,
    margin: margin.value!,
    notes: { tau: tauNote(fit, options.tau), forward: noteOf(forward), margin: noteOf(margin) },
  };
}

/** What stands for every measure that needs a face, where the fit has none. */
export function withoutFaces(fit: FoundFit): Measured | undefined {
  const reason = whyNoFace(fit);
  if (!reason) return undefined;
  return { value: null, label: "undefined", explanation: `This measures one cost's face, and ${reason}.` };
}

/** The error allowed for one row when the largest is `tau`. */
export function tauOf(fit: FoundFit, row: FittedObservation, tau: number): number {
  return row.tau === undefined || fit.tau === 0 ? tau : tau * (row.tau / fit.tau);
}

function check(fit: FoundFit, { tau }: QuickStabilityOptions): void {
  if (fit?.status !== "optimal" && fit?.status !== "feasible") {
    throw new InputError('stability needs a fit that has a cost, with the status "optimal" or "feasible"');
  }
  if (tau !== undefined && !(Number.isFinite(tau) && tau >= 0)) {
    throw new InputError(`\`tau\` is ${String(tau)}; give a number, 0 or more`);
  }
}

function tauNote(fit: FoundFit, given: number | undefined): Note {
  const own = fit.observations.some(({ tau }) => tau !== undefined);
  const say = (explanation: string): Note => ({ label: "exact", explanation });
  if (given !== undefined) {
    return say(
      `Shifts are judged at the tau asked for${own ? ", to which the rows' own are scaled as the largest" : ""}.`,
    );
  }
  if (!fit.autoTau) return say(`Shifts are judged at ${own ? "each row's own" : "the fit's"} tau.`);
  if (fit.tau === 0) return say("The rows that fit have no error, so shifts are judged at a tau of 0.");
  return say("Shifts are judged at twice the fit's tau, which came from the data and so has no room to spare.");
}

/** A row that moves straight away from a convex face gains as much distance as it moves, in any norm. */
function marginOf(fit: FoundFit, tau: number): Measured {
  const counts = countsOf(fit);
  const cheapest = fit.observations
    .map((row, k) => ({
      row,
      room: counts?.[k] === 0 ? 0 : Math.max(0, tauOf(fit, row, tau) - (row.distance ?? Infinity)),
    }))
    .sort((a, b) => a.room - b.room)
    .slice(0, fewestToLose(fit));
  const total = cheapest.reduce((sum, { room }) => sum + room, 0);
  const value = total <= 1e-9 * tau ? 0 : significant(total);

  if (counts) {
    const explanation =
      "The rows must move at least this far in total before the fitted cost stops fitting, and farther unless those that count most are the nearest to the tolerance.";
    return { value, label: "lower bound", explanation };
  }
  if (fit.integer) {
    const explanation =
      "The rows must move at least this far in total before the fitted cost stops fitting, and farther where they come near another best decision.";
    return { value, label: "lower bound", explanation };
  }
  if (fit.observations.some(({ unmeasured }) => unmeasured)) {
    const explanation =
      "The rows must move at least this far in total before the fitted cost stops fitting. The fit had no time to measure them all.";
    return { value, label: "lower bound", explanation };
  }
  // Seen in only some variables, a face can surround a row, which must then reach the edge before it gains anything.
  const surrounded = ({ distance, values }: FittedObservation): boolean =>
    distance === 0 && fit.model.variables.some(({ name }) => (entry(values, name) ?? null) === null);
  if (fit.dimension > 0 && cheapest.some(({ row }) => surrounded(row))) {
    const explanation =
      "The rows must move at least this far in total before the fitted cost stops fitting, and those with unobserved values may have to move farther.";
    return { value, label: "lower bound", explanation };
  }
  const explanation =
    value > 0
      ? "The rows must move this far in total, in the least favourable way, before the fitted cost stops fitting."
      : "This tau leaves no room, so the fitted cost does not survive the slightest unfavourable shift; judge it at a larger tau.";
  return { value, label: "exact", explanation };
}

function forwardAtVertex({ dimension, observations }: FoundFit): Measured {
  if (dimension > 0) {
    const explanation = "Many decisions are best under the fitted cost, and finding the farthest takes a solver.";
    return { value: null, label: "unfinished", explanation };
  }
  const value = observations.reduce((most, { inlier, distance }) => (inlier ? Math.max(most, distance!) : most), 0);
  const isBound = observations.some(({ inlier, unmeasured }) => inlier && unmeasured);
  return { value, label: isBound ? "upper bound" : "exact", explanation: `${FORWARD_MEANING}.` };
}
