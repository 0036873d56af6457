import type { Quality, StopReason } from "@quantile-io/core";
import { shuffle } from "@quantile-io/core/internal";
import {
  type Decision,
  type Diagnosis,
  driftInWords,
  driftOf,
  type HeldOut,
  judge,
  tuning,
  unchecked,
} from "@quantile-io/learner/internal";
import { decisionOf } from "@quantile-io/problems/internal/network";
import type { MeasuredTrip } from "./measure.js";
import { type RoutesContest, routesScorecard } from "./scorecard.js";

export interface Judging extends Omit<RoutesContest, "folds" | "forecasts"> {
  readonly heldOut: HeldOut<Decision>;
  readonly measured: readonly MeasuredTrip[];
  /** How many weights were learned. */
  readonly weights: number;
  /** Whether old trips were expected to miss. */
  readonly fades: boolean;
  readonly stopped: StopReason | undefined;
}

/** The verdict on a fit of routes. Where no trip could be held out, it rests on those that the fit saw. */
export async function judgeRoutes(judging: Judging): Promise<Quality> {
  const { heldOut, measured, design, weights, stopped, random } = judging;
  const rows = [...design.counts.keys()].filter((row) => design.counts[row]! > 0 && measured[row]!.best);
  const unseen = heldOut.forecasts.length > 0;
  const seen = (): HeldOut<Decision> => {
    const asked = shuffle([...rows], random).slice(0, tuning.choosing.solved.cheap);
    return {
      folds: [{ counts: design.counts, heldOut: asked }],
      forecasts: asked.map((row) => ({ row, fold: 0, decision: decisionOf(measured[row]!.best!) })),
    };
  };
  const { folds, forecasts } = unseen ? heldOut : seen();
  const card = forecasts.length > 0 && (await routesScorecard({ ...judging, folds, forecasts }));
  if (!card || card.rivals.list.length === 0) return unchecked(stopped);
  const explained = rows.filter((row) => measured[row]!.explained).length / rows.length;
  const byCluster = !unseen && measured.some(({ cluster }) => cluster > 0);
  const { secondCluster } = heldOut;
  return judge(
    card,
    { unseen, varies: true, weights, stopped, explained, secondCluster, byCluster },
    { doubts: () => drift(judging) },
  );
}

function drift({ measured, design, fades }: Judging): Diagnosis[] {
  if (measured.some(({ cluster, best }) => cluster > 0 || !best)) return [];
  const found = driftOf(
    measured.map(({ explained }) => !explained),
    design,
  );
  if (!found || (found.end === "first" && fades)) return [];
  return [{ causes: ["drift"], reason: driftInWords(found, design.times !== undefined) }];
}
