import type { Face } from "@quantile-io/geometry/internal";
import type { Outcome, Run } from "../problem/run.js";
import { conesOf } from "../result/verify.js";
import { facetDistances, planeDistances } from "./facet-distances.js";
import { untilFailure } from "./standing.js";

/** A facet's summed distance. Under varying limits some observations may lack the facet, and that weighs first. */
interface Loss {
  lacking: number;
  sum: number;
}

const compare = (a: Loss, b: Loss): number => a.lacking - b.lacking || a.sum - b.sum;

/**
 * The model that came before quantiles: minimise the sum of all distances to the optimal set. Some facet attains the
 * minimum, so each is measured until its sum passes the best.
 */
export function classical(run: Run): Promise<Outcome> {
  const { problem, clock } = run;
  return run.withOracle(async (oracle) => {
    let best: (Loss & { face: Face }) | undefined;
    await untilFailure(run, async () => {
      const floors: (Loss & { row: number })[] = [];
      for (let row = 0; row < problem.reference.inequalities && !clock.stopped; row++) {
        const loss = { row, lacking: 0, sum: 0 };
        for (const distance of planeDistances(problem, row)) add(loss, distance, 1);
        floors.push(loss);
        await clock.breathe();
      }
      for (const { row, ...loss } of floors.sort(compare)) {
        const hopeless = (): boolean =>
          problem.regions.length - loss.lacking < problem.quorum || (best !== undefined && compare(loss, best) >= 0);
        if (hopeless() || clock.stopped) break;
        const distances = await facetDistances(problem, oracle, row, clock, (_, distance, atLeast) => {
          add(loss, atLeast, -1);
          add(loss, distance, 1);
          return hopeless();
        });
        if (!distances) continue;
        const reached = [...distances.keys()].filter((k) => distances[k]! < Infinity);
        const cones = await conesOf(problem, oracle, [row], reached);
        const restricted = cones.length > 1 || run.settings.costLimits.length > 0;
        if (restricted && !(await run.costs.meets(cones))) continue;
        best = { ...loss, face: [row] };
        run.report({ best: cones[0]!.face.length });
      }
    });
    const proved = !clock.stopped && !run.failure;
    if (proved && !best) {
      run.warnings.push(
        "No single facet gives a cost that suits these rows and the cost limits; try `method: search`.",
      );
    }
    return { face: best?.face, upperBound: problem.reference.inequalities, proved };
  });
}

function add(loss: Loss, distance: number, sign: 1 | -1): void {
  if (distance === Infinity) loss.lacking += sign;
  else loss.sum += sign * distance;
}
