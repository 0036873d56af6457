import type { ClusterComparison } from "@quantile-io/algorithms";
import { clusterFit, type FoundFit } from "@quantile-io/core";
import { type ReadableRange, readableRanges } from "@quantile-io/geometry";
import { formatShare } from "../terminal/numbers.js";
import { table } from "../terminal/table.js";
import { shorten } from "../terminal/text.js";
import { costWord, paragraph, weightWord } from "./verdict.js";

const MOST_NAMES = 6;
const MOST_LABELS = 2;

/** A row for each cluster, with the costs or weights that part them most. */
export function summariseClusters(fit: FoundFit, { rows, labels, ranges }: ClusterComparison, most: number): string {
  const clusters = fit.clusters!;
  const readable = ranges.map((found, at) => readableRanges(clusterFit(fit, at), found));
  const units = [...new Set(ranges.map(({ per }) => per))];
  // A unit that all share is 1 in each, or -1, so it comes last.
  const isUnit = ({ name }: ReadableRange): number => Number(units.length === 1 && name === units[0]);
  const columns = readable[0]!.toSorted((a, b) => isUnit(a) - isUnit(b)).slice(0, MOST_NAMES);
  const withLabels = labels.some((typical) => typical.length > 0);
  const cells = clusters.slice(0, most).map(({ share, quality }, at) => [
    at + 1,
    formatShare(share, { decimals: 0 }),
    rows[at]!,
    quality?.verdict ?? null,
    ...columns.map(({ label }) => readable[at]!.find((range) => range.label === label)?.rounded ?? null),
    labels[at]!.slice(0, MOST_LABELS)
      .map(({ column, value }) => `${column} = ${value}`)
      .join(", "),
  ]);
  const header = [
    "cluster",
    "share",
    "rows",
    "verdict",
    ...columns.map(({ label }) => shorten(label, 16)),
    ...(withLabels ? ["mostly"] : []),
  ];
  const sentences = [
    `These are the ${weightWord(fit)}s that part the clusters most, scaled so that ${units.join(" or ")} has size 1.`,
    `${costWord(fit) === "cost" ? "Lower" : "Higher"} is more welcome. qio costs gives each cluster's ranges.`,
    ...(fit.clusterBy === undefined ? [] : [`Shares count each ${fit.clusterBy} once.`]),
  ];
  const rest = clusters.length > most ? [`  and ${clusters.length - most} more; --json lists them`] : [];
  return [table(header, cells), ...rest, paragraph(sentences)].join("\n");
}
