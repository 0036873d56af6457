import { clusterFit, type FoundFit } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
import { print, printJson } from "./terminal/streams.js";

/**
 * Measures a fit and prints the result. A fit with clusters gets one for each, and they share the time. Its JSON is that
 * of the largest, as the fit's own cost is, with all of them under `clusters`.
 */
export async function printEachCluster<Result extends object>(
  fit: FoundFit,
  { json, timeLimit }: { readonly json?: boolean; readonly timeLimit: number },
  summarise: (result: Result, fit: FoundFit) => string,
  measure: (fit: FoundFit, timeLimit: number) => Promise<Result>,
): Promise<void> {
  const { clusters } = fit;
  const parts = clusters?.map((_, at) => clusterFit(fit, at)) ?? [fit];
  const results: Result[] = [];
  for (const part of parts) results.push(await measure(part, timeLimit / parts.length));
  if (json) return printJson({ ...results[0], ...(clusters && { clusters: results }) });
  const heading = (at: number): string =>
    clusters && clusters.length > 1 ? `== Cluster ${at + 1}, with a share of ${percent(clusters[at]!.share)} ==\n` : "";
  print(results.map((result, at) => heading(at) + summarise(result, parts[at]!)).join("\n\n"));
}
