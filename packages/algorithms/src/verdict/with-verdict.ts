import { type ByName, type Cluster, clusterFit, type FoundFit, type Quality } from "@quantile-io/core";
import type { HeldOut } from "@quantile-io/learner/internal";
import type { Run } from "../problem/run.js";
import { assessQuality } from "./assess.js";

/** The fit with its verdict, which leads the JSON, and with one for each cluster. Nothing else in it changes. */
export async function withVerdict(run: Run, fit: FoundFit, heldOut?: HeldOut<ByName>): Promise<FoundFit> {
  const { solver, seed } = run.settings;
  const judging = { solver, seed, clock: run.clock };
  run.heldOut = heldOut;
  run.report({ step: "verdict" });
  // Held-out rows were each the newest in their fold, so their age takes nothing from them.
  const design = heldOut ? run.design : { ...run.design, counts: run.counts };
  const quality = await assessQuality(fit, { ...judging, design, heldOut });
  const clusters: Cluster[] = [];
  for (const [c, cluster] of fit.clusters?.entries() ?? []) {
    const own = clusterFit(fit, c);
    const isWhole = fit.clusters!.length === 1 || own.observations.length === 0;
    clusters.push({ ...cluster, quality: isWhole ? quality : noBetter(await assessQuality(own, judging), quality) });
  }
  const { formatVersion, status, quality: _earlier, ...others } = fit;
  return { formatVersion, status, quality, ...others, ...(fit.clusters && { clusters }) };
}

/** A cluster has its rows because its cost suits them, so they cannot show that it is good. The whole fit must. */
function noBetter(own: Quality, whole: Quality): Quality {
  if (own.verdict !== "good" || whole.verdict === "good") return own;
  const reason = `These rows were picked because they suit this cluster, and the fit as a whole is ${whole.verdict}.`;
  return { ...own, verdict: "weak", reasons: [...own.reasons, reason] };
}
