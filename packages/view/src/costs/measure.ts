import { type ClusterComparison, checkObjective, compareClusters, type ObjectiveCheck } from "@quantile-io/algorithms";
import type { FoundFit } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import { type CostRanges, costRanges } from "@quantile-io/geometry";
import type { Solver } from "@quantile-io/solver";

/** What is shown of the costs that the fit does not hold. */
export type Costs =
  | { readonly kind: "one"; readonly ranges: CostRanges; readonly objective: ObjectiveCheck | null }
  | { readonly kind: "clusters"; readonly comparison: ClusterComparison };

export interface CostMeasuring {
  readonly solver: Solver;
  readonly clock: Clock;
  readonly per?: string | undefined;
  /** The costs or weights to range, where there is one cost. */
  readonly names: readonly string[];
}

/** Each of the time that is then left. */
const SHARES = { clusters: 1, ranges: 0.4, objective: 0.4 };

export async function measureCosts(fit: FoundFit, { solver, clock, per, names }: CostMeasuring): Promise<Costs> {
  const within = (share: number): { solver: Solver; timeLimit: number; signal: AbortSignal | undefined } => ({
    solver,
    timeLimit: clock.timeLimitFor(share),
    signal: clock.signal,
  });
  if ((fit.clusters?.length ?? 0) > 1) {
    return { kind: "clusters", comparison: await compareClusters(fit, { ...within(SHARES.clusters), per }) };
  }
  const ranges = await costRanges(fit, { ...within(SHARES.ranges), per, names });
  return { kind: "one", ranges, objective: await checkObjective(fit, within(SHARES.objective)) };
}
