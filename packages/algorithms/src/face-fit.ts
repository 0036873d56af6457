import type { Fit, FoundFit } from "@quantile-io/core";
import { figure } from "@quantile-io/core/internal";
import { gathersAt, mayBeDrowned, searchBySpread } from "./exact/search/by-spread.js";
import type { Outcome, Run } from "./problem/run.js";
import { noiseAtVertex, noiseExtremes } from "./rows/noise.js";
import { VERDICT_SHARE } from "./verdict/assess.js";
import { withVerdict } from "./verdict/with-verdict.js";

/** Beyond this ratio of noises, one tau is so wide for the quieter variable that its limits go unseen. */
const UNEVEN = 20;

type Finish = (outcome: Outcome) => Promise<Fit>;

/** Runs a face method, mends its fit where uneven noise has spoilt it, and then gives it a verdict. */
export async function judgedFaceFit(run: Run, method: () => Promise<Fit>, finish: Finish): Promise<Fit> {
  const found = await run.withShare(1 - VERDICT_SHARE, method);
  if (!("cost" in found)) return found;
  const first = withNoise(found);
  const second = !run.stopped && mayBeDrowned(first) ? await bySpread(run, first, finish) : undefined;
  const fit = await withVerdict(run, second ?? first);

  const extremes = noiseExtremes(first);
  // Two clusters scatter some variables widely, and that is no noise.
  if (!extremes || (!second && (extremes.ratio < UNEVEN || fit.quality?.causes?.includes("two-camps")))) return fit;
  const { quietest, noisiest } = extremes;
  const uneven = `"${noisiest[0]}" varies by ${figure(noisiest[1], 2)} and "${quietest[0]}" by ${figure(quietest[1], 2)}, but one tau serves both`;
  const outcome = second
    ? ". The smallest tau gave a decision far from the rows, so this fit weighs each by its own spread. `scale: spread` does so from the start, with a proof."
    : ", so the larger decides the fit. `scale: spread` weighs them alike.";
  return { ...fit, warnings: [...fit.warnings, uneven + outcome] };
}

/** The fit that weighs each variable by its own spread, if the rows gather at its decision. */
async function bySpread(run: Run, first: FoundFit, finish: Finish): Promise<FoundFit | undefined> {
  const outcome = await searchBySpread(run, first);
  const found = outcome && (await finish(outcome));
  const second = found && "cost" in found ? withNoise(found) : undefined;
  return second && gathersAt(second) ? second : undefined;
}

function withNoise(fit: FoundFit): FoundFit {
  const noise = noiseAtVertex(fit);
  const { model, observations, ...rest } = fit;
  return { ...rest, ...(noise && { noise }), model, observations };
}
