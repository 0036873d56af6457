// The paper's bound on forward stability: an inlier's distance to its face, plus the smallest diameter (rho) of a
// facet that holds the face. The diagonal of a facet's bounding box serves as rho, and is exact in the max norm.

import { pointOf } from "@quantile-io/algorithms/internal";
import type { Clock } from "@quantile-io/core/internal";
import { distanceBetween, type Region } from "@quantile-io/geometry/internal";
import type { Extents } from "./extents.js";
import { type Measured, UNFINISHED } from "./result.js";
import type { Subject } from "./subject.js";

export async function forwardBound(subject: Subject, extents: Extents, clock: Clock): Promise<Measured> {
  const { problem, distances } = subject;
  const columns = problem.frame.names.flatMap((_, j) =>
    distances.some((_, k) => !Number.isNaN(pointOf(problem, k)[j])) ? [j] : [],
  );
  const origin = new Float64Array(problem.reference.width);

  /** Gives up with Infinity once the diameter cannot be below `toBeat`, and with `undefined` at the clock. */
  const diameter = async (regions: Region[], row: number, toBeat: number): Promise<number | undefined> => {
    extents.setFace(regions, [row]);
    const widths = new Float64Array(origin.length);
    for (const [at, j] of columns.entries()) {
      const extent = await extents.along(j, clock);
      if (!extent) return undefined;
      widths[j] = extent.high - extent.low;
      if (distanceBetween(origin, widths, problem.norm) < toBeat * (1 - 1e-9)) continue;
      // A variable that is wide on one facet is likely to be wide on the next.
      columns.unshift(...columns.splice(at, 1));
      return Infinity;
    }
    return distanceBetween(origin, widths, problem.norm);
  };

  let bound = 0;
  let cutShort = false;
  for (const { face, members } of subject.groups) {
    const farthest = [...members.values()].flat().reduce((most, k) => Math.max(most, distances[k]!), 0);
    let smallest = Infinity;
    for (const row of face) {
      if (cutShort || farthest + smallest <= bound) break;
      const found = await diameter([...members.keys()], row, smallest);
      cutShort = found === undefined;
      smallest = Math.min(smallest, found ?? Infinity);
    }
    if (smallest === Infinity) {
      const explanation =
        "The paper's bound needs a binding limit along which decisions cannot go on without end, and there is none.";
      return cutShort ? UNFINISHED : { value: null, label: "unbounded", explanation };
    }
    bound = Math.max(bound, farthest + smallest);
  }
  const which = cutShort ? "the narrowest binding limit measured in the time" : "the narrowest binding limit";
  const explanation = `The paper's looser limit on the same distance: the farthest row that fits, plus the width of ${which}.`;
  return { value: subject.inUnits(bound), label: "upper bound", explanation, cutShort };
}
