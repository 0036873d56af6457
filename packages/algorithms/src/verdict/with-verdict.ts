import type { ByName, FoundFit } from "@quantile-io/core";
import { clusterFit } from "@quantile-io/core";
import type { HeldOut } from "@quantile-io/learner/internal";
import type { Run } from "../problem/run.js";
import { assessQuality } from "./assess.js";

/** The fit with its verdict, which leads the JSON, and with one for each cluster. Nothing else in it changes. */
export async function withVerdict(run: Run, fit: FoundFit, heldOut?: HeldOut<ByName>): Promise<FoundFit> {
  const { solver, seed } = run.settings;
  const judging = { solver, seed, clock: run.clock };
  run.report({ step: "verdict" });
  const quality = await assessQuality(fit, { ...judging, heldOut });
  const clusters = [];
  for (const [c, cluster] of fit.clusters?.entries() ?? []) {
    const own = clusterFit(fit, c);
    const isWhole = fit.clusters!.length === 1 || own.observations.length === 0;
    clusters.push({ ...cluster, quality: isWhole ? quality : await assessQuality(own, judging) });
  }
  const { formatVersion, status, quality: _earlier, ...others } = fit;
  return { formatVersion, status, quality, ...others, ...(fit.clusters && { clusters }) };
}
