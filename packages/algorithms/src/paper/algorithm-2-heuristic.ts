import type { Outcome, Run } from "../problem/run.js";
import { attempt } from "./attempt.js";
import { candidatesOf } from "./candidates.js";
import { dbarRow, FIRST_ROW_SHARE, shareOfRow } from "./dbar-row.js";
import { rowsInParallel } from "./fixed-weights.js";
import { centralFirst, GrowingMatrix, offerBiclique } from "./matrix.js";

/**
 * Algorithm 2 without its cuts: one matrix D-bar, with a MIP for each row. With `fixWeightsAfter`, only that many rows
 * move the weights, and the rest are independent.
 */
export function dbar(run: Run, radius: number): Promise<Outcome> {
  return attempt(run, radius, async (search) => {
    const matrix = new GrowingMatrix(await candidatesOf(run, search));
    if (search.incumbent.proved) return;
    const order = centralFirst(run.problem);
    const leading = order.slice(0, run.settings.fixWeightsAfter);

    await run.untilFailure(async () => {
      for (const [at, k] of leading.entries()) {
        if (run.clock.stopped) return;
        const share = Math.max(shareOfRow(order.length - at), at === 0 ? FIRST_ROW_SHARE : 0);
        const { face, finished } = await dbarRow(search, k, matrix.weights, run.clock, share);
        run.cutShort ||= !finished;
        matrix.add(face);
      }
      for (const face of await rowsInParallel(run, search, order.slice(leading.length), matrix.weights))
        matrix.add(face);
    });
    await offerBiclique(run, search, matrix.rows);
  });
}
