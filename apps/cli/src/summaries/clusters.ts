import type { ClusterComparison } from "@quantile-io/algorithms";
import type { FoundFit } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
import { clustersOf } from "@quantile-io/view/internal";
import { table } from "../terminal/table.js";
import { paragraph, shorten } from "../terminal/text.js";

const MOST_NAMES = 6;
const MOST_LABELS = 2;
const WIDEST_NAME = 20;

/** A row for each cluster, with the costs or weights that part them most. */
export function summariseClusters(fit: FoundFit, comparison: ClusterComparison, most: number): string {
  const clusters = fit.clusters!;
  const { rows, labels } = comparison;
  const { contrasts, key } = clustersOf(fit, comparison);
  const columns = contrasts.slice(0, MOST_NAMES);
  const cells = clusters.slice(0, most).map(({ share, quality }, at) => [
    at + 1,
    percent(share),
    rows[at]!,
    quality?.verdict ?? null,
    ...columns.map(({ lines }) => lines[at]?.rounded ?? null),
    labels[at]!.slice(0, MOST_LABELS)
      .map(({ column, value }) => `${column} = ${value}`)
      .join(", "),
  ]);
  const header = [
    ...["cluster", "share", "rows", "verdict"],
    ...columns.map(({ label }) => shorten(label, WIDEST_NAME)),
    ...(labels.some((typical) => typical.length > 0) ? ["mostly"] : []),
  ];
  const rest = clusters.length > most ? [`  and ${clusters.length - most} more; --json lists them`] : [];
  return [table(header, cells), ...rest, paragraph([...key, "qio costs gives each cluster's ranges."])].join("\n");
}
