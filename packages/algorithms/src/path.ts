import { InputError, type Model, type Observation, type TauPath } from "@quantile-io/core";
import { tidy } from "@quantile-io/core/internal";
import type { FitOptions } from "./problem/options.js";
import { prepare } from "./problem/prepare.js";
import type { Best } from "./search/hunt.js";
import { Rounds } from "./search/rounds.js";
import { withReach } from "./search/search.js";

export type PathOptions = Omit<
  FitOptions,
  "tau" | "method" | "criterion" | "costNorm" | "maxTight" | "fixWeightsAfter"
>;

/** Each size's work in the first pass, in multiplications. Later passes return to the unproved ones with more. */
const FIRST_WORK = 2e7;

/** The smallest tau at which a quorum supports a face of each size, or a larger one. */
export async function tauPath(
  model: Model,
  observations: readonly Observation[],
  options: PathOptions,
): Promise<TauPath> {
  const run = await prepare(model, observations, options);
  const { problem, settings, clock } = run;
  if (run.ownFaces)
    throw new InputError("the limits vary by row, and a path needs one face for all rows; use `faces: shared`");
  const rounds = new Rounds(run);
  const task = { criterion: "rank", radius: Infinity } as const;
  run.report({ phase: "search" });
  const largest = await run.withShare(0.4, () => rounds.pursue({ ...task, goal: { kind: "grow" } }));
  const bests = new Array<Best | undefined>(largest.bound).fill(undefined);
  const proved = bests.map(() => false);
  const first = largest.best && (await withReach(run, largest.best));
  const sizes = first?.value ?? 0;
  bests.fill(first, 0, sizes);

  for (
    let work = FIRST_WORK, pass = 0;
    proved.slice(0, sizes).includes(false) && !clock.stopped && pass < 40;
    work *= 3, pass++
  ) {
    for (let size = sizes; size >= 1 && !clock.stopped; size--) {
      if (proved[size - 1]) continue;
      const standing = await rounds.pursue({ ...task, goal: { kind: "shrink", size }, start: bests[size - 1], work });
      const best = standing.best!;
      proved[size - 1] = standing.proved;
      // A face serves every size up to its own.
      for (let t = 0; t < Math.min(best.value, sizes); t++) if (best.reach! < bests[t]!.reach!) bests[t] = best;
      run.report({ best: size, upperBound: sizes, tau: best.reach! * problem.frame.unit });
    }
  }

  const { unit } = problem.frame;
  const stopped = proved.includes(false) ? clock.stopped : undefined;
  return {
    theta: settings.theta,
    norm: settings.norm,
    scale: settings.scale,
    tauBySize: bests.map((best) => (best && best.reach! < Infinity ? tidy(best.reach! * unit, unit) : null)),
    proved,
    ...(stopped && { stopped }),
  };
}
