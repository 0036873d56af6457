import { InputError, type Model, type Observation, type TauPath } from "@quantile-io/core";
import { tidy } from "@quantile-io/core/internal";
import type { Solution } from "./exact/faces/incumbent.js";
import { Rounds } from "./exact/search/rounds.js";
import { withRadius } from "./exact/search/search.js";
import type { FaceOptions, FitOptions } from "./problem/options.js";
import { prepare } from "./problem/prepare.js";
import { warnOfUnknownFitOptions } from "./problem/unknown-options.js";

export type PathOptions = FaceOptions & Pick<FitOptions, "faces">;

/** Each size's work in the first pass, in multiplications. Later passes return to the unproved ones with more. */
const FIRST_WORK = 2e7;

/** The smallest tau at which a quorum supports a face of each size, or a larger one. */
export async function tauPath(
  model: Model,
  observations: readonly Observation[],
  options: PathOptions,
): Promise<TauPath> {
  warnOfUnknownFitOptions("tauPath", options);
  const run = await prepare(model, observations, options);
  const { problem, settings, clock } = run;
  if (run.beyondFaces)
    throw new InputError(`a path is made of faces, which cannot fit ${run.beyondFaces}; use a fit instead`);
  if (run.ownFaces)
    throw new InputError("the limits vary by row, and a path needs one face for all rows; use `faces: shared`");
  const rounds = new Rounds(run);
  const task = { criterion: "rank", radius: Infinity } as const;
  run.report({ phase: "search" });
  const largest = await run.withShare(0.4, () => rounds.pursue({ ...task, goal: { kind: "grow" } }));
  const bests = new Array<Solution | undefined>(largest.bound).fill(undefined);
  const proved = bests.map(() => false);
  const first = largest.best && (await withRadius(run, largest.best));
  const sizes = first?.value ?? 0;
  bests.fill(first, 0, sizes);

  for (
    let work = FIRST_WORK, pass = 0;
    proved.slice(0, sizes).includes(false) && !clock.stopped && pass < 40;
    work *= 3, pass++
  ) {
    for (let size = sizes; size >= 1 && !clock.stopped; size--) {
      if (proved[size - 1]) continue;
      const incumbent = await rounds.pursue({ ...task, goal: { kind: "shrink", size }, start: bests[size - 1], work });
      const best = incumbent.best!;
      proved[size - 1] = incumbent.proved;
      // A face serves every size up to its own.
      for (let t = 0; t < Math.min(best.value, sizes); t++) if (best.radius! < bests[t]!.radius!) bests[t] = best;
      run.report({ best: size, upperBound: sizes, tau: best.radius! * problem.frame.unit });
    }
  }

  const { unit } = problem.frame;
  const stopped = proved.includes(false) ? clock.stopped : undefined;
  return {
    theta: settings.theta,
    norm: settings.norm,
    scale: settings.scale,
    tauBySize: bests.map((best) => (best && best.radius! < Infinity ? tidy(best.radius! * unit, unit) : null)),
    proved,
    ...(stopped && { stopped }),
  };
}
