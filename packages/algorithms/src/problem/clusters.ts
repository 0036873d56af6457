// Which rows share a cluster, and checks of the options that ask for clusters.
import { type Conditions, entry, InputError, suggest } from "@quantile-io/core";
import type { FitOptions } from "./options.js";

/** Fewer rows than these agree on some cost by chance. */
const LEAST_CLUSTER_ROWS = 5;

/** The positions of the rows that must share a cluster: each row alone, or those with one value of the label. */
export function groupsOf(observations: readonly Conditions[], label: string | undefined): number[][] {
  const groups = new Map<string | number, number[]>();
  observations.forEach(({ labels }, k) => {
    const key = label === undefined ? k : entry(labels, label)!;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(k);
  });
  return [...groups.values()];
}

function checkLabel({ labels, line }: Conditions, label: string, rowNumber: number): void {
  const value = entry(labels, label);
  if (value !== undefined && value !== "") return;
  const hint = value === undefined ? suggest(label, Object.keys(labels ?? {})) : "";
  throw new InputError(
    `${line === undefined ? `row ${rowNumber}` : "this row"} has no "${label}", which \`clusterBy\` needs${hint}`,
    { input: "observations", line },
  );
}

/** `rowNumbers` has each observation's number among those that the caller gave. */
export function checkClusters(
  { clusters, clusterBy }: Pick<FitOptions, "clusters" | "clusterBy">,
  observations: readonly Conditions[],
  rowNumbers: readonly number[],
): void {
  if (clusters === undefined) {
    if (clusterBy === undefined) return;
    throw new InputError(
      "`clusterBy` keeps rows together in a cluster, so it needs `clusters`, such as `clusters: auto`",
    );
  }
  if (clusterBy !== undefined)
    for (const [k, row] of observations.entries()) checkLabel(row, clusterBy, rowNumbers[k]!);
  const groups = groupsOf(observations, clusterBy).length;
  const most = Math.max(1, Math.min(groups, Math.floor(observations.length / LEAST_CLUSTER_ROWS)));
  if (clusters === "auto" || clusters <= most) return;
  const reason =
    most === groups && clusterBy !== undefined
      ? `"${clusterBy}" has only ${groups} values`
      : `each needs ${LEAST_CLUSTER_ROWS} rows, and there are ${observations.length}`;
  throw new InputError(
    `\`clusters\` is ${clusters}, but ${reason}; ask for at most ${most}, or use \`clusters: auto\``,
    { input: "observations" },
  );
}
