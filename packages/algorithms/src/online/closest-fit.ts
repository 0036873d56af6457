import type { Fit, LearnerState, Observation } from "@quantile-io/core";
import { search } from "../exact/search/search.js";
import { finish } from "../fit.js";
import { prepare } from "../problem/prepare.js";
import { fitOptionsOf, type LearnOptions } from "./state.js";

/** The shared face with the smallest tau that pins one decision, whatever the rows' own taus. It has no verdict. */
export async function closestFit(
  state: LearnerState,
  observations: readonly Observation[],
  options: LearnOptions,
): Promise<Fit> {
  const plain = observations.map(({ tau: _own, ...rest }) => rest);
  const run = await prepare(state.model, plain, fitOptionsOf(state, options));
  return finish(run, await search(run, undefined), undefined);
}
