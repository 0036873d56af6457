import { type ByName, clusterFit, type FoundFit, type Observation } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import type { Asked, Decision, Forecast } from "@quantile-io/learner/internal";
import type { Solver } from "@quantile-io/solver";
import { predictEach } from "../predict/predict.js";
import type { ModelRecords } from "./records.js";

export interface Solving {
  readonly solver: Solver;
  readonly clock: Clock;
}

/** Whether the best decision can differ from one row to the next. */
export function conditionsVary({ terms, observations, clusters, clusterBy, personColumn }: FoundFit): boolean {
  const isPersonal = personColumn !== undefined || (clusterBy !== undefined && clusters!.length > 1);
  const first = JSON.stringify(observations[0]!.limits);
  return terms !== undefined || isPersonal || observations.some(({ limits }) => JSON.stringify(limits) !== first);
}

/** What `predict` answers for some rows: `null` where there is no optimum, and `undefined` where there is no answer. */
export async function predicted(
  fit: FoundFit,
  rows: readonly Observation[],
  { solver, clock }: Solving,
): Promise<(ByName | null | undefined)[]> {
  const isAlike = !conditionsVary(fit);
  // At a vertex that the search has verified, solving again would give the same, and may take as long as the fit.
  if (isAlike && fit.dimension === 0 && !fit.learner && !fit.curved && !rows[0]!.limits)
    return rows.map(() => fit.decision);
  const predictions = await predictEach(fit, isAlike ? rows.slice(0, 1) : rows, { solver, signal: signalOf(clock) });
  return rows.map((_, k) => {
    const prediction = predictions[isAlike ? 0 : k]!;
    return prediction.status === "optimal" ? prediction.decision : prediction.status === "unbounded" ? null : undefined;
  });
}

/** The fit's own predictions for rows that it saw. With `byCluster`, a row's `fold` is its cluster, whose cost decides. */
export async function fittedForecasts(
  fit: FoundFit,
  records: ModelRecords,
  asked: readonly Asked[],
  { byCluster = false, ...solving }: Solving & { readonly byCluster?: boolean },
): Promise<Forecast<Decision>[]> {
  const parts = byCluster ? fit.clusters!.map((_, c) => clusterFit(fit, c)) : [fit];
  const decisions = new Map<Asked, ByName | null | undefined>();
  for (const [c, part] of parts.entries()) {
    const own = byCluster ? asked.filter(({ fold }) => fold === c) : asked;
    const rows = own.map(({ row }) => records.rows[row]!);
    const found = own.length > 0 ? await predicted({ ...part, observations: fit.observations }, rows, solving) : [];
    for (const [k, one] of own.entries()) decisions.set(one, found[k]);
  }
  return asked.flatMap((one) => {
    const decision = decisions.get(one);
    return decision === undefined ? [] : { ...one, decision: records.decisionOf(decision) };
  });
}

function signalOf({ remaining, signal }: Clock): AbortSignal | undefined {
  if (remaining > 1e6) return signal;
  const timeout = AbortSignal.timeout(Math.ceil(1000 * remaining));
  return signal ? AbortSignal.any([signal, timeout]) : timeout;
}
