import type { Fit, FoundFit } from "@quantile-io/core";
import { figure } from "@quantile-io/core/internal";
import { rowsOf } from "@quantile-io/geometry/internal";
import { prepare } from "./problem/prepare.js";
import type { Outcome, Run } from "./problem/run.js";
import { weighRows } from "./search/recent-rows.js";
import { search } from "./search/search.js";
import { VERDICT_SHARE } from "./verdict/assess.js";
import { noiseAtVertex, noiseExtremes } from "./verdict/noise.js";
import { withVerdict } from "./verdict/with-verdict.js";

/** Beyond this ratio of noises, one tau is so wide for the quieter variable that its limits go unseen. */
const UNEVEN = 20;
/** From this ratio on, it is worth a second search to rule that out as the cause of a bad verdict. */
const SUSPECT = 4;

/**
 * Runs a face method and gives its fit a verdict. Where the rows gather away from the fit and their noise is uneven, the
 * noisiest variable may have decided it alone. Then the face that suits each variable's own spread wins, if it is good.
 */
export async function judgedFaceFit(
  run: Run,
  method: () => Promise<Fit>,
  finish: (outcome: Outcome) => Promise<Fit>,
): Promise<Fit> {
  const first = await judged(run, await run.withShare(1 - VERDICT_SHARE, method));
  if (!("cost" in first)) return first;
  const extremes = noiseExtremes(first);
  if (!extremes) return first;
  const { quietest, noisiest, ratio } = extremes;
  const uneven = `"${noisiest[0]}" varies by ${figure(noisiest[1], 2)} and "${quietest[0]}" by ${figure(quietest[1], 2)}, but one tau serves both`;
  const warned = (fit: FoundFit, warning: string): FoundFit => ({ ...fit, warnings: [...fit.warnings, warning] });

  const causes = first.quality?.causes ?? [];
  if (
    ratio >= SUSPECT &&
    causes.includes("missing-limit") &&
    first.autoTau &&
    first.method === "search" &&
    !run.stopped
  ) {
    const outcome = await searchBySpread(run, first);
    const second = outcome && (await judged(run, await finish(outcome)));
    if (second && "cost" in second && second.quality?.verdict === "good") {
      const remedy = "so this fit weighs each by its own spread. `scale: spread` does so from the start, with a proof";
      return warned(second, `${uneven}. The smallest tau gave a decision far from the rows, ${remedy}.`);
    }
  }
  if (ratio < UNEVEN || causes.includes("two-camps")) return first;
  return warned(first, `${uneven}, so the larger decides the fit. \`scale: spread\` weighs them alike.`);
}

/** With its verdict, which leads the JSON, and its noise. */
async function judged(run: Run, fit: Fit): Promise<Fit> {
  if (!("cost" in fit)) return fit;
  const noise = noiseAtVertex(fit);
  const { model, observations, ...rest } = fit;
  return withVerdict(run, { ...rest, ...(noise && { noise }), model, observations });
}

async function searchBySpread(run: Run, { upperBound, tauLowerBound = 0 }: FoundFit): Promise<Outcome | undefined> {
  const { model, observations, settings, problem, clock } = run;
  run.report({ phase: "search", step: undefined });
  const timeLimit = 0.8 * clock.remaining || Number.MIN_VALUE;
  const scaled = await prepare(model, observations, { ...settings, scale: "spread", timeLimit, onProgress: undefined });
  await weighRows(scaled);
  const { face } = await search(scaled, undefined);
  if (!face) return undefined;
  const sides = face.map((row) => scaled.problem.sides[row]!);
  return {
    face: rowsOf(problem.sides, sides),
    // The first fit's bound on the count holds only within its own, smaller tau.
    upperBound: settings.criterion === "rank" ? upperBound : run.trivialBound,
    proved: false,
    radiusLowerBound: tauLowerBound / problem.frame.unit,
  };
}
